import { formatter, langOf } from '../../template/language.js';
import type { Watcher } from '../../template/watcher.js';
import type { ItemEvaluator } from '../filtering/item-evaluator.js';
import { positionFor, type Sorting } from '../filtering/order.js';
import { carry, type Shift } from '../repeat/list-change.js';
import type { ListOptions } from '../repeat/options.js';
import { compareValues } from './compare.js';
import { checkNegatedText, checkSortReadsItem } from './mistakes.js';

/** Keeps each item's sort value, so that a change evaluates only its own items. */
export class SortedOrder implements Sorting {
  positions: number[] = [];
  #direction = 1;
  #collator!: Intl.Collator;
  /** What each item is sorted by. */
  #values: unknown[] = [];
  /** What the expression threw, by position. That is a mistake only for an item that passes. */
  #errors = new Map<number, unknown>();
  readonly #sort: ItemEvaluator;

  constructor(sort: ItemEvaluator, options: ListOptions) {
    this.#sort = sort;
    checkSortReadsItem(sort, options, sort.source!, sort.expression!);
  }

  /** Equal items keep the order of the list. */
  readonly compare = (a: number, b: number): number => {
    const x = this.#values[a];
    const y = this.#values[b];
    if (x === y) return a - b;
    return compareValues(x, y, this.#collator, this.#direction) || a - b;
  };

  setRule(direction: number, view: Watcher): boolean {
    const collator = formatter(Intl.Collator, langOf(view.element, view.reader));
    if (direction === this.#direction && collator === this.#collator) return false;
    // Sorting is quickest on what is nearly in order.
    if (direction !== this.#direction) this.positions.reverse();
    this.#direction = direction;
    this.#collator = collator;
    return true;
  }

  evaluate(at: number): boolean {
    let value: unknown;
    if (this.#errors.size) this.#errors.delete(at);
    try {
      value = this.#sort.valueAt(at);
      if (Number.isNaN(value)) checkNegatedText(this.#sort, this.#sort.source!);
    } catch (error) {
      this.#errors.set(at, error);
    }
    // `undefined` marks a new item, so a missing value is kept as `null`.
    value ??= null;
    const old = this.#values[at];
    this.#values[at] = value;
    if (old === undefined) this.positions.push(at);
    return !Object.is(old, value);
  }

  place(at: number): void {
    const { positions } = this;
    positions.splice(positions.lastIndexOf(at), 1);
    positions.splice(positionFor(positions, at, this.compare), 0, at);
  }

  shift(shift: Shift): void {
    const { targets } = shift;
    this.#values = carry(this.#values, shift);
    this.positions = this.positions.map((at) => targets[at]!).filter((at) => at >= 0);
    this.#errors = new Map([...this.#errors].map(([at, error]) => [targets[at]!, error]));
    this.#errors.delete(-1);
  }

  sort(): void {
    this.positions.sort(this.compare);
  }

  reportErrors(passes: (at: number) => boolean): void {
    for (const [at, error] of this.#errors) {
      if (passes(at) && this.#errors.delete(at)) this.#sort.fail(error);
    }
  }
}
