import type { Segment, Segments } from '../path/segments.js';
import type { Core } from '../store/core.js';
import type { Declaration, PersistOptions } from '../store/persist-options.js';
import type { Patch } from '../tree/patch.js';
import type { Work } from './database/transaction.js';
import type { LogName } from './log/format.js';
import type { Reading, Moment } from './log/replay.js';

/** A key and its options. It need not be in use. */
export interface DeclaredKey {
  readonly name: string;
  readonly declaration: Declaration;
  /** Its defaults, as they would be stored. */
  readonly defaults: unknown;
}

/** What an option sees of a key that is in use. */
export interface KeyInUse extends DeclaredKey {
  readonly logName: LogName;
  /** Whether its log belongs to this page alone. */
  readonly isPrivate: boolean;
  /** False while the name of its private log is not known. */
  readonly hasLogName: boolean;
  readonly isLoading: boolean;
  /** Whether operations can run on it. */
  readonly isReady: boolean;
  /** Whether memory holds a value that builds on a sound log. */
  readonly isSound: boolean;
  /** Whether memory holds just what the log held when it was last read. */
  readonly matchesLog: boolean;
  /** How many operations on it have yet to be stored. */
  readonly pending: number;
  /** When any tab last wrote it. */
  readonly writtenAt: number;
  /** A value to store if disk turns out to have none. */
  fallback: unknown;
  /** What a value that was stored earlier has become by now, under the key's options. */
  current(reading: Reading): Reading;
  /** `value` without what the key's options keep in memory. */
  storable(value: unknown): unknown;
}

/** What an option may ask of its store. */
export interface OptionHost {
  readonly core: Core;
  readonly databaseName: string;
  readonly keys: ReadonlyMap<string, KeyInUse>;
  declarationOf(name: string): Declaration | undefined;
  /** Starts to load a declared key that is not in use. */
  open(name: string): void;
  /** Reads a key afresh. */
  reload(key: KeyInUse): void;
  transact(mode: IDBTransactionMode, work: Work<void>): Promise<void>;
  /** Whether the page has been left, and has not returned. */
  isAway(): boolean;
}

export type OptionCheck = [isValid: (value: unknown) => boolean, wanted: string];

/**
 * One option of `persistKey`, for one store. The rest of persistence knows options only by these
 * hooks. Those that take a key are called for the keys that the option applies to.
 */
export interface Option {
  /** The names that it adds to `persistKey`'s options. */
  readonly checks: Record<string, OptionCheck>;
  /** Adds to the declaration of a key or a family, once the checks have passed. */
  declare?(name: string, options: PersistOptions): Partial<Declaration>;
  /** Truthy where the option applies. A key is loaded again when this changes. */
  settingOf(declaration: Declaration): unknown;

  // What is stored.

  /** What `reading` has become at a later moment: that of an unload record, or now. */
  advance?(reading: Reading, to: Moment, key: DeclaredKey): Reading;
  /** Whether `advance` goes by the time. Then every write is stored, also one that changes nothing. */
  readonly isTimed?: true;
  /** `value` without what stays in memory. */
  storable?(value: unknown, key: DeclaredKey): unknown;
  /** The same for a patch whose path starts below the key. It may leave nothing. */
  storablePatch?<S extends Segment>(patch: Patch<S>, key: DeclaredKey): Patch<S> | undefined;
  /** A stored value, with the parts of `memory` that are never stored. */
  withUnstored?(value: unknown, memory: unknown, key: DeclaredKey): unknown;

  /** Set where the option gives keys logs of this page's own. */
  readonly privateLogs?: {
    /** What their names start with. While that is not known, their keys wait for a `reload`. */
    prefix(): string | undefined;
    /** The options that a key with such a log was declared with. */
    readonly options: Pick<PersistOptions, 'scope'>;
  };

  // What happens to a key.

  /** It has come into use, and its first load has begun. */
  onOpen?(key: KeyInUse): void;
  onUse?(key: KeyInUse, reason: 'operation' | 'subscription' | 'peek'): void;
  /** A write has run on it. */
  onWrite?(key: KeyInUse): void;
  /** It may have loaded, failed, changed or been saved. */
  onRefresh?(key: KeyInUse): void;
  /** Whether it must not be evicted. */
  holds?(key: KeyInUse): boolean;
  /** Its value is about to leave memory. */
  onEvict?(key: KeyInUse): void;

  // What happens to the store. These are called for every option.

  onRedeclare?(key: KeyInUse, before: Declaration): void;
  /** What a view shows at `path` in place of memory, if anything. */
  peek?(path: Segments): { value: unknown } | undefined;
  /** Another tab has written these keys; `undefined` stands for all. */
  onMessage?(names: readonly string[] | undefined): void;
  onErase?(family: string): void;
  /** The page is being left, or is back from the back/forward cache. */
  onAway?(isAway: boolean): void;
  onClose?(): void;
}
