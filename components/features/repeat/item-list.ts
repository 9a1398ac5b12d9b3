import { isId, type Segment, type Step } from '../../../src/path/segments.js';
import { childOf, isFrozen, type Container, type Fields } from '../../../src/tree/nodes.js';
import type { ListEdit } from '../../../src/tree/patch.js';
import { ORDER } from '../../interop.js';
import { carry, REPLACED, shiftOf, type ListChange } from './list-change.js';
import { pairByKey, type Keyed } from './pair-by-key.js';

/** The `by` that identifies an item by its own value. */
export const BY_VALUE = '$item';

/** A computed list may hold lists that are made anew each time, as `groupBy()` makes its groups. */
function isUnchanged(before: unknown, after: unknown): boolean {
  if (Object.is(before, after)) return true;
  if (!Array.isArray(before) || !Array.isArray(after) || isFrozen(after)) return false;
  if (before.length !== after.length) return false;
  for (let i = 0; i < after.length; i++) if (after[i] !== before[i]) return false;
  return true;
}

function namesOf(object: Fields & { [ORDER]?: string[] }): string[] {
  return object[ORDER]?.slice() ?? Object.keys(object);
}

/** The items of a list, or the entries of an object, as a repeat last saw them. */
export class ItemList implements Keyed {
  items: unknown[] = [];
  /** The field that identifies an item. */
  by = 'id';
  /** Only an object has names. */
  #names: string[] | undefined;
  #positionsByName: Map<Step, number> | undefined;
  /** All keys, and those that several items have. They are found when they are first needed. */
  #index: { keys: Set<unknown>; duplicates: Set<unknown> } | undefined;
  #warn: ((message: string) => void) | undefined;

  constructor(warn?: (message: string) => void) {
    this.#warn = warn;
  }

  get length(): number {
    return this.items.length;
  }

  get isObject(): boolean {
    return !!this.#names;
  }

  keyAt(at: number): unknown {
    return this.#names ? this.#names[at] : this.#keyOf(this.items[at]);
  }

  /** Only a plain value can identify an item. */
  #keyOf(item: unknown): unknown {
    const key = this.by === BY_VALUE ? item : childOf(item, this.by);
    return isId(key) ? (key ?? undefined) : undefined;
  }

  /** The position of the item that a step of a path leads to, if there is one. */
  positionOf(step: Step): number | undefined {
    if (!this.#names) return typeof step === 'number' && step < this.length ? step : undefined;
    this.#positionsByName ??= new Map(this.#names.map((name, at) => [name, at]));
    return this.#positionsByName.get(step);
  }

  /** The position of the item whose `$key` is `key`, or -1. A key from an address is always text. */
  find(key: unknown): number {
    const at = this.items.findIndex((_, at) => (this.keyAt(at) ?? at) === key);
    if (at >= 0 || typeof key !== 'string') return at;
    return this.items.findIndex((_, at) => String(this.keyAt(at) ?? at) === key);
  }

  /** What picks the item at a position, even after a reorder if it has a key of its own. */
  segmentAt(at: number): Segment {
    const key = this.keyAt(at);
    if (this.#names) return key as string;
    const isOwn = isId(key) && this.by !== BY_VALUE && !this.findDuplicates()!.has(key);
    return isOwn ? { [this.by]: key } : at;
  }

  /** The keys that several items have, about which it warns. Names and values cannot clash. */
  findDuplicates(): Set<unknown> | undefined {
    if (this.#names || this.by === BY_VALUE) return undefined;
    if (!this.#index) {
      this.#index = { keys: new Set(), duplicates: new Set() };
      for (let at = 0; at < this.length; at++) this.#addToIndex(at);
    }
    return this.#index.duplicates;
  }

  #addToIndex(at: number): void {
    const { keys, duplicates } = this.#index!;
    const key = this.keyAt(at);
    if (key === undefined || keys.size < keys.add(key).size) return;
    duplicates.add(key);
    const problem = `Several items have the ${this.by} ${JSON.stringify(key)}.`;
    this.#warn?.(`${problem} Give each its own, or name another field with "by".`);
    this.#warn = undefined;
  }

  /** Takes edited and appended items from `itemAt`. Does nothing if an item's key has changed. */
  edit(
    positions: Iterable<number>,
    appended: readonly Step[],
    itemAt: (step: Step) => unknown,
  ): ListChange | undefined {
    const names = this.#names;
    const edited = [...positions];
    const values = edited.map((at) => itemAt(names ? names[at]! : at));
    if (!names && edited.some((at, i) => this.#keyOf(values[i]) !== this.keyAt(at))) return;
    // The store's own list is shared until the first edit.
    if (isFrozen(this.items)) this.items = [...this.items];
    const { items } = this;
    edited.forEach((at, i) => (items[at] = values[i]));
    for (const step of appended) {
      const at = items.push(itemAt(step)) - 1;
      names?.push(step as string);
      this.#positionsByName?.set(step, at);
      if (this.#index) this.#addToIndex(at);
      edited.push(at);
    }
    return { edited };
  }

  /** Removes and moves a few items. Does nothing unless each of them has a key. */
  rearrange(edits: readonly ListEdit[]): ListChange | undefined {
    const taken = edits.map(({ from }) => from!);
    if (taken.some((from) => this.keyAt(from) === undefined)) return;
    const sources = new Array<number>(this.length);
    for (let at = 0; at < sources.length; at++) sources[at] = at;
    for (const from of taken.sort((a, b) => b - a)) sources.splice(from, 1);
    if (this.#index?.duplicates.size) this.#index = undefined;
    for (const { from, to } of edits) {
      if (to === undefined) this.#index?.keys.delete(this.keyAt(from!));
      else sources.splice(to, 0, from!);
    }
    const shift = shiftOf(sources, this.length);
    this.items = carry(this.items, shift);
    return { shift, edited: [] };
  }

  /** Takes a whole new value, and finds out what has become of each item. */
  replace(value: Container, by: string): ListChange {
    // The old state is a list too, so that `pairByKey` can ask both for their keys.
    const before = new ItemList();
    const old = (before.items = this.items);
    before.#names = this.#names;
    before.by = this.by;
    const names = Array.isArray(value) ? undefined : namesOf(value);
    const isAlike = by === before.by && !!names === before.isObject;
    const list = names?.map((name) => (value as Fields)[name]) ?? (value as unknown[]);
    // A computed list that is not frozen belongs to a function, which may go on to change it.
    const items = (this.items = names || isFrozen(list) ? list : [...list]);
    this.by = by;
    this.#names = names;
    this.#index = this.#positionsByName = undefined;
    if (!isAlike || !old.length || !items.length) return REPLACED;

    const sources = pairByKey(before, this);
    const edited: number[] = [];
    let hasShifted = old.length > items.length;
    for (let at = 0; at < items.length; at++) {
      const source = sources[at]!;
      if (source < 0 || !isUnchanged(old[source], items[at])) edited.push(at);
      if (source !== (at < old.length ? at : -1)) hasShifted = true;
    }
    return { edited, shift: hasShifted ? shiftOf(sources, old.length) : undefined };
  }
}
