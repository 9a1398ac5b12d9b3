import type { DatabaseTransaction, Work } from './database/transaction.js';
import type { LogName } from './log/format.js';
import type { Log } from './log/log.js';

/**
 * Hears of the keys that any tab has written; `undefined` stands for all. With `commit`, this tab is
 * still writing them, and may yet fail. The watcher can then share that transaction.
 */
export type DiskWatcher = (keys?: readonly string[], commit?: DatabaseTransaction) => void;

/** A store's database, for a module of the same release that keeps a companion log beside a key. */
export interface SharedDisk {
  /** One transaction, in line with the commits. Where IndexedDB is refused, it gives `undefined`. */
  transact<T>(mode: IDBTransactionMode, work: Work<T>): Promise<T | undefined>;
  /** A log that has read nothing yet. */
  openLog(key: string, name: LogName): Log;
  /** Saves and reads a key that is in use. */
  refresh(key: string): Promise<void>;
  /** Tells the other tabs, and this tab's watchers, that a key in use has something new. */
  announce(key: string): void;
  /** Brings what `transaction` has committed to a key into memory, and tells the other tabs. */
  takeIn(key: string, transaction: DatabaseTransaction): Promise<void>;
  readonly watchers: Set<DiskWatcher>;
}
