import { promisifyRequest } from 'idb-keyval';
import { StateError } from '../../errors.js';
import { OBJECT_STORE } from '../log/format.js';
import { Visit } from './transaction.js';

/** The pauses, in milliseconds, before each further try on a new connection. */
const RETRY_DELAYS = [0, 50, 250];

/** After this long an open is reported as stalled. It is still waited for. */
const STALL_AFTER = 2000;

function nameOf(error: unknown): string | undefined {
  return (error as Error | null)?.name;
}

/** How browsers say that a connection is lost. */
function isLost(error: unknown): boolean {
  return ['UnknownError', 'InvalidStateError', 'AbortError'].includes(nameOf(error)!);
}

function isFull(error: unknown): boolean {
  return nameOf(error) === 'QuotaExceededError';
}

/** Names what went wrong with the database for the users of one key. */
export function storageError(key: string, cause: unknown): StateError {
  if (cause instanceof StateError) return cause;
  const details = { path: key, cause };
  if (isFull(cause)) {
    const message = `There is no room on disk for "${key}". Free some space, then call flush().`;
    return new StateError('quota', message, details);
  }
  const reason = cause ? String(cause) : 'the transaction was aborted';
  const what = key ? ` for "${key}"` : '';
  const message = `IndexedDB failed${what}: ${reason}. Stored data is unchanged. Try again.`;
  return new StateError('storage', message, details);
}

export interface DatabaseEvents {
  /** A stall has begun or ended. */
  stalled(): void;
  /** The browser or another tab has taken the connection away. */
  lost(): void;
}

/**
 * The connection to one database. It is opened here, not by idb-keyval's `createStore`, which
 * hides it: there a refused open cannot be told from a failed read, and a connection whose first
 * transaction throws can never be closed.
 */
export class Database {
  /** False once IndexedDB has proved absent or forbidden. That is final for this store. */
  isAvailable = true;
  /** Set while an open takes too long. */
  stall: StateError | undefined;
  /** While true, the connection is closed after each use. */
  isParked = false;
  readonly #name: string;
  readonly #events: DatabaseEvents;
  readonly #visits = new Set<Visit>();
  #connection: IDBDatabase | undefined;
  #opening: Promise<IDBDatabase> | undefined;
  #hasConnected = false;

  constructor(name: string, events: DatabaseEvents) {
    this.#name = name;
    this.#events = events;
  }

  /**
   * Runs `work` in one transaction, and resolves when that has committed. `work` may await only the
   * transaction's own requests, and runs again where the connection turns out to be lost.
   */
  async transact<T>(mode: IDBTransactionMode, work: (visit: Visit) => T | Promise<T>): Promise<T> {
    if (!this.isAvailable) throw new Error('IndexedDB is not available.');
    for (let tries = 0; ; tries++) {
      try {
        return await this.#run(this.#connection ?? (await this.#open()), mode, work);
      } catch (error) {
        const delay = RETRY_DELAYS[tries];
        // A first open that fails in any other way is a refusal, as in some private modes.
        const isPassing = this.#hasConnected ? isLost(error) : nameOf(error) === 'UnknownError';
        if (!isPassing || delay === undefined) {
          if (!this.#hasConnected && !isFull(error)) this.giveUp(error);
          throw error;
        }
        this.release();
        await new Promise((resolve) => setTimeout(resolve, delay));
      } finally {
        if (this.isParked) this.release();
      }
    }
  }

  /** Aborts the transactions that would still need this page in order to commit. */
  interrupt(): void {
    for (const visit of this.#visits) visit.abort();
  }

  /** Closes the connection once its transactions are done. The next use opens a new one. */
  release(): void {
    this.#connection?.close();
    this.#connection = undefined;
  }

  giveUp(cause: unknown): void {
    // Outside browsers there is nothing surprising about it.
    if (this.isAvailable && typeof location !== 'undefined') {
      console.warn(`Statekeep cannot use IndexedDB (${String(cause)}), so nothing will be saved.`);
    }
    this.isAvailable = false;
  }

  async #run<T>(
    connection: IDBDatabase,
    mode: IDBTransactionMode,
    work: (visit: Visit) => T | Promise<T>,
  ): Promise<T> {
    const visit = new Visit(connection.transaction(OBJECT_STORE, mode).objectStore(OBJECT_STORE));
    this.#visits.add(visit);
    try {
      return await visit.run(work);
    } finally {
      this.#visits.delete(visit);
    }
  }

  #open(): Promise<IDBDatabase> {
    return (this.#opening ??= this.#connect().finally(() => (this.#opening = undefined)));
  }

  async #connect(version?: number): Promise<IDBDatabase> {
    const request = version ? indexedDB.open(this.#name, version) : indexedDB.open(this.#name);
    request.onupgradeneeded = () => request.result.createObjectStore(OBJECT_STORE);
    const timer = setTimeout(() => {
      const message = `The database "${this.#name}" does not open. Another tab may be blocking it.`;
      this.#setStall(new StateError('storage', `${message} Still waiting.`));
    }, STALL_AFTER);
    try {
      const connection = await promisifyRequest(request);
      if (!connection.objectStoreNames.length) {
        // Someone looked for the database before it existed, and so made an empty one.
        connection.close();
        return this.#connect(connection.version + 1);
      }
      connection.onversionchange = connection.onclose = () => {
        connection.close();
        if (this.#connection === connection) this.#connection = undefined;
        this.#events.lost();
      };
      this.#hasConnected = true;
      return (this.#connection = connection);
    } finally {
      clearTimeout(timer);
      if (this.stall) this.#setStall(undefined);
    }
  }

  #setStall(stall: StateError | undefined): void {
    this.stall = stall;
    this.#events.stalled();
  }
}
