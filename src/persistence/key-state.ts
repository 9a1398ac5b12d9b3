import type { StateError } from '../errors.js';
import type { Declaration } from '../store/persist-options.js';
import { diff } from '../tree/diff.js';
import { equal } from '../tree/equal.js';
import type { ExactPatch } from '../tree/patch.js';
import type { LogName } from './log/format.js';
import { Log, type Append } from './log/log.js';
import { withoutExcluded } from './options/exclude.js';
import { migrate } from './options/migrate.js';

/**
 * Every state of a persisted key, with the events that it reacts to and the state that each leads
 * to. A state ignores all other events.
 */
const TRANSITIONS = {
  /** Operations wait for the value to be read. */
  loading: { load: 'loading', read: 'ready', readFailed: 'failed', noDatabase: 'memory-only' },
  /** As `loading`, but after an eviction, so subscribers are not told of the value. */
  reloading: { load: 'loading', read: 'ready', readFailed: 'failed', noDatabase: 'memory-only' },
  /** Operations run at once, and commits store their patches. */
  ready: { load: 'loading', readFailed: 'failed', saveFailed: 'save-failed', evict: 'evicted' },
  /** As `ready`, but the last commit failed. Only a write or `flush()` tries it again. */
  'save-failed': {
    load: 'loading',
    readFailed: 'failed',
    saveFailed: 'save-failed',
    saved: 'ready',
  },
  /** The stored value cannot be read. An operation loads it again, and `clear(key)` discards it. */
  failed: { load: 'loading', readFailed: 'failed', discard: 'ready' },
  /** There is no IndexedDB. Operations run at once, and nothing is stored or evicted. */
  'memory-only': { load: 'loading' },
  /** It has left the cache. The next use of the key makes a new `PersistedKey`. */
  evicted: {},
} as const;

type StateName = keyof typeof TRANSITIONS;
type KeyEvent = { [State in StateName]: keyof (typeof TRANSITIONS)[State] }[StateName];

/** A value that the numbered records should hold and do not. The next commit stores it. */
interface Repair {
  readonly value: unknown;
  /** The patches from the log's value to this one. Without them, a snapshot replaces the log. */
  readonly patches?: ExactPatch[];
  /** The database was wiped, and this is the only copy. It waits for a write or `flush()`. */
  readonly isWipe?: true;
}

/** One persisted key that is in use. Its value in memory is `base` plus its pending operations. */
export class PersistedKey {
  readonly name: string;
  declaration: Declaration;
  /** How many operations on the key are in the outbox. */
  pending = 0;
  /** What memory held when the key was declared. It is stored if disk turns out to have nothing. */
  fallback: unknown;
  /** When any tab last wrote the key. */
  writtenAt = 0;
  #state: StateName;
  #error: StateError | undefined;
  #log: Log;
  #repair: Repair | undefined;
  #lostConnectionSinceRead = false;

  constructor(name: string, declaration: Declaration, wasEvicted: boolean) {
    this.name = name;
    this.declaration = declaration;
    this.#log = new Log(name, name);
    this.#state = wasEvicted ? 'reloading' : 'loading';
  }

  /** Takes the transition for `event`, and says whether there was one. */
  #on(event: KeyEvent, error?: StateError): boolean {
    const transitions: Partial<Record<KeyEvent, StateName>> = TRANSITIONS[this.#state];
    if (!transitions[event]) return false;
    this.#state = transitions[event];
    this.#error = error;
    return true;
  }

  // Events

  /** The key is to be read afresh: its options have changed, it has expired, or it had failed. */
  load(): void {
    this.#on('load');
  }

  noDatabase(): void {
    this.#on('noDatabase');
  }

  /**
   * The log has new records. Works out `base` from them: unload records, expiry, migration and
   * exclusion. Says whether the value has expired, which one that equals `defaults` never does.
   */
  read(defaults: unknown): boolean {
    const { name, log, declaration } = this;
    const stored = log.fullValue();
    const hasExpired =
      this.hasExpired(log.time) && !equal(stored, withoutExcluded(defaults, declaration.exclude));
    const kept = hasExpired ? undefined : stored;
    const migrated = migrate(name, kept, log.version ?? declaration.version, declaration);
    const value = withoutExcluded(migrated, declaration.exclude);

    if (!Object.is(value, stored) || this.needsMigration) this.#repair = { value };
    else if (log.hasUnloadRecords) this.#repair = { value, patches: diff(log.value, value) };
    else this.#repair = undefined;
    this.writtenAt = Math.max(this.writtenAt, log.time);
    this.#on('read');
    return hasExpired;
  }

