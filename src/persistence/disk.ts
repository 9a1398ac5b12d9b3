import type { SharedDisk } from './shared-disk.js';
import { matchesFamily } from '../path/family.js';
import type { Stored } from '../store/persist-options.js';
import type { Cache } from './cache.js';
import { keysOf, type PendingTransaction } from './commit/pending.js';
import { CommitQueue } from './commit/queue.js';
import { Database } from './database/connection.js';
import { storageError } from './database/errors.js';
import type { DatabaseTransaction, Work } from './database/transaction.js';
import type { KeyWithOptions } from './key-options.js';
import type { PersistedKey } from './key-state.js';
import { eraseLogs, keyOf, listLogs, readLog } from './log/catalog.js';
import { markCleared } from './log/epoch.js';
import { boundsOfPrefix, COMPANION, UNLOAD, type LogName } from './log/format.js';
import { Log } from './log/log.js';
import type { Advance } from './log/replay.js';
import type { Option } from './option.js';
import { PageLifecycle } from './unload/lifecycle.js';
import type { Erasure } from './unload/writer.js';

/** The database of a named store, and the work that the store asks of it. */
export class Disk implements SharedDisk {
  readonly database: Database;
  readonly queue: CommitQueue;
  /** Missing where there is no IndexedDB at all. */
  readonly page: PageLifecycle | undefined;
  readonly #options: readonly Option[];

  constructor(databaseName: string, cache: Cache, options: readonly Option[]) {
    this.#options = options;
    const database = (this.database = new Database(databaseName));
    const queue = (this.queue = new CommitQueue(database, cache));
    database.onStall = () => {
      if (database.stall) cache.core.notifier.report(database.stall);
      cache.core.refresh(cache.keys.keys());
    };
    database.onDataLoss = (error) => cache.core.notifier.report(error);
    database.onLost = () => cache.keys.forEach((key) => key.setConnectionLost(true));
    queue.channel.onMessage = (names) => {
      for (const option of options) option.onMessage?.(names);
      const keys = names?.flatMap((name) => cache.keys.get(name) ?? []);
      // The other tab's write may have mended a key that could not be read.
      for (const key of keys ?? []) if (key.state === 'failed') this.reload(key);
      void queue.request(keys ?? cache.keys.values());
    };
    const onAway = (isAway: boolean): void => options.forEach((option) => option.onAway?.(isAway));
    if (database.isAvailable) this.page = new PageLifecycle(queue, onAway);
  }

  /** Reads the log of a key that is loading. */
  load(key: PersistedKey): void {
    const prefix = key.privateLogs?.prefix();
    key.forgetLog(prefix ? [prefix, key.name] : key.name);
    if (!key.hasLogName) key.postpone();
    this.queue.cache.counts.misses++;
    void this.queue.request([key]);
    this.queue.cache.core.statuses.refresh(key.name);
  }

  reload(key: PersistedKey): void {
    key.load();
    this.load(key);
  }

  /** Takes a transaction that has changed memory, and ends it when its commit has. */
  save(pending: PendingTransaction): void {
    this.queue.backlog.add(pending);
    this.page!.sendIfLeaving();
    void this.queue.request(keysOf(pending), true);
  }

  /** The keys that have a value on disk for this tab. */
  storedKeys(
    declared: (name: string) => KeyWithOptions | undefined,
  ): Promise<string[] | undefined> {
    return this.transact('readonly', async (transaction) => {
      const keys: string[] = [];
      for (const records of (await listLogs(transaction)).values()) {
        const [name, last] = records.at(-1)!;
        if (!this.#isOwn(name)) continue;
        const key = declared(keyOf(name));
        // A listing runs no step of the page's own, so only the options that go by time have a say.
        if (key) key.options = key.options.filter(({ isTimed }) => isTimed);
        const advance: Advance | undefined = key && ((reading, to) => key.advance(reading, to));
        // Only these logs can have records and yet no value. One that cannot be read is listed.
        const mayBeEmpty = key?.isTimed || last === UNLOAD;
        if (mayBeEmpty && !(await readLog(transaction, name, advance).catch(() => true))) continue;
        keys.push(keyOf(name));
      }
      return keys;
    });
  }

  /** What is stored under a key for all tabs, or else in a private log. */
  readStored(key: string): Promise<Stored | undefined> {
    return this.transact('readonly', async (transaction) => {
      const shared = await readLog(transaction, key);
      if (shared) return shared;
      const own = await readLog(transaction, [this.#privateLogs?.prefix() ?? '', key]);
      return own && { ...own, ...this.#privateLogs?.options };
    });
  }

  /** Deletes the logs of a family of keys, but not of those in use, which get operations of their own. */
  async eraseUnused(family: string): Promise<void> {
    const { writer } = this.page!;
    // A key's companion log is deleted in one commit with its value, so neither outlives the other.
    const inUse = this.queue.cache.all().flatMap(({ log, name }) => [log.name, [COMPANION, name]]);
    const spared = new Set(inUse.map((name) => JSON.stringify(name)));
    const isAll = family === '*';
    const isErased = (name: LogName): boolean =>
      !spared.has(JSON.stringify(name)) &&
      matchesFamily(family, keyOf(name)) &&
      (isAll || this.#isOwn(name));
    const prefix = /^([^*]*)\*$/.exec(family)?.[1];
    const erasure: Erasure = {
      bounds:
        prefix === undefined
          ? undefined
          : boundsOfPrefix(prefix, isAll ? undefined : this.#privateLogs?.prefix()),
    };
    writer.erasures.add(erasure);
    this.page!.sendIfLeaving();
    try {
      await this.transact('readwrite', async (transaction) => {
        if (erasure.sent) return;
        await eraseLogs(transaction, isErased);
        if (isAll) await markCleared(transaction);
      });
    } catch (error) {
      if (!erasure.sent) throw error;
    } finally {
      writer.erasures.delete(erasure);
    }
    await erasure.sent?.catch((error: unknown) => Promise.reject(storageError('', error)));
    this.queue.channel.announce();
  }

  openLog(key: string, name: LogName): Log {
    return new Log(key, name);
  }

  get watchers(): SharedDisk['watchers'] {
    return this.queue.channel.watchers;
  }

  refresh(name: string): Promise<void> {
    return this.queue.request(this.#inUse(name));
  }

  announce(name: string): void {
    this.queue.channel.announce(this.#inUse(name));
  }

  async takeIn(name: string, transaction: DatabaseTransaction): Promise<void> {
    const keys = this.#inUse(name);
    this.queue.channel.tellTabs(keys);
    if (keys[0]) await this.queue.takeIn(keys[0], transaction);
  }

  close(): void {
    this.page?.close();
  }

  /** The key of this name, or no key where it is not in use. */
  #inUse(name: string): PersistedKey[] {
    const key = this.queue.cache.keys.get(name);
    return key ? [key] : [];
  }

  #isOwn(name: LogName): boolean {
    return typeof name === 'string' || name[0] === this.#privateLogs?.prefix();
  }

  get #privateLogs(): Option['privateLogs'] {
    return this.#options.find((option) => option.privateLogs)?.privateLogs;
  }

  /** One transaction, in line with the commits. Where IndexedDB is refused, it gives `undefined`. */
  async transact<T>(mode: IDBTransactionMode, work: Work<T>): Promise<T | undefined> {
    try {
      return await this.queue.runTask(() => this.database.transact(mode, work));
    } catch (error) {
      if (this.database.isAvailable) throw storageError('', error);
      return undefined;
    }
  }
}
