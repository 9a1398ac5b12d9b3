import type { StateError } from '../errors.js';
import type { Segments } from '../path/segments.js';
import type { WorkingTree } from '../tree/working-tree.js';
import type { Declaration, MarkupOptions, PersistOptions, Stored } from './persist-options.js';
import type { Transaction } from './transaction.js';
import type { Stats, Status } from './types.js';

/** What a read of a key would do now: answer (`true`), wait (`false`) or reject. */
export type Readiness = boolean | StateError;

/**
 * All that a store knows of where its keys are kept. The storage puts what it loads into the
 * store's `Memory`, and calls `Core.refresh` when a key's readiness or status may have changed.
 */
export interface KeyStorage {
  /** Starts to load `key`, if it is stored and not in memory. */
  use(key: string, reason: 'operation' | 'subscription' | 'peek'): void;
  /** False if the storage has no interest in what is written to `key`. */
  keeps(key: string): boolean;
  readiness(key: string): Readiness;
  status(key: string): Status;
  /** What a view shows at `path`. */
  peek(path: Segments): unknown;
  /**
   * Runs a transaction whose keys are ready, and ends it once its writes are stored. It calls
   * `Memory.checkChange` after the operations, and before it keeps any note of them.
   */
  run(transaction: Transaction, tree: WorkingTree): void;
  /** Carries out `persistKey` for a key or a family. */
  declare(name: string, options: PersistOptions | undefined): void;
  /** The keys that are loading, loaded or have failed to load. */
  keysInUse(): Iterable<string>;
  /** The stored keys that are not loaded. For a loaded key, memory is newer than the storage. */
  unloadedKeys(): Promise<string[]>;
  /** Deletes the keys of a family, but not those in use, which get operations of their own. */
  eraseUnused(family: string): Promise<void> | undefined;
  /** Whether anything is on its way into the storage. */
  readonly isSaving: boolean;
  /** Saves what is unsaved and reads what others wrote. Rejects if a write was not stored. */
  flush(): Promise<void>;
  close(): void;
  /** Missing where keys have no options. */
  readonly declared?: DeclaredKeys;
  /** Missing where keys never leave memory. */
  readonly cache?: KeyCache;
}

/** The keys that `persistKey` has named, with their options. */
export interface DeclaredKeys {
  get(key: string): Declaration | undefined;
  isFamily(name: unknown): name is string;
  /** Persists `key`, with these options on top of any that a script gives it. */
  extend(key: string, options: MarkupOptions): void;
  /** What is stored under a key, read without declaring it or keeping it in memory. */
  readStored(key: string): Promise<Stored | undefined>;
}

/** Decides which keys stay in memory. */
export interface KeyCache {
  readonly counts: Pick<Stats, 'hits' | 'misses' | 'evictions'>;
  /** Sets how many keys stay. It throws for a size that is no number from 0. */
  resize(size: number): void;
  /** Trims once the present operation is done. */
  trimSoon(): void;
}
