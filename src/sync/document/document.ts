import * as Y from 'yjs';
import { withoutExcluded } from '../../persistence/options/exclude.js';
import { diff } from '../../tree/diff.js';
import { freeze } from '../../tree/nodes.js';
import type { ExactPatch } from '../../tree/patch.js';
import { CellTree } from './cell-tree.js';
import { writeDefaults } from './defaults.js';
import { withoutEarlyCounts } from './early-counts.js';
import { joined } from './join.js';
import type { Node, Rules } from './node.js';
import { project } from './project.js';
import { Writer, type WriterMemory } from './writer.js';

/** The Yjs document of one key, and its translation to and from that key's value. */
export class SharedDocument {
  readonly #doc = new Y.Doc();
  readonly #tree: CellTree;
  readonly #device: string;
  readonly #rules: Rules;
  readonly #memory: WriterMemory = { locals: new Set(), removed: [] };
  readonly #updates: Uint8Array[] = [];

  constructor(device: string, rules: Rules, stored: readonly Uint8Array[] = []) {
    this.#device = device;
    this.#rules = rules;
    this.#tree = new CellTree(this.#doc, rules);
    // A path keeps its last good cell when an update spoils it, or removes the root's ahead of its
    // successor. Only updates that are applied one by one leave the same cells as they did at first.
    for (const update of stored) Y.applyUpdate(this.#doc, update);
    project(this.#tree.root);
    this.#doc.on('update', (update: Uint8Array) => this.#updates.push(update));
  }

  /** Whether any device has given the key a value. */
  get hasValue(): boolean {
    return this.#tree.root.isLive;
  }

  /** Goes up whenever this device writes anything but defaults. */
  get edits(): number {
    return this.#tree.edits;
  }

  /** The names of the peers' cells that are ignored. */
  get ignored(): ReadonlySet<string> {
    return this.#tree.ignored;
  }

  /** A node whose value cannot leave this device, if there is one. */
  get localNode(): Node | undefined {
    for (const node of this.#memory.locals) {
      if (node.isLocal) return node;
      this.#memory.locals.delete(node);
    }
    return undefined;
  }

  /** Takes the local edits that have led to `value`. Call `receive` next, with or without updates. */
  capture(value: unknown, defaults?: unknown): void {
    if (value === undefined) return;
    this.#doc.transact(() => {
      this.#writeDefaults(defaults, freeze(value));
      this.#writer().write(value);
    });
  }

  /** Applies others' updates. Gives the patches that bring the captured value up to date. */
  receive(updates: readonly Uint8Array[]): ExactPatch[] {
    const apply = (): void => updates.forEach((update) => Y.applyUpdate(this.#doc, update));
    if (updates.length) Y.transact(this.#doc, apply, undefined, false);
    return project(this.#tree.root);
  }

  /**
   * Brings a device's value into a document that holds the room's. Gives the patches that turn
   * `value` into the result. With `start`, what was counted since that value is added to the room's.
   */
  join(value: unknown, defaults?: unknown, start?: { readonly value?: unknown }): ExactPatch[] {
    const { root } = this.#tree;
    const { exclude } = this.#rules;
    const own = withoutExcluded(freeze(value), exclude);
    const given = withoutExcluded(defaults, exclude);
    const steps = new Map<Node, number>();
    const uncounted = start ? withoutEarlyCounts(root, own, [start.value, given], steps) : own;
    this.#doc.transact(() => {
      this.#writeDefaults(given, own);
      const writer = this.#writer(true);
      const result = freeze(joined(root, uncounted, given));
      if (result !== undefined) writer.write(result);
      for (const [node, step] of steps)
        if (typeof node.value === 'number') writer.count(node, step);
    });
    project(root);
    return diff(value, root.value);
  }

  /** The updates that the document has taken or made since the last call. */
  takeUpdates(): Uint8Array[] {
    return this.#updates.splice(0);
  }

  /** The whole document as one update. */
  encode(): Uint8Array {
    return Y.encodeStateAsUpdate(this.#doc);
  }

  #writer(isJoin = false): Writer {
    return new Writer(this.#tree, this.#device, this.#memory, isJoin);
  }

  #writeDefaults(defaults: unknown, value: unknown): void {
    const { root } = this.#tree;
    writeDefaults(this.#tree, root, withoutExcluded(defaults, this.#rules.exclude), value);
    project(root);
  }
}
