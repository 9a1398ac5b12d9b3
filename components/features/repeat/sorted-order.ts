import type { ItemEvaluator } from './item-evaluator.js';
import { carry, type Shift } from './list-change.js';
import { compareValues, positionFor } from './order.js';

/** All items of a list in the order of a `sort`, whether they pass the filter or not. */
export class SortedOrder {
  /** Positions in the list. */
  positions: number[] = [];
  #direction = 1;
  #collator!: Intl.Collator;
  /** What each item is sorted by. */
  #values: unknown[] = [];
  /** What the expression threw, by position. That is a mistake only for an item that passes. */
  #errors = new Map<number, unknown>();
  readonly #sort: ItemEvaluator;

  constructor(sort: ItemEvaluator) {
    this.#sort = sort;
  }

  /** Equal items keep the order of the list. */
  readonly compare = (a: number, b: number): number => {
    const x = this.#values[a];
    const y = this.#values[b];
    if (x === y) return a - b;
    return compareValues(x, y, this.#collator, this.#direction) || a - b;
  };

  /** Says whether the rule is a new one, which calls for `sort()`. */
  setRule(direction: number, collator: Intl.Collator): boolean {
    if (direction === this.#direction && collator === this.#collator) return false;
    // Sorting is quickest on what is nearly in order.
    if (direction !== this.#direction) this.positions.reverse();
    this.#direction = direction;
    this.#collator = collator;
    return true;
  }

  /** Takes the value of an item, and says whether it is another. A new item goes to the end. */
  evaluate(at: number): boolean {
    let value: unknown;
    if (this.#errors.size) this.#errors.delete(at);
    try {
      value = this.#sort.valueAt(at);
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

  /** Puts one item, whose value has changed, in its place. */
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

  /** Reports what the expression threw for the items that pass the filter. */
  reportErrors(passes: (at: number) => boolean): void {
    for (const [at, error] of this.#errors) {
      if (passes(at) && this.#errors.delete(at)) this.#sort.fail(error);
    }
  }
}
