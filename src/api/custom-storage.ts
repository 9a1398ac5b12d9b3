import { StateError } from '../errors.js';
import { matchesFamily } from '../path/family.js';
import type { Segments } from '../path/segments.js';
import type { Core } from '../store/core.js';
import type { KeyStorage, Readiness } from '../store/storage.js';
import { runOperation, type Transaction } from '../store/transaction.js';
import type { Status, Unsubscribe } from '../store/types.js';
import { copyIn } from '../tree/copy.js';
import { scratchTree, setKey, type WorkingTree } from '../tree/working-tree.js';

/** Where a store from `statekeep/core` keeps its keys. The store makes one call at a time. */
export interface StateStorage {
  /** Gives the value of a key, or `undefined`, or a promise of that. */
  load(key: string): unknown;
  /** Stores all of these frozen values, or none. `undefined` deletes a key. It may give a promise. */
  save(values: ReadonlyMap<string, unknown>): unknown;
  /** Lists the stored keys. */
  keys(): Iterable<string> | Promise<Iterable<string>>;
  /** Calls `onChange` when someone else has written a key, or any key, until the store closes. */
  watch?(onChange: (key?: string) => void): Unsubscribe;
}

/** Makes a call to the storage, whose failure becomes an error that names the key. */
async function ask<T>(verb: string, key: string, call: () => T): Promise<Awaited<T>> {
  try {
    return await call();
  } catch (cause) {
    const code = (cause as Error | undefined)?.name === 'QuotaExceededError' ? 'quota' : 'storage';
    const message = `The storage could not ${verb} "${key}": ${String(cause)}`;
    throw new StateError(code, message, { path: key, cause });
  }
}

function writtenKeys({ operations }: Transaction): string[] {
  return operations.filter(({ access }) => access !== 'read').map(({ path }) => path[0]);
}

/** Keeps every key of a store in a {@link StateStorage}. Without one, keys stay in memory. */
export class CustomStorage implements KeyStorage {
  readonly #core: Core;
  readonly #storage: StateStorage | undefined;
  readonly #keys = new Map<string, Readiness>();
  /** The transactions that have changed memory and are not stored, oldest first. */
  readonly #unsaved = new Set<Transaction>();
  #unsavedKeys = new Set<string>();
  readonly #stopWatching: Unsubscribe | undefined;
  #saveError: StateError | undefined;
  #lastCall: Promise<unknown> = Promise.resolve();

