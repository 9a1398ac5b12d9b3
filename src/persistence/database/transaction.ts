import { promisifyRequest, type UseStore } from 'idb-keyval';
import { hasUnusualLeaves } from '../../tree/leaves.js';

/** What a transaction does. It may await only that transaction's own requests. */
export type Work<T> = (transaction: DatabaseTransaction) => T | PromiseLike<T>;

/** Aborts an optimistic write, which has not waited for its check, when another tab turns out to have written. */
export const CONFLICT = new Error('Another tab has written first.');

/** One IndexedDB transaction on the object store. */
export class DatabaseTransaction {
  readonly store: IDBObjectStore;
  /** Called as soon as the transaction is known not to commit. */
  onFailure: ((cause: unknown) => void) | undefined;
  /** The records that `write` has added. */
  readonly added: [key: IDBValidKey, record: unknown][] = [];
  /** Whether `share` has let other work in. */
  isShared = false;
  readonly #transaction: IDBTransaction;
  readonly #committed: Promise<unknown>;
  readonly #additions: [key: IDBValidKey, record: unknown][] = [];
  readonly #deletions: IDBKeyRange[] = [];
  #fail: (error: unknown) => void = () => {};

  constructor(store: IDBObjectStore) {
    this.store = store;
    const transaction = (this.#transaction = store.transaction);
    this.#committed = new Promise((resolve, reject) => {
      this.#fail = (cause) => {
        this.#fail = () => {};
        this.onFailure?.(cause);
        reject(cause);
      };
      // These are listeners because idb-keyval assigns `onabort`, `onerror` and `oncomplete`.
      transaction.addEventListener('complete', resolve);
      transaction.addEventListener('abort', () => this.#fail(transaction.error));
      // Left to itself, WebKit may never end a transaction in which it has refused a Blob.
      transaction.addEventListener('error', (event) => {
        const { error } = event.target as IDBRequest;
        if (event.defaultPrevented || error?.name === 'AbortError') return;
        if (!this.abort(error)) this.#fail(error);
      });
    });
  }

  get canWrite(): boolean {
    return this.#transaction.mode === 'readwrite';
  }

  /** Runs idb-keyval's calls in this transaction, so they share its retries and its errors. */
  readonly useStore: UseStore = async (_, work) => work(this.store);

  /** Resolves with what `work` gives, once the transaction has committed. */
  run<T>(work: Work<T>): Promise<T> {
    const result = (async () => work(this))();
    // If the transaction was aborted before `work` threw, the abort is the real cause.
    result.catch((error: unknown) => this.abort(error) || this.#fail(this.#transaction.error));
    return this.#committed.then(() => result);
  }

  /** As `run`, for a transaction that other work has begun. Both commit, or neither does. */
  share<T>(work: Work<T>): Promise<T> {
    this.isShared = true;
    return this.run(work);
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
    for (const [key, record] of this.#additions.splice(0)) {
      if (previous && hasUnusualLeaves) await promisifyRequest(previous);
      previous = this.store.add(record, key);
      this.added.push([key, record]);
    }
    for (const range of this.#deletions.splice(0)) this.store.delete(range);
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
