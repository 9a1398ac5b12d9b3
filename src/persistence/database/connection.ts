import { promisifyRequest } from 'idb-keyval';
import { StateError } from '../../errors.js';
import { errorName, isFull, isLost } from './errors.js';
import { DatabaseTransaction, type Work } from './transaction.js';

const OBJECT_STORE = 'log';

/** The pauses, in milliseconds, before each further try on a new connection. */
const RETRY_DELAYS = [0, 50, 250];

/** After this long an open is reported as stalled. It is still waited for. */
const STALL_AFTER = 2000;

/** Only Chromium has these fields. */
type UpgradeEvent = IDBVersionChangeEvent & { dataLoss?: string; dataLossMessage?: string };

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
  closesAfterUse = false;
  /** Called when `stall` is set or cleared. */
  onStall: (() => void) | undefined;
  /** Called when the browser or another tab takes the connection away. */
  onLost: (() => void) | undefined;
  /** Called when the browser says that it has deleted the database because that was corrupt. */
  onDataLoss: ((error: StateError) => void) | undefined;
  readonly name: string;
  readonly #running = new Set<DatabaseTransaction>();
  #connection: IDBDatabase | undefined;
  #opening: Promise<IDBDatabase> | undefined;
  #hasConnected = false;

  constructor(name: string) {
    this.name = name;
    try {
      if (!indexedDB) throw new ReferenceError('indexedDB is not defined');
    } catch (error) {
      this.#giveUp(error);
    }
  }

  /**
   * Runs `work` in one transaction, and resolves when that has committed. `work` may await only the
   * transaction's own requests, and runs again where the connection turns out to be lost.
   */
  async transact<T>(mode: IDBTransactionMode, work: Work<T>): Promise<T> {
    if (!this.isAvailable) throw new Error('IndexedDB is not available.');
    for (let tries = 0; ; tries++) {
      try {
        return await this.#run(this.#connection ?? (await this.#open()), mode, work);
      } catch (error) {
        const delay = RETRY_DELAYS[tries];
        // A first open that fails in any other way is a refusal, as in some private modes.
        const isTransient = this.#hasConnected
          ? isLost(error)
          : errorName(error) === 'UnknownError';
        if (!isTransient || delay === undefined) {
          if (!this.#hasConnected && !isFull(error)) this.#giveUp(error);
          throw error;
        }
        this.release();
        await new Promise((resolve) => setTimeout(resolve, delay));
      } finally {
        if (this.closesAfterUse) this.release();
      }
    }
  }

  /** Aborts the transactions that would still need this page in order to commit. */
  abortAll(): void {
    for (const transaction of this.#running) transaction.abort();
  }

  /** Closes the connection once its transactions are done. The next use opens a new one. */
  release(): void {
    this.#connection?.close();
    this.#connection = undefined;
  }

  #giveUp(cause: unknown): void {
    // Only a browser gets the warning: Node is expected to have no IndexedDB.
    if (this.isAvailable && typeof location !== 'undefined') {
      console.warn(`Statekeep cannot use IndexedDB (${String(cause)}), so nothing will be saved.`);
    }
    this.isAvailable = false;
  }

  async #run<T>(connection: IDBDatabase, mode: IDBTransactionMode, work: Work<T>): Promise<T> {
    const store = connection.transaction(OBJECT_STORE, mode).objectStore(OBJECT_STORE);
    const transaction = new DatabaseTransaction(store);
    this.#running.add(transaction);
    try {
      return await transaction.run(work);
    } finally {
      this.#running.delete(transaction);
    }
  }

  #open(): Promise<IDBDatabase> {
    return (this.#opening ??= this.#connect().finally(() => (this.#opening = undefined)));
  }

  async #connect(version?: number): Promise<IDBDatabase> {
    const request = version ? indexedDB.open(this.name, version) : indexedDB.open(this.name);
    request.onupgradeneeded = ({ dataLoss, dataLossMessage }: UpgradeEvent) => {
      request.result.createObjectStore(OBJECT_STORE);
      if (dataLoss !== 'total') return;
      const problem = `The browser found the database "${this.name}" corrupt, and deleted it`;
      const message = `${problem} (${dataLossMessage}). Restore a backup, if there is one.`;
      this.onDataLoss?.(new StateError('storage', message));
    };
    const timer = setTimeout(() => {
      const message = `The database "${this.name}" does not open. Another tab may be blocking it.`;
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
        this.onLost?.();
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
    this.onStall?.();
  }
}
