import type { Cache } from './cache.js';
import { eraseLogs, listLogs, readLog, type Stored } from './log/catalog.js';
import { Database, storageError } from './database/connection.js';
import type { Declaration, Declarations } from './options/declarations.js';
import { Departure } from './unload/writer.js';
import type { Entry } from './key-state.js';
import type { LogName } from './log/format.js';
import type { Host } from './host.js';
import type { Write } from './commit/outbox.js';
import { Page } from './unload/lifecycle.js';
import { Spares } from './unload/backup.js';
import { Sync } from './commit/queue.js';
import { Tab } from './log/tab-id.js';
import type { Visit } from './database/transaction.js';

export interface DiskEvents {
  /** These entries may have loaded, failed, changed or been saved. */
  touched(entries: Iterable<Entry>): void;
  /** Another tab has written a key that failed to load here, perhaps mending it. */
  retry(entry: Entry): void;
}

/** A named store's side of IndexedDB: its connection, its tab, and its ties to other tabs. */
export class Disk {
  readonly database: Database;
  readonly sync: Sync;
  readonly #name: string;
  readonly #cache: Cache;
  readonly #events: DiskEvents;
  readonly #departure: Departure;
  readonly #page: Page | undefined;
  #tab: Tab | undefined;

  constructor(storeName: string, cache: Cache, host: Host, events: DiskEvents) {
    const { entries } = cache;
    this.#name = `statekeep:${storeName}`;
    this.#cache = cache;
    this.#events = events;
    const database = (this.database = new Database(this.#name, {
      stalled: () => {
        if (database.stall) host.report(database.stall);
        host.refresh(entries.keys());
      },
      lost: () => entries.forEach((entry) => (entry.mayBeWiped = true)),
    }));
    const sync = (this.sync = new Sync(database, cache, host, {
      touched: events.touched,
      written: (written) => this.#announce(written),
    }));
    const spares = new Spares(this.#name);
    this.#departure = new Departure(database, sync.outbox, spares, host.root);
    try {
      if (!indexedDB) throw new ReferenceError('indexedDB is not defined');
    } catch (error) {
      database.giveUp(error);
      return;
    }

    this.#page = new Page(this.#name, {
      leave: () => {
        sync.leave();
        this.#depart();
        this.#tab?.setTaken(false);
      },
      park: () => {
        database.isParked = true;
        database.release();
      },
      restore: () => {
        database.isParked = sync.isAway = false;
        this.#tab?.setTaken(true);
        this.#rescue();
        void sync.request(entries.values(), true);
      },
      catchUp: (keys) => {
        const named = keys?.flatMap((key) => entries.get(key) ?? []);
        for (const entry of named ?? []) if (entry.state === 'failed') events.retry(entry);
        void sync.request(named ?? entries.values());
      },
      stored: (name) => name.startsWith(spares.prefix) && this.#rescue(),
    });
    this.#rescue();
  }

  /** Takes a write that has changed memory, and resolves or rejects it in time. */
  save(write: Write): void {
    this.sync.outbox.add(write);
    if (this.sync.isAway) queueMicrotask(() => this.#depart());
    void this.sync.request(
      write.parts.map(({ entry }) => entry),
      true,
    );
  }

  nameOf(key: string, { scope }: Declaration): LogName {
    return scope ? [this.#tabId(), key] : key;
  }

  /** The keys that have a value on disk for this tab. */
  async storedKeys(declarations: Declarations): Promise<string[]> {
    const keys: string[] = [];
    await this.#errand('readonly', async (visit) => {
      for (const { name, hasPartings } of await listLogs(visit)) {
        if (typeof name !== 'string' && name[0] !== this.#tabId()) continue;
        const key = typeof name === 'string' ? name : name[1];
        const ttl = declarations.get(key)?.ttl;
        // Only these can have records and yet no value. One that cannot be read is listed.
        if (!(ttl || hasPartings) || (await readLog(visit, name, ttl).catch(() => true)))
          keys.push(key);
      }
    });
    return keys;
  }

  /** What is stored under a key for all tabs, or else for this one. */
  readStored(key: string): Promise<Stored | undefined> {
    return this.#errand(
      'readonly',
      async (visit) => (await readLog(visit, key)) ?? readLog(visit, [this.#tabId(), key]),
    );
  }

  /** Deletes every log but those of the entries in use, which are cleared through their writes. */
  async eraseUnused(): Promise<void> {
    const spared = Array.from(this.#cache.entries.values(), ({ log }) => log.name);
    await this.#errand('readwrite', (visit) => eraseLogs(visit, spared));
    this.#page?.announce();
  }

  close(): void {
    this.#page?.close();
    this.#tab?.setTaken(false);
  }

  #announce(entries: readonly Entry[]): void {
    const shared = entries.filter(({ declaration }) => !declaration.scope);
    if (shared.length) this.#page?.announce(shared.map(({ key }) => key));
  }

  #depart(): void {
    const unsaved = [...this.#cache.entries.values()].filter((entry) => entry.pending);
    const sent = this.#departure.send(unsaved);
    // Announced at once, as this page may not see the commits. Readers queue up behind them.
    this.#announce(unsaved);
    void this.sync.runErrand(async () => {
      await sent;
      // And again, for commits that had to wait for a connection.
      this.#announce(unsaved);
      this.#events.touched(unsaved);
    });
  }

  #rescue(): void {
    const rescued = this.sync.runErrand(() => this.#departure.rescue());
    rescued.then(
      (any) => {
        if (!any) return;
        this.#page?.announce();
        void this.sync.request(this.#cache.entries.values());
      },
      // The spares stay for the next page, and loads report what is wrong with the database.
      () => {},
    );
  }

  #tabId(): string {
    if (!this.#tab) {
      const tab = (this.#tab = new Tab(this.#name));
      // Only tidying up: if it fails, the next page tries again.
      this.#errand('readwrite', (visit) => tab.sweep(visit)).catch(() => {});
    }
    return this.#tab.id;
  }

  /** One transaction of its own, in line with the others. Without IndexedDB it does nothing. */
  #errand<T>(mode: IDBTransactionMode, work: (visit: Visit) => Promise<T>): Promise<T | undefined> {
    const { database } = this;
    return this.sync.runErrand(async () => {
      try {
        return database.isAvailable ? await database.transact(mode, work) : undefined;
      } catch (error) {
        if (database.isAvailable) throw storageError('', error);
        return undefined;
      }
    });
  }
}
