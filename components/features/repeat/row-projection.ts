import type { Segments } from '../../../src/path/segments.js';
import type { Evaluate } from '../../expression/index.js';
import { Watcher } from '../../template/watcher.js';
import type { Row } from './row.js';

/** The `filter` and `sort` of a repeat, and what to call when a row's outcome changes. */
export interface Criteria {
  readonly label: string;
  readonly filter: Evaluate | undefined;
  readonly sort: Evaluate | undefined;
  changed(row: Row): void;
}

/** Knows whether one item passes the filter, and what it is sorted by, shown or not. */
export class RowProjection extends Watcher {
  declare readonly scope: Row;
  passes = false;
  sortValue: unknown = undefined;
  readonly #criteria: Criteria;

  constructor(row: Row, criteria: Criteria) {
    super(row, false);
    this.#criteria = criteria;
  }

  get label(): string {
    return this.#criteria.label;
  }

  /** It runs after `ListObserver` has given the row its item, and before `ListView` orders the rows. */
  override get rank(): number {
    return this.scope.parent!.rank + 1;
  }

  /** `$index` depends on the filter's outcome, so a filter or sort sees the position in the list. */
  override read(path: Segments, compared?: unknown): unknown {
    return super.read(path[0] === '$index' ? ['$at'] : path, compared);
  }

  protected update(): void {
    // The row has left the list, and the view is about to dispose of this projection.
    if (this.scope.at < 0) return;
    const { filter, sort, changed } = this.#criteria;
    const passes = !filter || !!this.attempt(filter);
    const sortValue = passes && sort ? this.attempt(sort) : undefined;
    if (passes === this.passes && Object.is(sortValue, this.sortValue)) return;
    this.passes = passes;
    this.sortValue = sortValue;
    changed(this.scope);
  }
}
