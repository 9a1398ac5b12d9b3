import type { Core } from '../store/core.js';
import type { PersistOptions } from '../store/persist-options.js';
import type { DeclaredKeys, KeyStorage, Readiness } from '../store/storage.js';
import { runOperation, type Transaction } from '../store/transaction.js';
import type { Status } from '../store/types.js';
import { formatPath } from '../path/format.js';
import type { Segments } from '../path/segments.js';
import type { WorkingTree } from '../tree/working-tree.js';
import { equal } from '../tree/equal.js';
import { pathByIdentity } from '../tree/lookup.js';
import { createWarner } from '../warn.js';
import { Cache } from './cache.js';
import { PendingOperation } from './commit/pending.js';
import { Declarations } from './declarations.js';
import { Disk } from './disk.js';
import { KeyWithOptions } from './key-options.js';
import { PersistedKey } from './key-state.js';
import type { Option, OptionHost } from './option.js';
import { runStored } from './unload/waiting.js';

/** The persisted keys of one store: which they are, when they load, and what is yet to be saved. */
export class Persistence implements KeyStorage {
  readonly declarations: Declarations;
  readonly declared: DeclaredKeys = {
    get: (key) => this.declarations.get(key),
    isFamily: (name) => this.declarations.isFamily(name),
    extend: (key, options) => {
      this.declarations.extend(key, options);
      this.#core.notifier.pauseDuring(() => this.declare(formatPath([key]), undefined));
    },
    readStored: async (key) => this.disk?.readStored(key),
  };
  readonly cache: Cache;
  /** What the closed store that this one replaces had persisted. */
  declaredBeforeClose: Declarations | undefined;
  readonly #warn = createWarner();
  /** Missing for a store without a name. */
  readonly #databaseName: string | undefined;
  readonly #options: readonly Option[];
  readonly #core: Core;
  #openedDisk: Disk | undefined;

