/* eslint-disable @typescript-eslint/no-explicit-any -- without a schema, values have no known type */
import type { StateError } from '../errors.js';
import type { Path } from '../path/segments.js';
import type { PersistOptions } from './persist-options.js';
import type { Patch } from '../tree/patch.js';

/** Where a change came from: this store, disk (a first load, migration or expiry), or another tab. */
export type Origin = 'local' | 'storage' | 'remote';

/** Ends a subscription. */
export type Unsubscribe = () => void;

/** What a write resolves to. */
export interface WriteResult<T = any> {
  /** The path that was written. */
  key: string;
  /** What stands there now. `add` and `remove` give the items that came or went instead. */
  data: T;
}

/** What a subscriber hears. */
export interface Notice<T = any> {
  /** The subscribed path; for a wildcard, the concrete path that changed. */
  key: string;
  data: T;
  previous: T | undefined;
  action: 'Update' | 'Delete';
  origin: Origin;
}

export interface SubOptions<T = any> {
  /** Also runs the callback with the present value, once the key has loaded. */
  immediate?: boolean;
  /** Lets only some changes through. */
  when?: (data: T, previous: T | undefined) => unknown;
  /** Ends the subscription when it aborts. */
  signal?: AbortSignal;
}

/** One operation or batch, as `onChange` hears it. */
export interface Change {
  patches: readonly Patch[];
  origin: Origin;
  /** What made the change, where that has a name: `'init()'`, `'undo()'`, or the name of an action. */
  label?: string;
}

export interface Status {
  /** The value is on its way, from disk or from a request. */
  loading: boolean;
  /** Why the last load, save or request failed. */
  error: StateError | undefined;
  /** No write to the key is waiting to reach disk. */
  saved: boolean;
  /** The key really goes to disk. */
  durable: boolean;
  /** Once a request has run for the path: the value is from another address, or the last fetch failed. */
  stale?: boolean;
}

export interface Stats {
  /** The keys in memory. */
  resident: string[];
  subscriptions: number;
  /** Operations that found their persisted key in memory. */
  hits: number;
  /** Loads from disk. */
  misses: number;
  evictions: number;
}

export interface StoreOptions<State = unknown> {
  /** Names the database. Without a name the store is private and memory-only. */
  name?: string;
  /** Defaults, given to `init` key by key. */
  initial?: unknown extends State ? object : Partial<State>;
  /** How many persisted keys stay in memory: 50 unless given. */
  cacheSize?: number;
}

/** Picks list items (with their position) or object entries (with their name). */
export type Predicate<T = any> = (value: T, indexOrName: any) => unknown;

/** Works on a copy of its own. What it returns is stored, or else that copy as it left it. */
export type Updater<T = any> = (value: T) => T | undefined | void;

