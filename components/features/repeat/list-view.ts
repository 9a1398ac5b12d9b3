import { Computation, refreshSources } from '../../template/computation.js';
import type { Scope } from '../../template/scope.js';
import { filtering, NONE_KEPT, type Criteria } from './filtering-slot.js';
import type { ItemList } from './item-list.js';
import type { ListChange, Shift } from './list-change.js';
import { ListObserver } from './list-observer.js';
import type { ListOptions } from './options.js';
import type { Kept } from './row-reconciler.js';
import { compileOption, directionOf } from './view-options.js';

/** Hears each change of a view. `kept` is missing where the same items match in the same order. */
type ViewListener = (change: ListChange, kept: Kept | undefined) => void;

/**
 * Knows which items of a list pass the filter, and in what order: its matches. It works on plain
 * items and their positions, and knows nothing of rows.
 */
export class ListView extends Computation {
  readonly label: string;
  readonly options: ListOptions;
  readonly observer: ListObserver;
  readonly list: ItemList;
  readonly listeners = new Set<ViewListener>();
  /** How many matches there are. */
  count = 0;
  /** Goes up when the list is filtered or sorted by something else, and not when its items change. */
  criteriaVersion = 0;
  readonly #rank: number;
  #direction = 1;
  /** Made when the list first has a filter or a sort. */
  #criteria: Criteria | undefined;

  constructor(scope: Scope, options: ListOptions, rank = scope.rank) {
    super(scope);
    this.label = options.label;
    this.options = options;
    this.observer = new ListObserver(this, options);
    this.list = this.observer.list;
    this.#rank = rank;
  }

  override get rank(): number {
    return this.#rank;
  }

  override get element(): Element {
    return this.options.parent?.() ?? super.element;
  }

  get #matches(): readonly number[] | undefined {
    return this.#criteria?.matches;
  }

  /** Whether there is a filter or a sort. */
  get hasCriteria(): boolean {
    return !!this.#matches;
  }

  /** The position in the list of the match with this index. */
  positionAt(index: number): number {
    if (this.#matches) return this.#matches[index]!;
    return this.#direction > 0 ? index : this.count - 1 - index;
  }

  /** The index among the matches of the item at a position, or -1. */
  indexOf(at: number): number {
    if (at < 0) return -1;
    return this.#matches ? this.#criteria!.indexOf(at) : this.positionAt(at);
  }

  protected override refreshSources(): void {
    for (const reader of [this, this.observer, ...(this.#criteria?.readers ?? [])])
      refreshSources(reader);
  }

  protected update(): void {
    const change = this.observer.takeChange();
    const direction = this.#readDirection();
    const isTurned = direction !== this.#direction;
    this.#direction = direction;
    this.#criteria ??= this.#startCriteria();
    const { kept } = this.#criteria?.update(change, direction, isTurned) ?? {
      kept: isTurned || change.isReplaced ? NONE_KEPT : this.#keptBy(change),
    };
    if (isTurned || this.#criteria?.isNew) this.criteriaVersion++;
    this.count = (this.#matches ?? this.list).length;
    for (const listener of this.listeners) listener(change, kept);
  }

  #readDirection(): number {
    const source = this.options.option('order', this);
    const expression =
      source === 'asc' || source === 'desc' ? undefined : compileOption(this, 'order', source);
    return directionOf(this, source, expression && this.attempt(expression.evaluate));
  }

  /** Without its feature, a filter is reported, and all items show. */
  #startCriteria(): Criteria | undefined {
    if (!this.options.option('filter', this) && !this.options.option('sort', this))
      return undefined;
    return this.attempt(() => filtering.get().criteriaFor(this, this.options, this.observer)) as
      Criteria | undefined;
  }

  #keptBy({ shift }: ListChange): Kept | undefined {
    return shift ? this.#keptByShift(shift) : this.#keptByAppend();
  }

  /** With no filter and no sort, an edit changes no match, and new items go to one end. */
  #keptByAppend(): Kept | undefined {
    const { count } = this;
    if (count === this.list.length) return undefined;
    return this.#direction > 0 ? { head: count, tail: 0 } : { head: 0, tail: count };
  }

  /** With no filter and no sort, the items before and behind a removal or a move keep their rows. */
  #keptByShift({ sources, targets }: Shift): Kept {
    const shorter = Math.min(sources.length, targets.length);
    const growth = sources.length - targets.length;
    let start = 0;
    while (start < shorter && sources[start] === start) start++;
    let end = 0;
    while (
      start + end < shorter &&
      targets[targets.length - 1 - end] === targets.length - 1 - end + growth
    )
      end++;
    return this.#direction > 0 ? { head: start, tail: end } : { head: end, tail: start };
  }
}