  constructor(core: Core, storage: StateStorage | undefined) {
    this.#core = core;
    this.#storage = storage;
    this.#stopWatching = storage?.watch?.((changed) => {
      for (const key of this.#keys.keys()) if ((changed ?? key) === key) this.#load(key);
    });
  }

  use(key: string, reason: string): void {
    const readiness = this.readiness(key);
    const isRetry = typeof readiness === 'object' && reason === 'operation';
    if (!isRetry && (readiness || this.#keys.has(key))) return;
    this.#keys.set(key, false);
    this.#load(key);
  }

  keeps(): boolean {
    return !!this.#storage;
  }

  readiness(key: string): Readiness {
    return this.#keys.get(key) ?? !this.#storage;
  }

  status(key: string): Status {
    const readiness = this.#keys.get(key);
    const saved = !this.#unsavedKeys.has(key);
    const error = typeof readiness === 'object' ? readiness : saved ? undefined : this.#saveError;
    return { loading: readiness === false, error, saved, durable: this.keeps() };
  }

  peek(path: Segments): unknown {
    return this.#core.memory.get(path);
  }

  run(transaction: Transaction, tree: WorkingTree): void {
    for (const operation of transaction.operations) runOperation(operation, tree);
    this.#core.memory.checkChange();
    const keys = writtenKeys(transaction);
    if (!this.#storage || !keys.length) return transaction.end();
    this.#unsaved.add(transaction);
    for (const key of keys) {
      // A key that could not be loaded gets here only to be cleared.
      this.#keys.set(key, true);
      this.#unsavedKeys.add(key);
      this.#core.statuses.refresh(key);
    }
    void this.#inTurn(() => this.#save());
  }

  declare(name: string, options: object | undefined): void {
    if (!options) return;
    const remedy = 'Options need a store from "statekeep".';
    throw new StateError('value', `This store keeps "${name}" as it is. ${remedy}`, { path: name });
  }

  keysInUse(): Iterable<string> {
    return this.#keys.keys();
  }

  async unloadedKeys(): Promise<string[]> {
    return (await this.#inTurn(() => this.#list())).filter((key) => this.#keys.get(key) !== true);
  }

  eraseUnused(family: string): Promise<void> {
    const inUse = new Set(this.#keys.keys());
    return this.#inTurn(async () => {
      const keys = (await this.#list()).filter((key) => {
        return !inUse.has(key) && matchesFamily(family, key);
      });
      if (keys.length) await this.#store(new Map(keys.map((key) => [key, undefined])));
    });
  }

  get isSaving(): boolean {
    return this.#unsaved.size > 0;
  }

  async flush(): Promise<void> {
    await this.#inTurn(() => this.#save(true));
    if (this.#saveError) throw this.#saveError;
  }

  close(): void {
    this.#stopWatching?.();
  }

  /** Calls go to the storage one after another, so that no load overtakes a save. */
  #inTurn<T>(call: () => Promise<T>): Promise<T> {
    const result = this.#lastCall.then(call);
    this.#lastCall = result.catch(() => {});
    return result;
  }

  async #list(): Promise<string[]> {
    return [...((await ask('list', '*', () => this.#storage?.keys())) ?? [])];
  }

  #store(values: Map<string, unknown>): Promise<unknown> {
    return ask('save', [...values.keys()].join('", "'), () => this.#storage!.save(values));
  }

  /** A write that fails stays in memory and unsaved. The next write or flush tries it again. */
  async #save(retries = false): Promise<void> {
    const transactions = [...this.#unsaved];
    if (!transactions.some(({ hasEnded }) => retries || !hasEnded)) return;
    const core = this.#core;
    const keys = [...this.#unsavedKeys];
    try {
      await this.#store(new Map(keys.map((key) => [key, core.memory.get([key])])));
      this.#saveError = undefined;
      this.#forget(transactions);
      for (const key of keys) core.emit('commit', key);
    } catch (error) {
      this.#saveError = error as StateError;
    }
    for (const transaction of transactions) transaction.end(this.#saveError);
    core.refresh(keys);
  }

  #forget(transactions: Transaction[]): void {
    for (const transaction of transactions) this.#unsaved.delete(transaction);
    this.#unsavedKeys = new Set([...this.#unsaved].flatMap(writtenKeys));
  }

  #load(key: string): void {
    const core = this.#core;
    void this.#inTurn(async () => {
      const origin = this.#keys.get(key) === true ? 'remote' : 'storage';
      try {
        const stored = copyIn(await ask('load', key, () => this.#storage!.load(key)), [key]);
        const value = this.#withUnsaved(key, stored);
        core.notifier.pauseDuring(() => {
          this.#keys.set(key, true);
          core.memory.change({ origin }, (tree) => setKey(tree, key, value));
          if (origin === 'storage') core.emit('load', key);
          core.refresh([key]);
        });
      } catch (thrown) {
        const error = thrown as StateError;
        if (origin === 'storage') this.#keys.set(key, error);
        if (!core.scheduler.awaited.has(key)) core.notifier.report(error);
        core.refresh([key]);
      }
    });
  }

  /** Runs the unsaved writes to `key` again on what is stored now. One that throws is rejected. */
  #withUnsaved(key: string, stored: unknown): unknown {
    const tree = scratchTree();
    tree.root[key] = stored;
    for (const transaction of this.#unsaved) {
      try {
        for (const operation of transaction.operations) {
          if (operation.path[0] === key) runOperation(operation, tree);
        }
      } catch (error) {
        this.#forget([transaction]);
        transaction.end(error as StateError);
        for (const other of writtenKeys(transaction)) if (other !== key) this.#load(other);
        return this.#withUnsaved(key, stored);
      }
    }
    return tree.root[key];
  }
}