  constructor(name: string | undefined, core: Core, createOptions: (host: OptionHost) => Option[]) {
    const databaseName = `statekeep:${name}`;
    this.#databaseName = name === undefined ? name : databaseName;
    this.#core = core;
    this.cache = new Cache(core);
    this.#options = createOptions({
      core,
      databaseName,
      keys: this.cache.keys,
      declarationOf: this.declared.get,
      open: (key) => this.#open(key),
      reload: (key) => this.#reload(key as PersistedKey),
      transact: async (mode, work) => this.#openedDisk?.transact(mode, work),
      isAway: () => !!this.#openedDisk?.queue.isSuspended,
    });
    this.declarations = new Declarations(this.#options);
  }

  /** `undefined` where the store runs in memory. The database is opened when it is first needed. */
  get disk(): Disk | undefined {
    if (!this.#databaseName || this.cache.isClosed) return undefined;
    this.#openedDisk ??= new Disk(this.#databaseName, this.cache, this.#options);
    return this.#openedDisk.database.isAvailable ? this.#openedDisk : undefined;
  }

  /** A key that has a value or a subscription already loads now; others when they are used. */
  declare(given: string, options: PersistOptions | undefined): void {
    const name = this.declarations.declare(given, options);
    const { cache } = this;
    const { memory, scheduler } = this.#core;
    // From now on the store must hear `pagehide`, though no key may have been used by then.
    if ('indexedDB' in globalThis) void this.disk;
    const isFamily = name.includes('*');
    for (const key of isFamily ? cache.all() : [cache.keys.get(name)])
      if (key) this.#redeclare(key);
    const subscribed = isFamily ? [...(memory.subscriptions.children?.keys() ?? [])] : [];
    for (const key of isFamily
      ? [...Object.keys(memory.root), ...subscribed.map(String)]
      : [name]) {
      const isInUse = key in memory.root || this.#core.subscribersOf(key);
      if (isInUse && !scheduler.claims.has(key) && !cache.keys.has(key)) this.#open(key);
    }
  }

  /**
   * A peek starts a key's first load, but neither reloads an evicted key nor counts as a use. Only
   * an operation retries a failed load: a view that subscribes to show the error must not clear it.
   */
  use(name: string, reason: 'operation' | 'subscription' | 'peek'): void {
    const { cache } = this;
    const key = cache.keys.get(name);
    if (reason === 'operation') this.#openedDisk?.page?.sendIfLeaving();
    if (!key) {
      if (reason !== 'peek' || !cache.evicted.has(name)) this.#open(name);
      return;
    }
    if (reason !== 'peek') {
      cache.touch(key);
      if (key.isReady) cache.counts.hits++;
    }
    if (key.state === 'failed' && reason === 'operation') this.#reload(key);
    for (const option of key.options) option.onUse?.(key, reason);
  }

  peek(path: Segments): unknown {
    for (const option of this.#options) {
      const shown = option.peek?.(path);
      if (shown) return shown.value;
    }
    return this.#core.memory.get(path);
  }

  keysInUse(): Iterable<string> {
    return this.cache.keys.keys();
  }

  async unloadedKeys(): Promise<string[]> {
    const stored =
      (await this.disk?.storedKeys((name) => this.#create(KeyWithOptions, name))) ?? [];
    return stored.filter((key) => !this.cache.keys.get(key)?.isReady);
  }

  eraseUnused(family: string): Promise<void> | undefined {
    if (this.disk) for (const option of this.#options) option.onErase?.(family);
    return this.disk?.eraseUnused(family);
  }

  keeps(name: string): boolean {
    return !!(this.declarations.get(name) ?? this.declaredBeforeClose?.get(name));
  }

  readiness(name: string): Readiness {
    const key = this.cache.keys.get(name);
    if (!key) return !(this.declarations.get(name) && this.disk);
    return key.state === 'failed' ? key.error! : key.isReady;
  }

  status(name: string): Status {
    const key = this.cache.keys.get(name);
    const disk = this.declarations.get(name) && this.disk;
    const loading = !!key && (key.isLoading || key.state === 'postponed');
    const saved = key?.isSaved ?? true;
    const error = key?.error ?? (loading || !saved ? disk?.database.stall : undefined);
    return { loading, error, saved, durable: disk !== undefined };
  }

  /**
   * A write to a persisted key ends only when it has been checked against disk, also one that
   * changes nothing in memory: another tab may have stored something else.
   */
  run(transaction: Transaction, tree: WorkingTree): void {
    const operations: PendingOperation[] = [];
    for (const operation of transaction.operations) {
      const key = operation.access !== 'read' && this.cache.keys.get(operation.path[0]);
      if (!key) {
        if (this.declaredBeforeClose && operation.access !== 'read')
          this.#warnIfLapsed(operation.path[0]);
        runOperation(operation, tree);
      } else if (transaction.isStored) {
        runStored(operation, key, tree);
      } else {
        // A rerun must find the same item, wherever another tab has moved it by then.
        operation.path = pathByIdentity(tree.root, operation.path);
        const pending = new PendingOperation(key, operation);
        pending.run(tree);
        operations.push(pending);
      }
    }
    if (!transaction.isStored) this.#core.memory.checkChange();
    for (const { key, patches, renews } of operations) {
      // A failed key gets here only to be cleared, and the whole batch has now run without error.
      key.discard();
      if (patches.length || renews) key.writtenAt = Date.now();
      for (const option of key.options) option.onWrite?.(key);
    }
    const disk = operations.length && this.disk;
    if (disk) {
      disk.save({ transaction, operations });
      for (const { key } of operations) this.#core.statuses.refresh(key.name);
    } else {
      for (const { key } of operations) for (const option of key.options) option.onRefresh?.(key);
      transaction.end();
    }
  }

  /** Whether anything is on its way to disk. A wiped key is not, until its next write. */
  get isSaving(): boolean {
    const isSaving = (key: PersistedKey): unknown => key.pending || (!key.isSaved && !key.isWiped);
    return !!this.#openedDisk?.queue.openTasks || this.cache.all().some(isSaving);
  }

  /** Saves what is unsaved and reads what other tabs wrote. Rejects if a write was not stored. */
  async flush(): Promise<void> {
    const queue = this.#openedDisk && this.disk?.queue;
    if (!queue) return;
    const transactions = queue.backlog.all;
    const keys = this.cache.all();
    await queue.request(keys, true);
    // Reading may have brought up more to store, such as defaults or a wiped key.
    const more = keys.filter((key) => !key.isIdle && !key.error);
    if (more.length) await queue.request(more, true);
    const unsaved = keys.filter((key) => !key.isSaved);
    const error = [...transactions, ...unsaved].find((item) => item.error)?.error;
    if (error) throw error;
  }

  close(): void {
    this.cache.isClosed = true;
    this.#openedDisk?.close();
    for (const option of this.#options) option.onClose?.();
  }

  #create<Key>(
    Class: new (...parts: ConstructorParameters<typeof KeyWithOptions>) => Key,
    name: string,
  ): Key | undefined {
    const declaration = this.declarations.get(name);
    if (!declaration) return undefined;
    return new Class(
      name,
      declaration,
      this.declarations.optionsOf(declaration),
      this.#core.defaults,
    );
  }

  #open(name: string): void {
    const key = this.#create(PersistedKey, name);
    if (!key) return;
    if (this.cache.evicted.delete(name)) key.markEvictedBefore();
    key.fallback = this.#core.memory.get([name]);
    if (key.fallback !== undefined) key.writtenAt = Date.now();
    this.cache.touch(key);
    this.#load(key);
    for (const option of key.options) option.onOpen?.(key);
  }

  #warnIfLapsed(name: string): void {
    if (!this.declaredBeforeClose!.get(name)) return;
    // A `persistKey` that follows at once still saves the value.
    queueMicrotask(() => {
      if (this.declarations.get(name)) return;
      const problem = `"${name}" was persisted until close(), and this write stays in memory.`;
      this.#warn(`${problem} Call persistKey("${name}") again.`);
    });
  }

  #redeclare(key: PersistedKey): void {
    const before = key.declaration;
    const declaration = this.declarations.get(key.name)!;
    if (declaration === before) return;
    key.declaration = declaration;
    key.options = this.declarations.optionsOf(declaration);
    const loadsAlike = this.#options.every((option) =>
      equal(option.settingOf(before), option.settingOf(declaration)),
    );
    if (key.state === 'failed' || !loadsAlike) this.#reload(key);
    for (const option of this.#options) option.onRedeclare?.(key, before);
  }

  #load(key: PersistedKey): void {
    if (this.disk) return this.disk.load(key);
    key.noDatabase();
    for (const option of key.options) option.onRefresh?.(key);
    this.#core.statuses.refresh(key.name);
  }

  #reload(key: PersistedKey): void {
    key.load();
    this.#load(key);
  }
}
