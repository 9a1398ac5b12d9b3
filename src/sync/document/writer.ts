import { randomId } from '../../random-id.js';
import { equal } from '../../tree/equal.js';
import { longestIncreasing } from '../../tree/increasing.js';
import { childOf, type Fields } from '../../tree/nodes.js';
import type { CellTree } from './cell-tree.js';
import { canTravel, DELETED, kindOf, LIST, OBJECT, type Cell } from './cells.js';
import {
  contentIds,
  hash,
  matchByContent,
  matchByLikeness,
  matchByPlace,
  takerByContent,
  type Matching,
} from './hidden-ids.js';
import { fieldSegment, HIDDEN_ID, idOf, idSegment, isIdSegment, labelOf } from './names.js';
import { textToolsOf, type Node } from './node.js';
import { fillPositions } from './positions.js';

/** The most values that a synced key may hold. Every field and every item is one. */
export const MAX_VALUES = 250_000;

export class TooLarge extends Error {}

/** How many of the id-less items that it has deleted a device can put back under their old names. */
const MAX_REMOVED = 100;

/** What a document remembers from one write to the next. */
export interface WriterMemory {
  /** The nodes whose values stay on this device. */
  readonly locals: Set<Node>;
  /** The id-less items that this device has deleted last, with the values that they had. */
  readonly removed: [node: Node, value: unknown][];
}

/** From values to cells: writes the difference between a value and what the nodes show. */
export class Writer {
  readonly #tree: CellTree;
  readonly #device: string;
  readonly #memory: WriterMemory;
  /** A first join brings data that others may bring too, so it must not count or add it twice. */
  readonly #isJoin: boolean;
  readonly #maxSize: number;
  /** Set inside a value that another device may be adding too, as when both undo its removal. */
  #mayBeRepeated = false;

  constructor(tree: CellTree, device: string, memory: WriterMemory, isJoin = false) {
    this.#tree = tree;
    this.#device = device;
    this.#memory = memory;
    this.#isJoin = isJoin;
    // Several devices together can pass the limit. Then each must still be able to delete.
    this.#maxSize = Math.max(MAX_VALUES, tree.size);
  }

