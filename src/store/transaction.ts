import { toStateError, type StateError } from '../errors.js';
import { keepShape } from '../keep-shape.js';
import { formatPath } from '../path/format.js';
import type { Segments } from '../path/segments.js';
import type { WorkingTree } from '../tree/working-tree.js';
import type { WriteResult } from './types.js';

export type Run<A> = (tree: WorkingTree, path: Segments, argument: A) => unknown;

/**
 * One call on a store, in a form that can run again on a newer state. It checks all that it needs
 * before its first patch, so one that throws has changed nothing.
 */
export interface Operation {
  path: Segments;
  /**
   * `'fill'` writes only what is missing. `'erase'` deletes a whole key, or resets it together with
   * others. It goes through even where the stored value cannot be read, or is read-only.
   */
  readonly access: 'read' | 'write' | 'fill' | 'erase';
  readonly run: Run<unknown>;
  /** Already checked, or copied and frozen. */
  readonly argument?: unknown;
  /** What its latest run returned. A function stands for a value that is worked out on demand. */
  result?: unknown;
}

export function runOperation(operation: Operation, tree: WorkingTree): void {
  try {
    operation.result = operation.run(tree, operation.path, operation.argument);
  } catch (error) {
    const path = formatPath(operation.path);
    throw toStateError(error, 'value', `The function given for "${path}" threw`, path);
  }
}

function lazyResult(key: string, getData: () => unknown): WriteResult {
  return {
    key,
    get data() {
      return (this.data = getData());
    },
    set data(value) {
      Object.defineProperty(this, 'data', { value, writable: true });
    },
  };
}

/** Operations that apply together or not at all: one call, or a batch. */
export class Transaction {
  readonly operations: readonly Operation[];
  readonly label: string | undefined;
  /** For a single write, its path as the caller spelled it. */
  writtenPath: string | undefined = undefined;
  /** For a batch, the transactions of the calls in it. They end as the batch does. */
  inner: readonly Transaction[] | undefined = undefined;
  /** A leaving page has stored its writes before their keys had loaded. */
  isStored = false;
  onEnd: ((error?: StateError) => void) | undefined = undefined;
  #outcome: true | StateError | undefined;

  constructor(operations: readonly Operation[], label?: string) {
    this.operations = operations;
    this.label = label;
  }

  get hasEnded(): boolean {
    return this.#outcome !== undefined;
  }

  /** Resolves the transaction or, with an error, rejects it. */
  end(error?: StateError): void {
    this.#outcome ??= error ?? true;
    if (this.inner) for (const transaction of this.inner) transaction.end(error);
    this.onEnd?.(error);
  }

  /**
   * Most transactions end before their call returns, so the promise is made last. A settled
   * promise costs far less than one that is settled later.
   */
  promise<T>(): Promise<T> {
    if (this.#outcome === true) return Promise.resolve(this.#result() as T);
    if (this.#outcome) return Promise.reject(this.#outcome);
    return new Promise((resolve, reject) => {
      this.onEnd = (error) => (error ? reject(error) : resolve(this.#result() as T));
    });
  }

  /** The same for a call in a batch. Its error counts as handled, as the batch's promise carries it. */
  promiseInBatch<T>(): Promise<T> {
    const promise = new Promise<T>((resolve, reject) => {
      this.onEnd = (error) => {
        if (!error) return resolve(this.#result() as T);
        promise.catch(() => {});
        reject(error);
      };
    });
    return promise;
  }

  #result(): unknown {
    if (this.inner) return undefined;
    const data = this.operations[0]!.result;
    if (this.writtenPath === undefined) return data;
    if (typeof data === 'function') return lazyResult(this.writtenPath, data as () => unknown);
    return { key: this.writtenPath, data };
  }
}

keepShape(new Transaction([]));
