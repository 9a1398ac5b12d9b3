import type { StateError } from '../errors.js';
import type { Observer, Progress } from '../interop.js';
import type { Path } from '../path/segments.js';
import type { PersistOptions, Stored } from '../store/persist-options.js';
import type { AnyStore, Change, Status, Unsubscribe } from '../store/types.js';
import type { Patch } from '../tree/patch.js';

/** What every add-on takes in its last argument. */
export interface StoreOption {
  /** The store to work on, or its name: the default store unless given. */
  store?: AnyStore | string;
}

/** Control over a derived key. */
export interface Claim {
  /**
   * Stores the value, as `write` would, and lets waiting reads go on. `sources` are values from the
   * store that it was computed from. Their parts are shared, and not copied.
   */
  set(value: unknown, sources?: readonly unknown[]): void;
  /** Reports the key as loading; reads wait until `set` or `fail`. */
  wait(): void;
  /** Shows `error` in the key's status, and rejects reads with it until the next `set`. */
  fail(error: StateError): void;
  /** Makes the key an ordinary one again. It keeps its last value. */
  release(): void;
}

/** One operation or batch that has been applied, and that nobody has heard of yet. */
export interface PendingWrite {
  /** The patches to the checked keys, in order. */
  readonly patches: readonly Patch[];
  /** The frozen value that a path in one of the patched keys would have after the write. */
  get(path: Path): unknown;
}

/**
 * What an add-on can do with a store, beyond the store's own methods.
 *
 * Listeners are called in the order in which they were added, before any subscriber. They only take
 * note: to write in answer, they use `defer`. What a listener throws is reported.
 */
export interface StoreHooks {
  /** The value in memory at `path`. Unlike `peek`, this starts no load. */
  get(path: Path): unknown;
  /** The status of `path`. Unlike the store's `status`, this starts no load. */
  status(path: Path): Status;
  /** What a read of `key` would do now: answer (`true`), wait (`false`) or reject. */
  readiness(key: string): boolean | StateError;

  /**
   * Loads the key of `path` and keeps it in memory. `onValue` gets each change's patches, relative
   * to `path`, or `undefined` where the value may have been replaced as a whole.
   */
  observe(path: Path, onValue?: Observer, onStatus?: () => void): Unsubscribe;
  /** Hears every change to any key, and loads none. */
  onPatches(listener: (change: Change) => void): Unsubscribe;
  /** Hears that a key has come into memory from the storage, also again after an eviction. */
  onLoad(listener: (key: string) => void): Unsubscribe;
  /** Hears that the storage has stored this store's writes to a key. */
  onCommit(listener: (key: string) => void): Unsubscribe;
  /** Hears this store's `clear()` or `reset()` of all keys, as `'*'`, or of a family, as it begins. */
  onErase(listener: (family: string) => void): Unsubscribe;
  /** Aborts when the store closes. */
  readonly closed: AbortSignal;
  /** Runs `task` when every listener has heard the present change, before any subscriber does. */
  defer(task: () => void): void;

  /**
   * Checks this store's writes to a key or a family. If `check` throws, the write or its whole batch
   * rejects and changes nothing. It must be synchronous and pure, as it may run again.
   */
  checkWrite(keys: Path, check: (write: PendingWrite) => void): Unsubscribe;
  /** Makes `key` a derived key, which only the holder can set. Throws if it is taken or persisted. */
  claim(key: string): Claim;
  isClaimed(key: string): boolean;
  /** Like `update`, but `change` gets the frozen value itself, and `undefined` deletes. */
  transform(path: Path, change: (value: unknown) => unknown): Promise<unknown>;
  /** Call inside a `transform`: runs `task` if its batch is taken back. */
  onRollback(task: () => void): void;
  /** Gives `label` to the changes of all operations that `calls` makes, whenever they apply. */
  labelled<T>(label: string, calls: () => T): T;

  /** Gives an error to the `onError` listeners, or to the console. */
  report(error: StateError): void;
  /** Adds to the status of `path` and of all below it; `undefined` takes that back. Each `source` has its own. */
  setProgress(path: Path, progress: Progress | undefined, source?: unknown): void;
  /** The table of this name for this store. All loaded copies of an add-on get the same one. */
  table<T>(name: string): Map<string, T>;

  /** What `reset` would give `key`. */
  defaultsOf(key: string): unknown;
  /** The version and scope under which `key` is persisted, if it is. */
  persistedAs(key: string): Pick<PersistOptions, 'version' | 'scope'> | undefined;
  /** `value` as `key` would store it: without its excluded fields. */
  storable(key: string, value: unknown): unknown;
  /** A frozen `value` of version `from`, brought to the version that `key` is declared with. */
  migrate(key: string, value: unknown, from: number): unknown;
  /** What IndexedDB holds under a key, read without declaring it or keeping it in memory. */
  readStored(key: string): Promise<Stored | undefined>;
}