  /** `value` must be frozen. After an error, the document must not be used again. */
  write(value: unknown): void {
    this.#write(this.#tree.root, value, !this.#isJoin);
    if (this.#tree.size > this.#maxSize) throw new TooLarge();
  }

  /** Adds to this device's sum. Says whether it could, which it cannot for an infinite sum. */
  #count(node: Node, step: number): boolean {
    const sum = (node.counts?.get(this.#device) ?? 0) + step;
    if (step && Number.isFinite(sum)) this.#tree.setCount(node, this.#device, sum);
    return Number.isFinite(sum);
  }

  /** With `mayCount`, a new counter is a count from 0. In a new item, it is where counting starts. */
  #write(node: Node, value: unknown, mayCount: boolean): void {
    if (node.isShown && Object.is(node.value, value)) return;
    if (!canTravel(value) || node.segment === '.__proto__') return this.#keepLocal(node, value);
    const kind = kindOf(value);
    const isNew = !node.isShown || node.isLocal || kindOf(node.value) !== kind;
    const outer = this.#mayBeRepeated;
    if (isNew) {
      this.#mayBeRepeated ||= isIdSegment(node.segment) || node.real === DELETED;
      node.hide();
      // Defaults, and edits that lost against a delete, would show again below a new mark.
      this.#removeBelow(node, DELETED);
      // Deletions may yet make room, but they cannot make up for twice the limit.
      if (this.#tree.size > 2 * this.#maxSize) throw new TooLarge();
    }
    if (kind === 'leaf') {
      this.#writeLeaf(node, value, mayCount);
    } else {
      if (isNew) this.#tree.setCell(node, 'values', kind === 'list' ? LIST : OBJECT);
      if (kind === 'list') this.#writeItems(node, value as unknown[], mayCount);
      else this.#writeFields(node, value as Fields, mayCount);
    }
    this.#mayBeRepeated = outer;
    node.show(value);
  }

  #keepLocal(node: Node, value: unknown): void {
    if (node.isLive && node.parent) this.#delete(node);
    node.hide();
    node.show(value);
    node.isLocal = true;
    this.#memory.locals.add(node);
  }

  #writeLeaf(node: Node, value: unknown, mayCount: boolean): void {
    if (node.isShown && equal(node.value, value)) return;
    if (this.#writeText(node, value)) return;
    if (node.textStart !== undefined) this.#removeBelow(node, undefined);
    if (typeof value !== 'number') {
      return this.#tree.setCell(node, 'values', { kind: 'leaf', value });
    }
    // Counts are never removed: one that arrived later would bring its device's whole sum back.
    const base = (start: number): void =>
      this.#tree.setCell(node, 'values', { kind: 'leaf', value: start - node.counted });
    if (!mayCount || !node.isCounter || !Number.isFinite(value)) return base(value);
    const wasCounting = Number.isFinite(node.value);
    if (!wasCounting) base(0);
    if (!this.#count(node, value - (wasCounting ? (node.value as number) : 0))) base(value);
  }

  /** Writes only the changed characters, if this is an edit of a shared text. Says whether it was. */
  #writeText(node: Node, value: unknown): boolean {
    const tools = this.#isJoin ? undefined : textToolsOf(node.rules);
    if (!tools || typeof value !== 'string' || typeof node.value !== 'string') return false;
    if (node.textStart === undefined) {
      this.#removeBelow(node, undefined);
      this.#tree.setCell(node, 'values', { kind: 'leaf', value: node.value, isText: true });
    }
    for (const [segment, text] of tools.write(node, node.textStart!, value, this.#tag)) {
      const cell: Cell = text === undefined ? DELETED : { kind: 'leaf', value: text };
      this.#tree.setCell(node.child(segment), 'values', cell);
    }
    return true;
  }

  /** Ends the common prefix of the positions that this device gives to a run. */
  get #tag(): string {
    return hash(this.#device).slice(-4);
  }

  #writeFields(node: Node, fields: Fields, mayCount: boolean): void {
    const before = node.value as Fields | undefined;
    for (const name of Object.keys(fields)) {
      const value = fields[name];
      if (value === undefined || (before && Object.is(childOf(before, name), value))) continue;
      if (name === 'id' && isIdSegment(node.segment)) continue;
      const child = node.child(fieldSegment(name));
      if (!child.isExcluded) this.#write(child, value, mayCount);
    }
    for (const child of before ? (node.children?.values() ?? []) : []) {
      if (child.isShown && childOf(fields, labelOf(child.segment)) === undefined) {
        this.#delete(child);
      }
    }
  }

  #writeItems(node: Node, list: readonly unknown[], mayCount: boolean): void {
    const old = node.items ?? [];
    // Skips the items that are unchanged at both ends. `oldList[i]` is always `old[i].value`, but is
    // quicker to read in a long list, as the nodes are scattered in memory.
    const oldList = node.value as readonly unknown[];
    const shorter = Math.min(old.length, list.length);
    let head = 0;
    while (head < shorter && Object.is(oldList[head], list[head])) head++;
    let tail = 0;
    // `at(-1 - tail)` would be shorter, but on a frozen list V8 takes ten times as long for it.
    const [oldEnd, newEnd] = [old.length - 1, list.length - 1];
    while (head + tail < shorter && Object.is(oldList[oldEnd - tail], list[newEnd - tail])) tail++;

    const before = old.slice(head, old.length - tail);
    const after = list.slice(head, list.length - tail);
    const [nodes, sources] = this.#match(node, before, after);
    const kept = new Set(sources);
    before.forEach((item, from) => kept.has(from) || this.#deleteItem(item));
    nodes.forEach((item, to) => this.#write(item, after[to], mayCount && sources[to]! >= 0));

    const inOrder = longestIncreasing(sources);
    if (before.length === after.length && inOrder.every(Boolean)) {
      node.items = old;
      return;
    }
    const items = (node.items = old.slice(0, head).concat(nodes, old.slice(old.length - tail)));
    if (inOrder.every(Boolean)) return;
    const known = items.map((item, to) => (inOrder[to - head] === 0 ? undefined : item.position));
    fillPositions(known, this.#tag).forEach((position, to) => {
      const item = items[to]!;
      if (item.isLocal) item.realPosition = position;
      else if (position !== known[to]) this.#tree.setPosition(item, 'values', position);
    });
  }

  /** The node of each item of `after`, and where that stood in `before`, or -1. */
  #match(list: Node, before: Node[], after: unknown[]): [Node[], number[]] {
    const free = new Set<number>();
    const byId = new Map<unknown, number[]>();
    before.forEach(({ value }, from) => {
      const id = idOf(value);
      if (id === undefined) free.add(from);
      else if (!byId.get(id)?.push(from)) byId.set(id, [from]);
    });
    const sources = after.map((item) => byId.get(idOf(item))?.shift() ?? -1);
    const open = new Set([...after.keys()].filter((to) => idOf(after[to]) === undefined));
    if (open.size && free.size) {
      const matching: Matching = { before, after, sources, open, free };
      matchByContent(matching);
      if (!this.#isJoin) matchByLikeness(matching);
      if (!this.#isJoin) matchByPlace(matching);
    }

    const isRepeatable = this.#isJoin || this.#mayBeRepeated;
    const nextId = isRepeatable ? contentIds() : () => HIDDEN_ID + randomId(2);
    const removed = open.size && !isRepeatable ? this.#memory.removed : [];
    const takeRemoved = takerByContent(
      removed.filter(([node]) => node.parent === list && !node.isShown),
      ([, value]) => value,
    );
    const taken = new Set<Node>();
    const newNode = (item: unknown): Node => {
      const id = idOf(item);
      let node = id === undefined ? takeRemoved(item)?.[0] : list.child(idSegment(id));
      // Of two items with one id, the second gets a hidden one.
      if (node?.isShown || taken.has(node!)) node = undefined;
      while (!node) {
        const hidden = list.child(nextId(item));
        if (!hidden.cell && !hidden.isShown) node = hidden;
      }
      taken.add(node);
      return node;
    };
    return [after.map((item, to) => before[sources[to]!] ?? newNode(item)), sources];
  }

  #deleteItem(item: Node): void {
    const { removed } = this.#memory;
    if (!isIdSegment(item.segment) && item.isLive) removed.push([item, item.value]);
    if (removed.length > MAX_REMOVED) removed.shift();
    this.#delete(item);
  }

  /** The mark outlasts edits that others make below it, and tells a joining device what is gone. */
  #delete(node: Node): void {
    if (node.isLive) {
      this.#tree.setCell(node, 'values', DELETED);
      // Without a position, an item stays away even if another device's write wins against the mark.
      if (node.realPosition) this.#tree.setPosition(node, 'values', undefined);
      if (node.defaultPosition) this.#tree.setPosition(node, 'defaults', undefined);
      // Two devices may create a field anew, each with other parts. If its defaults were hidden only
      // then, each would hide the other's parts. An item is put back whole, so it needs no marks.
      this.#removeBelow(node, node.isField ? DELETED : undefined);
    }
    node.hide();
  }

  /** Removes the cells below. With `cover`, it also marks the defaults that this would uncover. */
  #removeBelow(node: Node, cover: Cell | undefined): void {
    for (const child of node.children?.values() ?? []) {
      // An item's mark replaces its default. In `values`, the mark could win against another device
      // that creates the list anew with this item. A field's mark must be in `values`, as a default
      // that a third device brings at the same time would else show in the new object.
      const fieldCover = child.isField ? cover : undefined;
      if (cover && !child.isField && child.default && child.default !== cover) {
        this.#tree.setCell(child, 'defaults', cover);
      }
      const cell = child.default && fieldCover;
      if (child.real !== cell) this.#tree.setCell(child, 'values', cell);
      if (child.realPosition) this.#tree.setPosition(child, 'values', undefined);
      this.#removeBelow(child, fieldCover);
    }
  }
}
