import type { Reader } from '../../interop.js';
import type { Watcher } from '../../template/watcher.js';
import { NONE_KEPT, type Criteria } from '../repeat/filtering-slot.js';
import type { ItemList } from '../repeat/item-list.js';
import { carry, type ListChange } from '../repeat/list-change.js';
import type { ListObserver } from '../repeat/list-observer.js';
import type { ListOptions } from '../repeat/options.js';
import type { Kept } from '../repeat/row-reconciler.js';
import { ItemEvaluator } from './item-evaluator.js';
import { positionFor, sorting, type Sorting } from './order.js';

/** Up to this many changed items are put in their places one by one; more, by sorting again. */
const FEW = 20;

/** Knows which items of a list pass its filter, and in what order. A change evaluates only its own items. */
export class ListCriteria implements Criteria {
  matches: number[] | undefined;
  isNew = false;
  readonly #view: Watcher;
  readonly #options: ListOptions;
  readonly #list: ItemList;
  readonly #filter: ItemEvaluator;
  readonly #sort: ItemEvaluator;
  #direction = 1;
  /** Whether each item passes, if there is a filter. */
  #passes: (boolean | undefined)[] | undefined;
  #sorted: Sorting | undefined;

  constructor(view: Watcher, options: ListOptions, observer: ListObserver) {
    this.#view = view;
    this.#options = options;
    this.#list = observer.list;
    this.#filter = new ItemEvaluator('filter', view, options, observer);
    this.#sort = new ItemEvaluator('sort', view, options, observer);
  }

  get readers(): Reader[] {
    return [this.#filter, this.#sort];
  }

  update(
    change: ListChange,
    direction: number,
    isTurned: boolean,
  ): { kept: Kept | undefined } | undefined {
    this.#direction = direction;
    const isNewFilter = this.#filter.begin(change);
    const isNewSort = this.#sort.begin(change);
    const isNewRule = this.#setRule(isNewSort);
    this.isNew = false;
    if (!this.matches && !isNewFilter && !isNewSort) return undefined;

    let kept: Kept | undefined = NONE_KEPT;
    const isFew = !change.shift && change.edited.length <= FEW;
    if (isTurned || isNewFilter || isNewSort || isNewRule || !isFew) {
      this.#filterMany(change, isNewFilter);
      this.#sortMany(change, isNewSort, isNewRule);
      this.#listMatches();
    } else {
      kept = this.#placeFew(change.edited, this.matches!);
    }
    this.isNew =
      (isNewFilter && this.#filter.isNewCriterion) || (isNewSort && this.#sort.isNewCriterion);
    this.#sorted?.reportErrors(this.#isMatch);
    return { kept };
  }

  indexOf(at: number): number {
    if (!this.#isMatch(at)) return -1;
    const matches = this.matches!;
    const index = positionFor(matches, at, this.#compare);
    // Values that have no order among them, such as objects, can mislead the search.
    return matches[index] === at ? index : matches.indexOf(at);
  }

  /** Says whether the direction or the language of a sort has changed. */
  #setRule(isNewSort: boolean): boolean {
    if (isNewSort) this.#sorted = this.#sort.expression && this.#startSorting();
    return !!this.#sorted?.setRule(this.#direction, this.#view);
  }

  /** Without its feature, a sort is reported, and the rows keep the order of the list. */
  #startSorting(): Sorting | undefined {
    return this.#view.attempt(() => new (sorting.get())(this.#sort, this.#options)) as
      Sorting | undefined;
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
      const passes = (this.#passes = new Array<boolean>(this.#list.length));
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
      for (let at = 0; at < this.#list.length; at++) sorted.evaluate(at);
    } else {
      if (shift) sorted.shift(shift);
      for (const at of edited) isUnsorted = sorted.evaluate(at) || isUnsorted;
    }
    if (isUnsorted) sorted.sort();
  }

  #listMatches(): void {
    const passes = this.#passes;
    const sorted = this.#sorted?.positions;
    if (!passes) return void (this.matches = sorted?.slice());
    const matches: number[] = (this.matches = []);
    for (let i = 0; i < passes.length; i++) {
      const at = sorted ? sorted[i]! : i;
      if (passes[at]) matches.push(at);
    }
    if (!sorted && this.#direction < 0) matches.reverse();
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
