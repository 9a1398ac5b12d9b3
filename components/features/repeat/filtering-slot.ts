import type { Reader } from '../../interop.js';
import { Slot } from '../../template/slot.js';
import type { Watcher } from '../../template/watcher.js';
import type { ListChange } from './list-change.js';
import type { ListObserver } from './list-observer.js';
import type { ListOptions } from './options.js';
import type { Kept } from './row-reconciler.js';
import type { Row, RowOwner } from './row.js';

export const NONE_KEPT: Kept = { head: 0, tail: 0 };

/** The filter and the sort of one list. */
export interface Criteria {
  /** The positions of the items that pass, in order. It is missing while there is neither. */
  readonly matches: readonly number[] | undefined;
  /** Whether the last update came from another filter or sort, and not from a change of the items. */
  readonly isNew: boolean;
  readonly readers: Reader[];
  /** Gives nothing where the list is as it would be with no criteria. See `ViewListener` for `kept`. */
  update(
    change: ListChange,
    direction: number,
    isTurned: boolean,
  ): { kept: Kept | undefined } | undefined;
  /** The index among the matches of the item at a position, or -1. */
  indexOf(at: number): number;
}

/** Keeps a row that is being edited, though the view would drop it, until the edit ends. */
export interface RowHolder {
  readonly row: Row | undefined;
  /** Gives `rows`, with such a row of `old` put back in its place, as long as its item exists. */
  addTo(rows: Row[], old: Row[]): Row[];
  release(): void;
}

export const filtering = new Slot<{
  criteriaFor(view: Watcher, options: ListOptions, observer: ListObserver): Criteria;
  holderFor(owner: RowOwner, onEnd: () => void): RowHolder;
}>('filtering', 'A filter or a sort');
