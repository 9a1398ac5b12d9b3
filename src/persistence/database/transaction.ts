import { promisifyRequest, type UseStore } from 'idb-keyval';
import { hasUnusualLeaves } from '../../tree/leaves.js';

/** What a transaction does. It may await only that transaction's own requests. */
export type Work<T> = (transaction: DatabaseTransaction) => T | PromiseLike<T>;

/** One IndexedDB transaction on the object store. */
export class DatabaseTransaction {
  readonly store: IDBObjectStore;
  /** Called as soon as the transaction is known not to commit. */
  onFailure: ((cause: unknown) => void) | undefined;
  readonly #transaction: IDBTransaction;
  readonly #additions: [key: IDBValidKey, record: unknown][] = [];
  readonly #deletions: IDBKeyRange[] = [];
  #fail: (error: unknown) => void = () => {};

  constructor(store: IDBObjectStore) {
    this.store = store;
    this.#transaction = store.transaction;
  }

  get canWrite(): boolean {
    return this.#transaction.mode === 'readwrite';
  }

  /** Runs idb-keyval's calls in this transaction, so they share its retries and its errors. */
  readonly useStore: UseStore = async (_, work) => work(this.store);

  /** Resolves with what `work` gives, once the transaction has committed. */
  run<T>(work: Work<T>): Promise<T> {
    const transaction = this.#transaction;
    return new Promise((resolve, reject) => {
      this.#fail = (cause) => {
        this.#fail = () => {};
        this.onFailure?.(cause);
        reject(cause);
      };
      // These are listeners because idb-keyval assigns `onabort`, `onerror` and `oncomplete`.
      transaction.addEventListener('abort', () => this.#fail(transaction.error));
      // Left to itself, WebKit may never end a transaction in which it has refused a Blob.
      transaction.addEventListener('error', (event) => {
        const { error } = event.target as IDBRequest;
        if (event.defaultPrevented || error?.name === 'AbortError') return;
        if (!this.abort(error)) this.#fail(error);
      });
      const result = (async () => work(this))();
      // If the transaction was aborted before `work` threw, the abort is the real cause.
      result.catch((error: unknown) => this.abort(error) || this.#fail(transaction.error));
      transaction.addEventListener('complete', () => resolve(result));
    });
  }

  /** The result of a read. A read that fails does not abort the transaction, so other keys load. */
  read<T>(request: IDBRequest<T>): Promise<T> {
    request.addEventListener('error', (event) => event.preventDefault());
    return promisifyRequest(request);
  }

  /** Plans a change to one log, which `write` will make. */
  plan(addition: [key: IDBValidKey, record: unknown] | undefined, deletions: IDBKeyRange[]): void {
    if (addition) this.#additions.push(addition);
    this.#deletions.push(...deletions);
  }

  /**
   * Makes the planned changes. Where values may hold Blobs, no addition has another request ahead of
   * it: in a private window WebKit refuses Blobs, and hangs for good if an earlier request is open.
   */
  async write(): Promise<void> {
    let previous: IDBRequest | undefined;
    for (const [key, record] of this.#additions) {
      if (previous && hasUnusualLeaves) await promisifyRequest(previous);
      previous = this.store.add(record, key);
    }
    for (const range of this.#deletions) this.store.delete(range);
  }

  /**
   * Asks for the commit now, so that it needs nothing more from this page. Only for a page that is
   * leaving: after this, Firefox and WebKit store the other requests even where one has failed.
   */
  commitNow(): void {
    this.#transaction.commit();
  }

  /**
   * Aborts, unless the transaction is committing or over. It does not wait for the event, which
   * WebKit drops when the connection closes first.
   */
  abort(cause: unknown = null): boolean {
    try {
      this.#transaction.abort();
    } catch {
      return false;
    }
    this.#fail(cause);
    return true;
  }
}