  readFailed(error: StateError): void {
    if (this.#on('readFailed', error)) this.forgetLog();
  }

  /** The database has been wiped, and `base` is what it held. */
  wiped(base: unknown): void {
    this.#repair = { value: base, isWipe: true };
  }

  /** A wipe takes the connection away too, so until the next read there may have been one. */
  setConnectionLost(isLost: boolean): void {
    this.#lostConnectionSinceRead = isLost;
  }

  /** Gives up on a stored value that cannot be read. The next commit overwrites it unread. */
  discard(): void {
    if (!this.#on('discard')) return;
    this.#log = new Log(this.name, this.#log.name, true);
    this.fallback = undefined;
  }

  /** Disk holds `base`, and no write that has failed is pending any more. */
  saved(): void {
    this.#repair = undefined;
    this.writtenAt = Math.max(this.writtenAt, this.#log.time);
    this.#on('saved');
  }

  saveFailed(error: StateError): void {
    this.#on('saveFailed', error);
  }

  evict(): void {
    if (this.#on('evict')) this.forgetLog();
  }

  /** Makes the next read take in the whole log. A read that is under way will be ignored. */
  forgetLog(name: LogName = this.#log.name): void {
    this.#log = new Log(this.name, name);
    this.#repair = undefined;
  }

  // Queries

  get state(): StateName {
    return this.#state;
  }

  /** Why the key is `failed` or `save-failed`. */
  get error(): StateError | undefined {
    return this.#error;
  }

  get log(): Log {
    return this.#log;
  }

  /** The stored value, as this page should see it. */
  get base(): unknown {
    return (this.#repair ?? this.#log).value;
  }

  get isLoading(): boolean {
    return this.#state === 'loading' || this.#state === 'reloading';
  }

  get isLoaded(): boolean {
    return this.#state === 'ready' || this.#state === 'save-failed';
  }

  /** Whether operations can run on it. */
  get isReady(): boolean {
    return this.isLoaded || this.#state === 'memory-only';
  }

  get hasBase(): boolean {
    return this.isLoaded && this.#log.isRead;
  }

  get needsRepair(): boolean {
    return this.#repair !== undefined;
  }

  get isSaved(): boolean {
    return !this.pending && !this.#repair;
  }

  get isWiped(): boolean {
    return !!this.#repair?.isWipe;
  }

  get mayBeWiped(): boolean {
    return this.isWiped || this.#lostConnectionSinceRead;
  }

  /** Whether only a write or `flush()` may start its next commit. */
  get awaitsRetry(): boolean {
    return this.#state === 'save-failed' || (this.isLoaded && this.isWiped);
  }

  get needsMigration(): boolean {
    return (this.#log.version ?? Infinity) < this.declaration.version;
  }

  get needsWriting(): boolean {
    return (this.isLoading || this.isLoaded) && (!this.isSaved || this.needsMigration);
  }

  hasExpired(writtenAt: number): boolean {
    return writtenAt > 0 && Date.now() - writtenAt >= (this.declaration.ttl ?? Infinity);
  }

  /** What a commit must add to the log so that it holds `base` with `patches` on top. */
  toAppend(patches: ExactPatch[]): Append {
    const repair = this.#repair;
    // The value that the browser refused may have been overwritten since, but its patch has not.
    const prefer = this.#error && (this.#error.code === 'quota' ? 'lighter' : 'snapshot');
    const { version } = this.declaration;
    // A repair alone is no write, and must not put off the expiry.
    const time = (!patches.length && this.#log.time) || Date.now();
    const base = repair?.patches ? this.#log.value : this.base;
    return { base, patches: repair?.patches?.concat(patches) ?? patches, version, time, prefer };
  }
}
