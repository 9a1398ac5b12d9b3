import { Slot } from '../../template/slot.js';
import type { Watcher } from '../../template/watcher.js';
import type { Shift } from '../repeat/list-change.js';
import type { ListOptions } from '../repeat/options.js';
import type { ItemEvaluator } from './item-evaluator.js';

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
