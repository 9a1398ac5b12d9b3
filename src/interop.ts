/*
 * All that two loaded copies of the library share. A page can hold a released copy beside this
 * one, in either order, and whichever loads first makes the stores and the elements. So no name in
 * this file may change, and neither may the members of what it stands for.
 */
import type { StateError } from './errors.js';
import type { Path, Segments } from './path/segments.js';
import type { Declaration, MarkupOptions, Stored } from './store/persist-options.js';
import type { Fields } from './tree/nodes.js';
import type { ExactPatch, Patch } from './tree/patch.js';
import type { AnyStore, Change, Status, Unsubscribe, WriteResult } from './store/types.js';

/**
 * Goes up with each release that adds a member here. Code that needs the new member checks the
 * `version` of the object that it was given. Objects of the first release have none.
 */
export const INTEROP_VERSION = 3;

/** The page's one value of this name: the first that any copy gives. */
export function pageWide<T>(name: string, value: T): T {
  return ((globalThis as Record<symbol, unknown>)[Symbol.for(`statekeep.${name}`)] ??= value) as T;
}

/** A table that an add-on keeps for a store. Every copy gets the same one. */
export function sharedMap<T>(store: AnyStore, name: string): Map<string, T> {
  const tables = internalsOf(store) as unknown as Record<symbol, Map<string, T>>;
  return (tables[Symbol.for(`statekeep.${name}`)] ??= new Map());
}

/**
 * Hears a change without being handed the value, which would cost a copy of a large collection on
 * the next write. `patches` are those of one operation or batch, in order, with paths relative to
 * the observed one. They are `undefined` where the value may have been replaced as a whole.
 */
export type Observer = (patches: readonly ExactPatch[] | undefined) => void;

/** The part of a status that something other than storage can drive. */
export interface Progress {
  loading: boolean;
  error: StateError | undefined;
  /** Since version 3. */
  stale?: boolean;
}

/** How a derived key shares nodes with the keys that it was computed from. */
export interface Sharing {
  /** Whether a frozen node has come from the store, and so needs no check and no copy. */
  isStored(node: object): boolean;
  /** Called once `root[key]` equals `value`, and before anyone has seen it. */
  restore(root: Fields, key: string, value: unknown): void;
}

/** Control over a derived key, as the store gives it. */
export interface KeyClaim {
  /** Stores the value, as `write` would, and lets waiting reads go on. `sharing` came with version 3. */
  set(value: unknown, sharing?: Sharing): void;
  wait(): void;
  fail(error: StateError): void;
  release(): void;
}

/** Refuses a write by throwing. `root` holds the keys that `patches` have changed, as they are then. */
export type WriteCheck = (patches: readonly Patch[], root: Fields) => void;

/** The listeners of what happens to a store's keys. An erasure gives a key, a family or `'*'`. */
export type StoreEvents = Record<'load' | 'commit' | 'erase', Set<(name: string) => void>>;

/** What the library's own elements and add-ons need of a store beyond its public methods. */
export interface Internals {
  readonly version?: number;
  /** `peek` for a path that is already checked. It starts no load but that of an instant key. */
  get(path: Segments): unknown;
  /**
   * Subscribes an observer: it loads the key, keeps it in memory and counts in `stats()`.
   * Observers hear straight after a change, before any subscriber, and also hear a reload after
   * eviction. They only take note; to write in answer, they use `defer`.
   */
  observe(path: Segments, observer: Observer): Unsubscribe;
  /** `onChange`, but heard when observers hear: before any subscriber can act on the change. */
  observeChanges(observer: (change: Change) => void): Unsubscribe;
  /** Runs `task` when every observer has heard the present change, before any subscriber does. */
  defer(task: () => void): void;
  /** Makes `key` read-only for all but the holder of the claim. Throws if it is taken or persisted. */
  claim(key: string): KeyClaim;
  isClaimed(key: string): boolean;
  /** Adds to the status of `path` and of all below it; `undefined` takes that back. */
  setProgress(path: Segments, progress: Progress | undefined, source?: unknown): void;
  /** What `reset` would give a key. Since version 3. */
  defaultsOf?(key: string): unknown;
  /** How `key` is persisted, if it is. It starts no load. */
  declarationOf(key: string): Declaration | undefined;
  /** Persists `key`, with these options on top of any that a script gives it. Since version 2. */
  persistWith?(key: string, options: MarkupOptions): void;
  /** What a read of `key` would do now: answer (`true`), wait (`false`) or reject. */
  readiness(key: string): boolean | StateError;
  /** `status` for a path that is already checked. It starts no load. */
  statusOf(path: Segments): Status;
  /** How many subscribers and observers there are at or below `key`. */
  subscribersOf(key: string): number;
  /** `add`, for more items than a call can spread twice. */
  addAll(path: Path, items: unknown[]): Promise<WriteResult>;
  /** Like `update`, but `change` gets the frozen value itself, and `undefined` deletes. */
  transform(path: Segments, change: (value: unknown) => unknown): Promise<unknown>;
  /** Call inside a `transform`: runs `task` if its batch is taken back. It came with version 2. */
  onRollback?(task: () => void): void;
  /** Gives `label` to the changes of all operations that `calls` makes, whenever they apply. */
  labelled<T>(label: string, calls: () => T): T;
  /** What is on disk under a key, read without declaring it or keeping it in memory. */
  readStored(key: string): Promise<Stored | undefined>;
  /** Gives the `SyncHooks` to the sync of this `release`, and throws for any other. */
  forSync?(release?: string): unknown;
  /** Since version 3. */
  readonly writeChecks?: Set<WriteCheck>;
  /** Since version 3. */
  readonly events?: StoreEvents;
  /** Aborts when the store closes. */
  readonly closed: AbortSignal;
  /** Gives an error to the `onError` listeners, or to the console. */
  report(error: StateError): void;
}

/** Where a store keeps its {@link Internals}. */
export const INTERNALS: unique symbol = Symbol.for('statekeep.internals');

export function internalsOf(store: AnyStore): Internals {
  return (store as AnyStore & { [INTERNALS]: Internals })[INTERNALS];
}
