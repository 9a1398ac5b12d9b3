import type { Segments } from '../../../src/path/segments.js';
import type { Evaluate } from '../../expression/index.js';
import { Watcher } from '../../template/watcher.js';
import type { Row } from './row.js';

/** The `filter` and `sort` of a repeat. */
export interface Shaping {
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
  readonly #shaping: Shaping;

  constructor(row: Row, shaping: Shaping) {
    super(row, false);
    this.#shaping = shaping;
  }

  get label(): string {
    return this.#shaping.label;
  }

  /** After the feed has given the row its item, and before the view lays the rows out. */
  override get rank(): number {
    return this.scope.parent!.rank + 1;
  }

  /** The position among the shown rows follows from the filter, so here it is that in the list. */
  override read(path: Segments, compared?: unknown): unknown {
    return super.read(path[0] === '$index' ? ['$at'] : path, compared);
  }

  protected update(): void {
    const { filter, sort, changed } = this.#shaping;
    const passes = !filter || !!this.attempt(filter);
    const sortValue = passes && sort ? this.attempt(sort) : undefined;
    if (passes === this.passes && Object.is(sortValue, this.sortValue)) return;
    this.passes = passes;
    this.sortValue = sortValue;
    changed(this.scope);
  }
}
