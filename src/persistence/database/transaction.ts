import { promisifyRequest } from 'idb-keyval';
import { EPOCH, randomName, type LogRecord, type RecordKey } from '../log/format.js';

type Addition = [key: RecordKey, record: LogRecord];

/** One transaction on the object store. */
export class Visit {
  readonly store: IDBObjectStore;
  /** Called as soon as it is known not to commit. */
  onFailure: ((cause: unknown) => void) | undefined;
  readonly #transaction: IDBTransaction;
  readonly #additions: Addition[] = [];
  readonly #deletions: IDBKeyRange[] = [];
  #epoch: Promise<string | undefined> | undefined;
  #fail: (error: unknown) => void = () => {};

  constructor(store: IDBObjectStore) {
    this.store = store;
    this.#transaction = store.transaction;
  }

  /** Resolves with what `work` gives, once the transaction has committed. */
  run<T>(work: (visit: Visit) => T | Promise<T>): Promise<T> {
    const transaction = this.#transaction;
    return new Promise((resolve, reject) => {
      this.#fail = (cause) => {
        this.#fail = () => {};
        this.onFailure?.(cause);
        reject(cause);
      };
      transaction.onabort = () => this.#fail(transaction.error);
      // Left to itself, WebKit may never end a transaction in which it has refused a Blob.
      transaction.onerror = (event) => {
        const { error } = event.target as IDBRequest;
        if (event.defaultPrevented || error?.name === 'AbortError') return;
        if (!this.abort(error)) this.#fail(error);
      };
      const result = (async () => work(this))();
      // Where it had been aborted already, that is the cause, and what was thrown only its echo.
      result.catch((error: unknown) => this.abort(error) || this.#fail(transaction.error));
      transaction.oncomplete = () => resolve(result);
    });
  }

  /** The result of a read. One that fails does not take the other keys' reads down with it. */
  read<T>(request: IDBRequest<T>): Promise<T> {
    request.addEventListener('error', (event) => event.preventDefault());
    return promisifyRequest(request);
  }

  /** A random name that the database keeps until it is wiped. The first writer chooses it. */
  epoch(): Promise<string | undefined> {
    return (this.#epoch ??= this.read(this.store.get(EPOCH)).then(async (stored: unknown) => {
      if (typeof stored === 'string') return stored;
      if (this.#transaction.mode === 'readonly') return undefined;
      const epoch = randomName();
      await promisifyRequest(this.store.put(epoch, EPOCH));
      return epoch;
    }));
  }

  /** Plans a change to one log, which `write` will make. */
  plan(addition: Addition | undefined, deletions: IDBKeyRange[]): void {
    if (addition) this.#additions.push(addition);
    this.#deletions.push(...deletions);
  }

  /**
   * Makes the planned changes, each addition with no other request ahead of it. In a private window
   * WebKit refuses Blobs, and hangs for good if it must do so while an earlier request is open.
   */
  async write(): Promise<void> {
    let previous: IDBRequest | undefined;
    for (const [key, record] of this.#additions) {
      if (previous) await promisifyRequest(previous);
      previous = this.store.add(record, key);
    }
    for (const range of this.#deletions) this.store.delete(range);
  }

  /**
   * Asks for the commit now, so that it needs nothing more from this page. Only for a page that is
   * leaving: after this, Firefox and WebKit store the other requests even where one has failed.
   */
  hurry(): void {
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
