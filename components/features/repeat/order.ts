import { Slot } from '../../template/slot.js';
import type { Watcher } from '../../template/watcher.js';
import type { ItemEvaluator } from './item-evaluator.js';
import type { Shift } from './list-change.js';
import type { ListOptions } from './options.js';

/** Where `item` belongs in `sorted`. */
export function positionFor<T>(sorted: T[], item: T, compare: (a: T, b: T) => number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compare(sorted[middle]!, item) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** 1 for an ascending `order`, and -1 for a descending one. `value` is that of its expression. */
export function directionOf(watcher: Watcher, source: string | undefined, value: unknown): number {
  const word = String(value ?? source);
  if (/^desc(ending)?$/i.test(word)) return -1;
  // An expression may have no value yet, unless it is a word that people guess for a direction.
  const isWrong =
    value == null ? /^(reversed?|down|dsc)$/.test(word) : !!value && !/^asc(ending)?$/i.test(word);
  if (isWrong) {
    watcher.scope.host.warn(
      `${watcher.label} order="${source}": "${word}" is no order. Give "asc" or "desc".`,
    );
  }
  return 1;
}

/** All items of a list in the order of a `sort`, whether they pass the filter or not. */
export interface Sorting {
  /** Positions in the list. */
  readonly positions: number[];
  readonly compare: (a: number, b: number) => number;
  /** Says whether the direction or the language is a new one, which calls for `sort()`. */
  setRule(direction: number, view: Watcher): boolean;
  /** Takes the value of an item, and says whether it is another. A new item goes to the end. */
  evaluate(at: number): boolean;
  /** Puts one item, whose value has changed, in its place. */
  place(at: number): void;
  shift(shift: Shift): void;
  sort(): void;
  /** Reports what the expression threw for the items that pass the filter. */
  reportErrors(passes: (at: number) => boolean): void;
}

export const sorting = new Slot<new (sort: ItemEvaluator, options: ListOptions) => Sorting>(
  'sorting',
  'sort',
);