/** The operations on paths, which a store and its handles share. */
export interface Operations {
  /** The value at `path`, deeply frozen, or `undefined`. */
  read<T = any>(path: Path): Promise<T>;
  /** Replaces the value at `path`; `undefined` deletes it. */
  write<T = any>(path: Path, value: T): Promise<WriteResult<T>>;
  /** Changes a value atomically. `updater` must be synchronous and pure: it may run again. */
  update<T = any>(path: Path, updater: Updater<T>): Promise<WriteResult<T>>;
  /** Merges plain objects deeply; lists are replaced. */
  merge<T = any>(path: Path, partial: unknown): Promise<WriteResult<T>>;
  /** Appends to a list, creating it where it is missing. */
  add<T = any>(path: Path, ...items: T[]): Promise<WriteResult<T[]>>;
  /** Drops the matching list items or object entries. */
  remove<T = any>(path: Path, predicate: Predicate<T>): Promise<WriteResult<T[]>>;
  /** Moves the list item at `path`, so that it then stands at `position`. */
  move<T = any>(path: Path, position: number): Promise<WriteResult<T>>;
  /** The items of a list that pass a test. Anything but a list has none. */
  where<T = any>(path: Path, predicate: Predicate<T>): Promise<T[]>;
  /** Deletes a value. Called with no argument, it empties the store and its database. */
  clear(path?: Path): Promise<WriteResult<undefined>>;
  /** Gives a value its defaults, field by field. Whatever is there already stays. */
  init<T = any>(path: Path, defaults: T): Promise<WriteResult<T>>;
  /** Goes back to what `init` or `initial` gave: for one path, or for every key. */
  reset<T = any>(path?: Path): Promise<WriteResult<T>>;
  /** Whether there is a value at `path`. */
  has(path: Path): Promise<boolean>;
  /** The names below `path`. With none, every key, stored ones included, without loading them. */
  keys(path?: Path): Promise<string[]>;
  /** What is in memory now. The result keeps its identity until it changes. */
  peek<T = any>(path: Path): T | undefined;
  /** Whether the value is loading, failed, saved and durable. */
  status(path: Path): Status;
  /** Calls back whenever `status(path)` changes. */
  onStatus(path: Path, callback: (status: Status) => void): Unsubscribe;
  /** Calls back once for each operation or batch that changed the value at `path`. */
  sub<T = any>(
    path: Path,
    callback: (notice: Notice<T>) => void,
    options?: SubOptions<T>,
  ): Unsubscribe;
  /** A handle with these operations relative to `path`. */
  at<T = any>(path: Path): Handle<T>;
}

/** What a handle does with its own value, alike with a schema and without. */
export interface ValueOperations<T> {
  read(): Promise<T>;
  update(updater: Updater<T>): Promise<WriteResult<T>>;
  move(position: number): Promise<WriteResult<T>>;
  has(): Promise<boolean>;
  peek(): T | undefined;
  status(): Status;
  onStatus(callback: (status: Status) => void): Unsubscribe;
  sub(callback: (notice: Notice<T>) => void, options?: SubOptions<T>): Unsubscribe;
  /** Svelte's store contract: runs now with the value in memory, and again on each change. */
  subscribe(run: (value: T) => void): Unsubscribe;
  /** Svelte's store contract: replaces the value. */
  set(value: T): Promise<WriteResult<T>>;
}

/** Each operation with its path left out, meaning the handle's own value. */
interface OwnOperations<T> extends ValueOperations<T> {
  write(value: T): Promise<WriteResult<T>>;
  merge(partial: unknown): Promise<WriteResult<T>>;
  add(item: unknown): Promise<WriteResult<any[]>>;
  remove(predicate: Predicate): Promise<WriteResult<any[]>>;
  where(predicate: Predicate): Promise<any[]>;
  init(defaults: T): Promise<WriteResult<T>>;
}

/** Operations relative to one path. Leave their path out, or give `''`, for the value itself. */
export type Handle<T = any> = OwnOperations<T> & Operations;

/** What a store has besides its operations on paths. */
export interface StoreControls {
  /** `undefined` for a private store. */
  readonly name: string | undefined;
  /** Applies the writes that `writes` makes together when it returns, or none of them. */
  batch(writes: () => unknown): Promise<void>;
  /** Waits until all earlier writes are committed, and reads what other tabs have stored. */
  flush(): Promise<void>;
  /** Keeps keys in IndexedDB. A `*` in a name makes it a family of keys, as in `'doc-*'`. */
  persistKey(...keys: string[] | [...keys: string[], options: PersistOptions]): void;
  /** Hears every change, as patches. */
  onChange(callback: (change: Change) => void): Unsubscribe;
  /** Hears the errors that have no promise to reject. Without a listener they go to the console. */
  onError(callback: (error: StateError) => void): Unsubscribe;
  stats(): Stats;
  configure(options: { cacheSize?: number }): void;
  /** Ends all subscriptions, saves what is pending, and lets go of the database. */
  close(): Promise<void>;
}

/** A store whose paths and values are not checked against a schema. */
export type UntypedStore = Operations & StoreControls;

/** Any store, with or without a schema: what a `store` option or property takes. */
export type AnyStore = StoreControls;
