import type { StateError } from '../errors.js';
import type { Draft } from '../tree/draft.js';
import { equal } from '../tree/equal.js';
import { runOperation, type Transaction } from '../store/transaction.js';
import { pathByIdentity } from '../tree/lookup.js';
import { freeze } from '../tree/nodes.js';
import { Cache } from './cache.js';
import { Declarations, type Declaration } from './options/declarations.js';
import { Disk } from './disk.js';
import { Entry } from './key-state.js';
import { expire, watchExpiry } from './expiry.js';
import type { Host, Status } from './host.js';
import type { PersistOptions } from '../store/persist-options.js';
import { Part } from './commit/outbox.js';

/** The persisted keys of one store: which they are, when they load, and what is yet to be saved. */
export class Persistence {
  readonly declarations = new Declarations();
  readonly cache: Cache;
  readonly #name: string | undefined;
  readonly #host: Host;
  #openedDisk: Disk | undefined;
  #isClosed = false;
  #willTrim = false;

  constructor(name: string | undefined, host: Host) {
    this.#name = name;
    this.#host = host;
    this.cache = new Cache(host);
  }

  /** `undefined` where the store runs in memory. Nothing is opened before it is first needed. */
  get disk(): Disk | undefined {
    if (this.#name === undefined || this.#isClosed) return undefined;
    this.#openedDisk ??= new Disk(this.#name, this.cache, this.#host, {
      touched: (entries) => this.#touched([...entries]),
      retry: (entry) => this.#load(entry),
    });
    return this.#openedDisk.database.isAvailable ? this.#openedDisk : undefined;
  }

  /** A key that has a value or a subscription already loads now; others when they are used. */
  declare(given: string, options: PersistOptions | undefined): void {
    const name = this.declarations.declare(given, options);
    const { entries } = this.cache;
    for (const entry of name.includes('*') ? [...entries.values()] : [entries.get(name)]) {
      if (entry) this.#redeclare(entry);
    }
    for (const key of this.#host.keysInUse(name)) if (!entries.has(key)) this.#open(key);
  }

  /**
   * An operation or subscription needs `key`. Only an operation `retries` a load that failed: a view
   * that subscribes in order to show the error would otherwise make it go away, again and again.
   */
  use(key: string, retries = false): void {
    const entry = this.cache.entries.get(key);
    if (!entry) return this.#open(key);
    this.cache.touch(entry);
    if (entry.state === 'ready') this.cache.counts.hits++;
    if (entry.state === 'failed' && retries) this.#load(entry);
    else this.#checkExpiry(entry);
  }

  /** A synchronous look starts a key's first load, but does not stir the cache otherwise. */
  glance(key: string): void {
    const entry = this.cache.entries.get(key);
    if (entry) this.#checkExpiry(entry);
    else if (!this.cache.evicted.has(key)) this.#open(key);
  }

  readiness(key: string): boolean | StateError {
    const entry = this.cache.entries.get(key);
    if (!entry) return !(this.declarations.get(key) && this.disk);
    return entry.state === 'failed' ? entry.error! : entry.state === 'ready';
  }

  status(key: string): Status {
    const entry = this.cache.entries.get(key);
    const disk = this.declarations.get(key) && this.disk;
    const loading = entry?.state === 'loading';
    const saved = entry?.isSaved ?? true;
    const error = entry?.error ?? (loading || !saved ? disk?.database.stall : undefined);
    return { loading, error, saved, durable: disk !== undefined };
  }

  /** Runs a job whose keys are ready. It resolves at once, or when its writes are on disk. */
  run(job: Transaction, draft: Draft): void {
    const parts: Part[] = [];
    let needsCommit = false;
    for (const operation of job.operations) {
      const entry = operation.access !== 'read' && this.cache.entries.get(operation.path[0]);
      if (!entry) {
        runOperation(operation, draft);
        continue;
      }
      // If it has to run again, it must mean the same item, wherever another tab has moved that.
      operation.path = pathByIdentity(draft.root, operation.path);
      const part = new Part(entry, operation);
      part.run(draft);
      parts.push(part);
      // An equal value needs no commit, unless it is only equal to what is not saved yet.
      needsCommit ||= part.changesDisk || !entry.isSaved || operation.access === 'erase';
    }
    for (const { entry, patches } of parts) {
      // Only an erasure gets here with such a key, and only now is it sure to apply.
      if (entry.state === 'failed') entry.discard();
      if (patches.length) entry.writtenAt = Date.now();
    }
    const disk = needsCommit && this.disk;
    if (disk) {
      disk.save({ job, parts });
      for (const { entry } of parts) this.#host.refreshStatus(entry.key);
    } else {
      for (const { entry } of parts) this.#watchExpiry(entry);
      job.resolve();
    }
  }

  /** Whether anything is on its way to disk. What a wipe took is not, until the next write. */
  get isSaving(): boolean {
    const isSaving = (entry: Entry): unknown => entry.pending || (entry.repair && !entry.isWiped);
    return !!this.#openedDisk?.sync.errands || [...this.cache.entries.values()].some(isSaving);
  }

  /** Saves what is unsaved and reads what other tabs wrote. Rejects if a write did not make it. */
  async flush(): Promise<void> {
    const sync = this.#openedDisk && this.disk?.sync;
    if (!sync) return;
    const writes = [...sync.outbox.writes];
    const entries = [...this.cache.entries.values()];
    await sync.request(entries, true);
    // Reading may have brought up more to store, such as defaults or a wiped key.
    const more = entries.filter((entry) => !entry.isSaved && !entry.error);
    if (more.length) await sync.request(more, true);
    const unsaved = entries.filter((entry) => !entry.isSaved);
    const error = [...writes, ...unsaved].find((item) => item.error)?.error;
    if (error) throw error;
  }

  /** Evicts what is over the cache's size, once the present operation is done. */
  trimSoon(): void {
    if (this.#willTrim || this.cache.entries.size <= this.cache.size) return;
    this.#willTrim = true;
    queueMicrotask(() => {
      this.#willTrim = false;
      this.trim();
    });
  }

  trim(): void {
    if (this.cache.entries.size && this.disk) this.cache.trim();
  }

  close(): void {
    this.#isClosed = true;
    this.#openedDisk?.close();
    for (const entry of this.cache.entries.values()) clearTimeout(entry.expiryTimer);
  }

  #open(key: string): void {
    const declaration = this.declarations.get(key);
    if (!declaration) return;
    const entry = new Entry(key, declaration, key);
    entry.fallback = freeze(this.#host.root[key]);
    if (entry.fallback !== undefined) entry.writtenAt = Date.now();
    this.cache.touch(entry);
    this.#load(entry, this.cache.evicted.delete(key));
  }

  #redeclare(entry: Entry): void {
    const before = entry.declaration;
    const declaration = (entry.declaration = this.declarations.get(entry.key)!);
    if (declaration === before) return;
    if (declaration.scope !== before.scope) entry.fallback = freeze(this.#host.root[entry.key]);
    if (entry.state === 'failed' || !readsAlike(before, declaration)) this.#load(entry);
  }

  #load(entry: Entry, isReload = false): void {
    const { disk } = this;
    entry.state = disk ? 'loading' : 'ready';
    entry.error = undefined;
    entry.isReload = isReload;
    if (disk) {
      entry.forget(disk.nameOf(entry.key, entry.declaration));
      this.cache.counts.misses++;
      void disk.sync.request([entry]);
    }
    this.#watchExpiry(entry);
    this.#host.refreshStatus(entry.key);
  }

  #touched(entries: Entry[]): void {
    if (!this.disk) {
      // IndexedDB has just been refused. What is in memory is all there will be.
      entries = [...this.cache.entries.values()];
      for (const entry of entries) if (entry.state === 'loading') entry.state = 'ready';
    }
    for (const entry of entries) this.#watchExpiry(entry);
    this.#host.refresh(entries.map(({ key }) => key));
    this.trim();
  }

  #watchExpiry(entry: Entry): void {
    if (!this.#isClosed) watchExpiry(entry, () => this.#checkExpiry(entry));
  }

  #checkExpiry(entry: Entry): void {
    if (!entry.declaration.ttl || this.#host.isChanging()) return;
    // Disk has the last word: another tab may have written since.
    this.#host.hold(() => expire(entry, this.#host) && this.#load(entry));
  }
}

/** Whether what was loaded under one declaration is what the other would load. */
function readsAlike(a: Declaration, b: Declaration): boolean {
  return equal([a.version, a.ttl, a.scope, a.exclude], [b.version, b.ttl, b.scope, b.exclude]);
}
