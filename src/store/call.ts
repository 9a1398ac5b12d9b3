import type { StateError } from '../errors.js';
import type { Transaction, Operation } from './transaction.js';

/**
 * The job of one call, and its promise. Most calls are done before they return, so the promise is
 * made last: a settled one costs far less than one that is settled later.
 */
export class Call implements Transaction {
  readonly operations: readonly Operation[];
  readonly label: string | undefined;
  /** For a write, its path as the caller spelled it. */
  readonly #key: string | undefined;
  /** For a batch, the calls in it. They end as it does. */
  readonly #inner: readonly Call[] | undefined;
  #outcome: true | StateError | undefined;
  #settle: ((outcome: true | StateError) => void) | undefined;

  constructor(operations: readonly Operation[], label?: string, key?: string, inner?: Call[]) {
    this.operations = operations;
    this.label = label;
    this.#key = key;
    this.#inner = inner;
  }

  resolve(): void {
    this.#end(true);
  }

  reject(error: StateError): void {
    this.#end(error);
  }

  promise<T>(): Promise<T> {
    if (this.#outcome === true) return Promise.resolve(this.#value() as T);
    if (this.#outcome) return Promise.reject(this.#outcome);
    return new Promise((resolve, reject) => {
      this.#settle = (outcome) =>
        outcome === true ? resolve(this.#value() as T) : reject(outcome);
    });
  }

  #end(outcome: true | StateError): void {
    this.#outcome ??= outcome;
    if (this.#inner) for (const call of this.#inner) call.#end(outcome);
    this.#settle?.(outcome);
  }

  #value(): unknown {
    if (this.#inner) return undefined;
    const data = this.operations[0]!.result;
    return this.#key === undefined ? data : { key: this.#key, data };
  }
}
