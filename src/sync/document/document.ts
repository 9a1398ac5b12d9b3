import * as Y from 'yjs';
import { withoutExcluded } from '../../persistence/options/exclude.js';
import { freeze } from '../../tree/nodes.js';
import type { ExactPatch } from '../../tree/patch.js';
import { CellTree } from './cell-tree.js';
import { writeDefaults } from './defaults.js';
import type { KnownSegments } from './item-keys.js';
import { LoserSearch, type Author, type LostWrite } from './losers.js';
import { joined } from './join.js';
import type { Node, Rules } from './node.js';
import { project } from './project.js';
import type { Clocks } from './uploads.js';
import { Writer, type WriterMemory } from './writer.js';

export interface Received {
  readonly patches: ExactPatch[];
  readonly losses: LostWrite[];
  /** The writes with which the server has repeated a value of this device. */
  readonly repeated: Y.ID[];
}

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

  /** What the cells show, together with the parts that stay on this device. */
  get value(): unknown {
    return this.#tree.root.value;
  }

  get clocks(): Clocks {
    return Y.decodeStateVector(Y.encodeStateVector(this.#doc));
  }

  /** Whether anyone has written more than defaults. */
  get isEdited(): boolean {
    return this.#tree.root.isEdited;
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
    this.#apply(updates);
    return project(this.#tree.root);
  }

  /** As `receive`, and also finds what the updates have done to `author`'s writes. */
  receiveAs(author: Author, updates: readonly Uint8Array[]): Received {
    const cells = this.#doc.getMap('values');
    const search = new LoserSearch(this.#tree, cells, author);
    cells.observe(search.observe);
    this.#apply(updates);
    cells.unobserve(search.observe);
    search.findHidden();
    const patches = project(this.#tree.root);
    return { patches, losses: search.losses(), repeated: [...search.repeated] };
  }

  /** Brings a device's value into a document that holds the room's. */
  join(value: unknown, defaults?: unknown): void {
    const { root } = this.#tree;
    const { exclude } = this.#rules;
    const own = withoutExcluded(freeze(value), exclude);
    const given = withoutExcluded(defaults, exclude);
    this.#doc.transact(() => {
      this.#writeDefaults(given, own);
      const result = freeze(joined(root, own, given));
      if (result !== undefined) this.#writer(true).write(result);
    });
    project(root);
  }

  /** Notes the segments of the items of each list in `value`. */
  noteSegments(known: KnownSegments, node = this.#tree.root): void {
    if (node.items)
      known.set(
        node.value as unknown[],
        node.items.map((item) => item.segment),
      );
    for (const child of node.children?.values() ?? []) this.noteSegments(known, child);
  }

  /** The node of the cell with this name, if there is one. */
  find(cell: string): Node | undefined {
    return this.#tree.find(cell);
  }

  /** The name of the cell that a write is for, if the document has that write. */
  cellOf(write: Y.ID): string | undefined {
    if (write.clock >= Y.getState(this.#doc.store, write.client)) return undefined;
    return (Y.getItem(this.#doc.store, write) as Partial<Y.Item>).parentSub ?? undefined;
  }

  /** Whether a write that the document has is a real one, and still stands. */
  isStanding(write: Y.ID): boolean {
    const item = Y.getItem(this.#doc.store, write);
    return !item.deleted && item.parent === this.#doc.getMap('values');
  }

  /** The updates that the document has taken or made since the last call. */
  takeUpdates(): Uint8Array[] {
    return this.#updates.splice(0);
  }

  /** The whole document as one update, or what someone with `clocks` lacks of it. */
  encode(clocks: Clocks = new Map()): Uint8Array {
    return Y.encodeStateAsUpdate(this.#doc, Y.encodeStateVector(new Map(clocks)));
  }

  #apply(updates: readonly Uint8Array[]): void {
    const apply = (): void => updates.forEach((update) => Y.applyUpdate(this.#doc, update));
    if (updates.length) Y.transact(this.#doc, apply, undefined, false);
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
