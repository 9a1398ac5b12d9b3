import { compileExpression, type Evaluate } from '../../expression/index.js';
import { langOf } from '../../template/dom.js';
import { reportOnce } from '../../template/errors.js';
import { formatter } from '../../template/functions/formats.js';
import type { Scope } from '../../template/scope.js';
import { Watcher } from '../../template/watcher.js';
import type { RepeatOptions, ViewOption } from './options.js';
import { compareValues, isMissing, positionFor } from './order.js';
import type { RowList } from './row-list.js';
import { RowProjection, type Criteria } from './row-projection.js';
import type { Kept, RowReconciler } from './row-reconciler.js';
import type { Row } from './row.js';

/** Up to this many changed rows are put in their places one by one; more, by sorting again. */
const FEW = 20;

const NONE_KEPT: Kept = { head: 0, tail: 0 };

/** Decides which rows of a repeat are shown, and in what order. */
export class ListView extends Watcher {
  readonly label: string;
  readonly #options: RepeatOptions;
  readonly #list: RowList;
  readonly #reconciler: RowReconciler;
  /** The rows that pass the filter, in order. */
  #ordered: Row[] = [];
  readonly #projections = new Map<Row, RowProjection>();
  #criteria: Criteria | undefined;
  #last: Partial<Record<ViewOption, unknown>> = {};

  constructor(scope: Scope, options: RepeatOptions, list: RowList, reconciler: RowReconciler) {
    super(scope);
    this.label = options.label;
    this.#options = options;
    this.#list = list;
    this.#reconciler = reconciler;
  }

  override get rank(): number {
    return this.scope.rank + 2;
  }

  protected update(): void {
    const filter = this.#options.option('filter', this);
    const sort = this.#options.option('sort', this);
    const order = this.#valueOf('order') === 'desc' ? -1 : 1;
    const offset = this.#amountOf('offset') ?? 0;
    const limit = this.#amountOf('limit') ?? Infinity;
    const last = this.#last;
    this.#last = { filter, sort, order, offset, limit };

    const { added, moved, reordered } = this.#list.takeChanges();
    const hasNewCriteria = filter !== last.filter || sort !== last.sort;
    if (hasNewCriteria) this.#setCriteria(filter, sort);
    else if (this.#criteria) {
      for (const row of moved) if (row.at < 0) this.#dropProjection(row);
      for (const row of added) this.#project(row);
    }
    const isStale = reordered || hasNewCriteria || order !== last.order;
    const kept = this.#order(order, added, moved, isStale || added.length + moved.length > FEW);
    const isSameWindow = offset === last.offset && limit === last.limit;
    const head = isSameWindow ? Math.min(Math.max(0, kept.head - offset), limit) : 0;
    // With a limit or an offset, an earlier change shifts the last rows in or out of view.
    const tail = isSameWindow && !offset && limit === Infinity ? kept.tail : 0;
    const end = Math.min(offset + limit, this.#ordered.length - tail);
    this.#reconciler.show(this.#ordered.slice(offset + head, end), { head, tail });
  }

  /** Brings `#ordered` up to date, and says how much of it is as it was. */
  #order(direction: number, added: Row[], moved: Row[], isStale: boolean): Kept {
    const compare = this.#comparer(direction);
    const passes = (row: Row): boolean =>
      row.at >= 0 && (!this.#criteria || this.#projections.get(row)!.passes);
    if (isStale) {
      this.#ordered = this.#list.rows.filter(passes);
      if (this.#criteria?.sort || direction < 0) this.#ordered.sort(compare);
      return NONE_KEPT;
    }
    const ordered = this.#ordered;
    let head = ordered.length;
    let tail = ordered.length;
    const keepAround = (gap: number): void => {
      head = Math.min(head, gap);
      tail = Math.min(tail, ordered.length - gap);
    };
    for (const row of moved) {
      const position = ordered.indexOf(row);
      if (position < 0) continue;
      ordered.splice(position, 1);
      keepAround(position);
    }
    for (const row of new Set([...moved, ...added].filter(passes))) {
      const position = positionFor(ordered, row, compare);
      keepAround(position);
      ordered.splice(position, 0, row);
    }
    // Where nothing has changed, the head is the whole list.
    return { head, tail: Math.min(tail, ordered.length - head) };
  }

  /** Equal items keep the order of the list, and those with nothing to sort by come last. */
  #comparer(direction: number): (a: Row, b: Row) => number {
    if (!this.#criteria?.sort) return (a, b) => (a.at - b.at) * direction;
    const collator = formatter(Intl.Collator, langOf(this.element));
    return (a, b) => {
      const x = this.#projections.get(a)!.sortValue;
      const y = this.#projections.get(b)!.sortValue;
      if (isMissing(x) || isMissing(y)) return +isMissing(x) - +isMissing(y) || a.at - b.at;
      return compareValues(x, y, collator) * direction || a.at - b.at;
    };
  }

  #setCriteria(filter: string | undefined, sort: string | undefined): void {
    this.#dropProjections();
    this.#criteria = undefined;
    if (!filter && !sort) return;
    this.#criteria = {
      label: this.label,
      filter: this.#compile('filter', filter),
      sort: this.#compile('sort', sort),
      changed: (row) => {
        // A projection first runs inside the view's update, which places that row anyway.
        if (!this.#projections.has(row)) return;
        this.#list.noteMoved(row);
        this.wake();
      },
    };
    for (const row of this.#list.rows) this.#project(row);
  }

  #project(row: Row): void {
    if (row.at < 0) return;
    const projection = new RowProjection(row, this.#criteria!);
    projection.run();
    this.#projections.set(row, projection);
  }

  #compile(name: ViewOption, source: string | undefined): Evaluate | undefined {
    try {
      return source ? compileExpression(source).evaluate : undefined;
    } catch (error) {
      reportOnce(this.scope, error, `${this.label} ${name}="${source}"`);
      return undefined;
    }
  }

  #valueOf(name: ViewOption): unknown {
    const source = this.#options.option(name, this);
    if (source === 'asc' || source === 'desc') return source;
    const evaluate = this.#compile(name, source);
    return evaluate && this.attempt(evaluate);
  }

  #amountOf(name: ViewOption): number | undefined {
    const amount = Math.floor(Number(this.#valueOf(name) ?? NaN));
    return Number.isNaN(amount) ? undefined : Math.max(0, amount);
  }

  #dropProjection(row: Row): void {
    this.#projections.get(row)?.dispose();
    this.#projections.delete(row);
  }

  #dropProjections(): void {
    for (const projection of this.#projections.values()) projection.dispose();
    this.#projections.clear();
  }

  override dispose(): void {
    super.dispose();
    this.#dropProjections();
  }
}
