import { Computation, refreshSources } from '../../template/computation.js';
import type { Scope } from '../../template/scope.js';
import { compileOption, ItemEvaluator } from './item-evaluator.js';
import type { ItemList } from './item-list.js';
import { carry, type ListChange, type Shift } from './list-change.js';
import { ListObserver } from './list-observer.js';
import type { ListOptions } from './options.js';
import { directionOf, positionFor, sorting, type Sorting } from './order.js';
import type { Kept } from './row-reconciler.js';

/** Up to this many changed items are put in their places one by one; more, by sorting again. */
const FEW = 20;

export const NONE_KEPT: Kept = { head: 0, tail: 0 };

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
  readonly #filter: ItemEvaluator;
  readonly #sort: ItemEvaluator;
  readonly #rank: number;
  #direction = 1;
  /** Whether each item passes, if there is a filter. */
  #passes: (boolean | undefined)[] | undefined;
  #sorted: Sorting | undefined;
  /** The positions of the matches, if there is a filter or a sort. */
  #matches: number[] | undefined;

  constructor(scope: Scope, options: ListOptions, rank = scope.rank) {
    super(scope);
    this.label = options.label;
    this.options = options;
    this.observer = new ListObserver(this, options);
    this.list = this.observer.list;
    this.#filter = new ItemEvaluator('filter', this, options, this.observer);
    this.#sort = new ItemEvaluator('sort', this, options, this.observer);
    this.#rank = rank;
  }

  override get rank(): number {
    return this.#rank;
  }

  override get element(): Element {
    return this.options.parent?.() ?? super.element;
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
    const matches = this.#matches;
    if (at < 0 || !this.#isMatch(at)) return -1;
    if (!matches) return this.positionAt(at);
    const index = positionFor(matches, at, this.#compare);
    // Values that have no order among them, such as objects, can mislead the search.
    return matches[index] === at ? index : matches.indexOf(at);
  }

  protected override refreshSources(): void {
    for (const reader of [this, this.observer, this.#filter, this.#sort]) refreshSources(reader);
  }

  protected update(): void {
    const change = this.observer.takeChange();
    const direction = this.#readDirection();
    const isTurned = direction !== this.#direction;
    this.#direction = direction;
    const isNewFilter = this.#filter.begin(change);
    const isNewSort = this.#sort.begin(change);
    const isNewRule = this.#setRule(isNewSort);

    let kept: Kept | undefined = NONE_KEPT;
    const isFew = !this.#matches || change.edited.length <= FEW;
    if (isTurned || isNewFilter || isNewSort || isNewRule || change.shift || !isFew) {
      this.#filterMany(change, isNewFilter);
      this.#sortMany(change, isNewSort, isNewRule);
      this.#listMatches();
      if (change.shift && !this.#matches && !isTurned && !isNewFilter && !isNewSort)
        kept = this.#keptByShift(change.shift);
    } else {
      kept = this.#matches ? this.#placeFew(change.edited, this.#matches) : this.#keptByAppend();
    }
    const isNewCriterion =
      (isNewFilter && this.#filter.isNewCriterion) || (isNewSort && this.#sort.isNewCriterion);
    if (isTurned || isNewCriterion) this.criteriaVersion++;
    this.#sorted?.reportErrors(this.#isMatch);
    this.count = (this.#matches ?? this.list).length;
    for (const listener of this.listeners) listener(change, kept);
  }

  #readDirection(): number {
    const source = this.options.option('order', this);
    const expression =
      source === 'asc' || source === 'desc' ? undefined : compileOption(this, 'order', source);
    return directionOf(this, source, expression && this.attempt(expression.evaluate));
  }

  /** Says whether the direction or the language of a sort has changed. */
  #setRule(isNewSort: boolean): boolean {
    if (isNewSort) this.#sorted = this.#sort.expression && this.#startSorting();
    return !!this.#sorted?.setRule(this.#direction, this);
  }

  /** Without its feature, a sort is reported, and the rows keep the order of the list. */
  #startSorting(): Sorting | undefined {
    return this.attempt(() => new (sorting.get())(this.#sort, this.options)) as Sorting | undefined;
  }

  readonly #isMatch = (at: number): boolean => !this.#passes || !!this.#passes[at];

  readonly #compare = (a: number, b: number): number =>
    this.#sorted ? this.#sorted.compare(a, b) : (a - b) * this.#direction;

  #test(at: number): boolean {
    try {
      return !!this.#filter.valueAt(at);
    } catch (error) {
      this.#filter.fail(error);
      return false;
    }
  }

  #filterMany({ shift, edited }: ListChange, isNew: boolean): void {
    if (!this.#filter.expression) {
      this.#passes = undefined;
    } else if (isNew) {
      const passes = (this.#passes = new Array<boolean>(this.list.length));
      for (let at = 0; at < passes.length; at++) passes[at] = this.#test(at);
    } else {
      if (shift) this.#passes = carry(this.#passes!, shift);
      for (const at of edited) this.#passes![at] = this.#test(at);
    }
  }

  #sortMany({ shift, edited }: ListChange, isNew: boolean, isNewRule: boolean): void {
    const sorted = this.#sorted;
    if (!sorted) return;
    let isUnsorted = isNewRule || !!shift?.isReordered;
    if (isNew) {
      for (let at = 0; at < this.list.length; at++) sorted.evaluate(at);
    } else {
      if (shift) sorted.shift(shift);
      for (const at of edited) isUnsorted = sorted.evaluate(at) || isUnsorted;
    }
    if (isUnsorted) sorted.sort();
  }

  #listMatches(): void {
    const passes = this.#passes;
    const sorted = this.#sorted?.positions;
    if (!passes) return void (this.#matches = sorted?.slice());
    const matches: number[] = (this.#matches = []);
    for (let i = 0; i < passes.length; i++) {
      const at = sorted ? sorted[i]! : i;
      if (passes[at]) matches.push(at);
    }
    if (!sorted && this.#direction < 0) matches.reverse();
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

  /** Puts a few edited or appended items in their places, and says which matches are as they were. */
  #placeFew(edited: readonly number[], matches: number[]): Kept | undefined {
    let head = Infinity;
    let tail = Infinity;
    const keepAround = (gap: number): void => {
      head = Math.min(head, gap);
      tail = Math.min(tail, matches.length - gap);
    };
    for (const at of edited) {
      const didMatch = this.#isMatch(at);
      if (this.#passes) this.#passes[at] = this.#test(at);
      const hasMoved = !!this.#sorted?.evaluate(at);
      if (hasMoved) this.#sorted!.place(at);
      if (!hasMoved && didMatch === this.#isMatch(at)) continue;
      const from = didMatch ? matches.indexOf(at) : -1;
      if (from >= 0) {
        matches.splice(from, 1);
        keepAround(from);
      }
      if (!this.#isMatch(at)) continue;
      const to = positionFor(matches, at, this.#compare);
      keepAround(to);
      matches.splice(to, 0, at);
    }
    return head === Infinity ? undefined : { head, tail };
  }
}
