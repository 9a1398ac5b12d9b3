import { compileExpression, type Evaluate } from '../../expression/index.js';
import { langOf } from '../../template/dom.js';
import { reportOnce } from '../../template/errors.js';
import { formatter } from '../../template/functions/formats.js';
import type { Scope } from '../../template/scope.js';
import { Watcher } from '../../template/watcher.js';
import { compareValues, isMissing, positionFor } from './order.js';
import { RowProjection, type Shaping } from './row-projection.js';
import type { Kept } from './row-reconciler.js';
import type { Row } from './row.js';

/** The attributes that shape the view of a repeat. */
export type ViewOption = 'filter' | 'sort' | 'order' | 'limit' | 'offset';

/** What a view needs of its repeat. */
export interface Viewed {
  readonly label: string;
  rows(): Row[];
  option(name: ViewOption, watcher: Watcher): string | undefined;
  /** Replaces the shown rows but for those that are kept. */
  show(rows: Row[], kept: Kept): void;
}

/** Up to this many changed rows are put in their places one by one; more, by sorting again. */
const FEW = 20;

const NONE_KEPT: Kept = { head: 0, tail: 0 };

/** Decides which rows of a repeat are shown, and in what order. */
export class View extends Watcher {
  readonly #repeat: Viewed;
  /** The rows that pass the filter, in order. */
  #ordered: Row[] = [];
  readonly #shapes = new Map<Row, RowProjection>();
  #shaping: Shaping | undefined;
  #added: Row[] = [];
  /** Rows that have left, or whose place in the order may have changed. */
  #changed: Row[] = [];
  #stale = false;
  #last: Partial<Record<ViewOption, unknown>> = {};

  constructor(scope: Scope, repeat: Viewed) {
    super(scope);
    this.#repeat = repeat;
  }

  get label(): string {
    return this.#repeat.label;
  }

  override get rank(): number {
    return this.scope.rank + 2;
  }

  added(row: Row): void {
    this.#added.push(row);
    this.wake();
  }

  dropped(row: Row): void {
    if (this.#shaping) {
      this.#shapes.get(row)?.dispose();
      this.#shapes.delete(row);
    }
    this.moved(row);
  }

  moved(row: Row): void {
    this.#changed.push(row);
    this.wake();
  }

  reordered(): void {
    this.#stale = true;
    this.wake();
  }

  protected update(): void {
    const repeat = this.#repeat;
    const filter = repeat.option('filter', this);
    const sort = repeat.option('sort', this);
    const order = this.#valueOf('order') === 'desc' ? -1 : 1;
    const offset = this.#amountOf('offset') ?? 0;
    const limit = this.#amountOf('limit') ?? Infinity;
    const last = this.#last;
    this.#last = { filter, sort, order, offset, limit };

    if (filter !== last.filter || sort !== last.sort) this.#reshape(filter, sort);
    else for (const row of this.#added) this.#shape(row);
    const kept = this.#order(order, order !== last.order);
    const isSameWindow = offset === last.offset && limit === last.limit;
    const head = isSameWindow ? Math.min(Math.max(0, kept.head - offset), limit) : 0;
    // In a window, a change further up moves other rows in and out.
    const tail = isSameWindow && !offset && limit === Infinity ? kept.tail : 0;
    const end = Math.min(offset + limit, this.#ordered.length - tail);
    repeat.show(this.#ordered.slice(offset + head, end), { head, tail });
  }

  /** Brings `#ordered` up to date, and says how much of it is as it was. */
  #order(direction: number, isTurned: boolean): Kept {
    const added = this.#added;
    const changed = this.#changed;
    const isStale = this.#stale || isTurned || added.length + changed.length > FEW;
    this.#added = [];
    this.#changed = [];
    this.#stale = false;

    const compare = this.#comparer(direction);
    const passes = (row: Row): boolean =>
      row.at >= 0 && (!this.#shaping || this.#shapes.get(row)!.passes);
    if (isStale) {
      this.#ordered = this.#repeat.rows().filter(passes);
      if (this.#shaping?.sort || direction < 0) this.#ordered.sort(compare);
      return NONE_KEPT;
    }
    const ordered = this.#ordered;
    let head = ordered.length;
    let tail = ordered.length;
    const keepAround = (gap: number): void => {
      head = Math.min(head, gap);
      tail = Math.min(tail, ordered.length - gap);
    };
    for (const row of changed) {
      const position = ordered.indexOf(row);
      if (position < 0) continue;
      ordered.splice(position, 1);
      keepAround(position);
    }
    for (const row of new Set([...changed, ...added].filter(passes))) {
      const position = positionFor(ordered, row, compare);
      keepAround(position);
      ordered.splice(position, 0, row);
    }
    // Where nothing has changed, the head is the whole list.
    return { head, tail: Math.min(tail, ordered.length - head) };
  }

  /** Equal items keep the order of the list, and those with nothing to sort by come last. */
  #comparer(direction: number): (a: Row, b: Row) => number {
    if (!this.#shaping?.sort) return (a, b) => (a.at - b.at) * direction;
    const collator = formatter(Intl.Collator, langOf(this.element));
    return (a, b) => {
      const x = this.#shapes.get(a)!.sortValue;
      const y = this.#shapes.get(b)!.sortValue;
      if (isMissing(x) || isMissing(y)) return +isMissing(x) - +isMissing(y) || a.at - b.at;
      return compareValues(x, y, collator) * direction || a.at - b.at;
    };
  }

  #reshape(filter: string | undefined, sort: string | undefined): void {
    this.#dropShapes();
    this.#stale = true;
    this.#shaping = undefined;
    if (!filter && !sort) return;
    this.#shaping = {
      label: this.label,
      filter: this.#compile('filter', filter),
      sort: this.#compile('sort', sort),
      // A shape's first run is inside the view's own, which deals with the row anyway.
      changed: (row) => this.#shapes.has(row) && this.moved(row),
    };
    for (const row of this.#repeat.rows()) this.#shape(row);
  }

  #shape(row: Row): void {
    if (!this.#shaping || row.at < 0) return;
    const shape = new RowProjection(row, this.#shaping);
    shape.run();
    this.#shapes.set(row, shape);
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
    const source = this.#repeat.option(name, this);
    if (source === 'asc' || source === 'desc') return source;
    const evaluate = this.#compile(name, source);
    return evaluate && this.attempt(evaluate);
  }

  #amountOf(name: ViewOption): number | undefined {
    const amount = Math.floor(Number(this.#valueOf(name) ?? NaN));
    return Number.isNaN(amount) ? undefined : Math.max(0, amount);
  }

  #dropShapes(): void {
    for (const shape of this.#shapes.values()) shape.dispose();
    this.#shapes.clear();
  }

  override dispose(): void {
    super.dispose();
    this.#dropShapes();
  }
}
