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
  /** Operations wait, and the log must not be read yet: see `postpone`. */
  postponed: { load: 'loading', noDatabase: 'no-database' },
  /** Operations wait for the value to be read. */
  loading: {
    load: 'loading',
    postpone: 'postponed',
    read: 'ready',
    readFailed: 'failed',
    noDatabase: 'no-database',
  },
  /** As `loading`, but after an eviction, so subscribers are not told of the value. */
  reloading: {
    load: 'loading',
    postpone: 'postponed',
    read: 'ready',
    readFailed: 'failed',
    noDatabase: 'no-database',
  },
  /** Operations run at once, and commits store their patches. */
  ready: { load: 'loading', readFailed: 'failed', saveFailed: 'save-failed', evict: 'evicted' },
  /** As `ready`, but the last commit failed. It waits for a retry: see `awaitsRetry`. */
  'save-failed': {
    load: 'loading',
    readFailed: 'failed',
    saveFailed: 'save-failed',
    saved: 'ready',
  },
  /** The stored value cannot be read. An operation loads it again, and `clear(key)` discards it. */
  failed: { load: 'loading', readFailed: 'failed', discard: 'ready' },
  /** There is no IndexedDB. Operations run at once, and nothing is stored or evicted. */
  'no-database': { load: 'loading' },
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
  /** The database was wiped, and this is the only copy. It waits for a retry. */
  readonly isWipe?: true;
}

/** One persisted key that is in use. Its value in memory is `base` plus its pending operations. */
export class PersistedKey {
  readonly name: string;
  declaration: Declaration;
  /** What memory held when the key was declared. It is stored if disk turns out to have nothing. */
  fallback: unknown;
  /** When any tab last wrote the key. */
  writtenAt = 0;
  #state: StateName;
  #error: StateError | undefined;
  #log: Log;
  #repair: Repair | undefined;
  #postdated: { time: number; seenAt: number } | undefined;
  #pending = 0;
  /** Whether a pending operation changes the stored value, as far as this tab knows it. */
  #hasChanges = false;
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

  /** When the log was written. A time from a clock that was ahead counts from its first reading. */
  #logTime(): number {
    const { time } = this.#log;
    if (time === this.#postdated?.time) return this.#postdated.seenAt;
    if (time <= Date.now()) return time;
    return (this.#postdated = { time, seenAt: Date.now() }).seenAt;
  }

  // Events

  /** The key is to be read afresh: its options have changed, it has expired, or it had failed. */
  load(): void {
    this.#on('load');
  }

  /**
   * The load has to wait: a prerendered page does not know its tab yet, and a leaving page must
   * first learn whether the writes that it has sent for the key were stored.
   */
  postpone(): void {
    this.#on('load');
    this.#on('postpone');
    this.forgetLog();
  }

  addPending(): void {
    this.#pending++;
  }

  /** A pending operation has turned out to change the stored value. */
  changed(): void {
    this.#hasChanges = true;
  }

  removePending(): void {
    if (!--this.#pending) this.#hasChanges = false;
  }

  noDatabase(): void {
    this.#on('noDatabase');
  }

  /**
   * The log has new records. Works out `base` from them: unload records, expiry, migration and
   * exclusion. Says whether the value has expired. A value that equals its defaults never expires.
   */
  read(getDefaults: () => unknown): boolean {
    const { name, log, declaration } = this;
    const { ttl, exclude } = declaration;
    // With no failed write left, an old error must not hold back a repair that this read brings up.
    if (this.isIdle) this.#on('saved');
    const defaults = ttl && withoutExcluded(getDefaults(), exclude);
    const upgrade = (value: unknown, from: number, version: number): unknown =>
      migrate(name, value, from, { ...declaration, version });
    const [stored, version = declaration.version] = log.fullValue({ ttl, defaults, upgrade });
    const hasExpired = this.hasExpired(this.#logTime()) && !equal(stored, defaults);
    const migrated = upgrade(hasExpired ? undefined : stored, version, declaration.version);
    const value = withoutExcluded(migrated, exclude);
    // A time from a clock that was set ahead is stored anew, or the value would not expire.
    const isPostdated = ttl && log.time !== this.#logTime();

    if (!Object.is(value, stored) || this.needsMigration) this.#repair = { value };
    else if (!log.hasUnloadRecords && !isPostdated) this.#repair = undefined;
    else this.#repair = { value, patches: diff(log.value, value) };
    this.writtenAt = Math.max(this.writtenAt, this.#logTime());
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

  /** A lost connection may mean that the database was deleted. Only the next read can tell. */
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
    this.writtenAt = Math.max(this.writtenAt, this.#logTime());
    this.#on('saved');
  }

  saveFailed(error: StateError): void {
    this.#on('saveFailed', error);
    if (this.#pending) this.changed();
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

  /** False for a tab-scoped key until the page knows its tab. */
  get hasLogName(): boolean {
    return !this.declaration.scope || this.#log.name !== this.name;
  }

  get isLoading(): boolean {
    return this.#state === 'loading' || this.#state === 'reloading';
  }

  get isLoaded(): boolean {
    return this.#state === 'ready' || this.#state === 'save-failed';
  }

  /** Whether operations can run on it. */
  get isReady(): boolean {
    return this.isLoaded || this.#state === 'no-database';
  }

  get hasBase(): boolean {
    return this.isLoaded && this.#log.isRead;
  }

  /** Whether its log can be taken for current without a read. */
  get allowsWriteAhead(): boolean {
    const isPlain = this.#state === 'ready' && !this.#repair && !this.mayBeWiped;
    return isPlain && this.#log.allowsWriteAhead;
  }

  get needsRepair(): boolean {
    return this.#repair !== undefined;
  }

  /** How many operations on the key are in the outbox, be they only waiting to be checked. */
  get pending(): number {
    return this.#pending;
  }

  /** Whether the value in memory is that of the log, with nothing pending. */
  get isIdle(): boolean {
    return !this.#pending && !this.#repair;
  }

  get isSaved(): boolean {
    return !this.#hasChanges && !this.#repair;
  }

  get isWiped(): boolean {
    return !!this.#repair?.isWipe;
  }

  get mayBeWiped(): boolean {
    return this.isWiped || this.#lostConnectionSinceRead;
  }

  /** Whether its next commit waits for a retry: a write to any key, `flush()`, or the page's return. */
  get awaitsRetry(): boolean {
    return this.#state === 'save-failed' || (this.isLoaded && this.isWiped && !this.#pending);
  }

  get needsMigration(): boolean {
    return (this.#log.version ?? Infinity) < this.declaration.version;
  }

  get needsWriting(): boolean {
    return (this.isLoading || this.isLoaded) && (!this.isSaved || this.needsMigration);
  }

  get needsCommit(): boolean {
    return this.needsWriting || ((this.isLoading || this.isLoaded) && this.#pending > 0);
  }

  hasExpired(writtenAt: number): boolean {
    return writtenAt > 0 && Date.now() - writtenAt >= (this.declaration.ttl ?? Infinity);
  }

  /** What a commit must add to the log so that it holds `base` with `patches` on top. */
  toAppend(patches: ExactPatch[], renews: boolean): Omit<Append, 'linked'> {
    const repair = this.#repair;
    // The pending patches may still hold a refused value that has since been overwritten. So a
    // retry writes a snapshot or, after a quota error, whichever of the two is smaller.
    const prefer = this.#error && (this.#error.code === 'quota' ? 'lighter' : 'snapshot');
    const { version } = this.declaration;
    // A repair alone is no write, and must not put off the expiry.
    const time = (!patches.length && !renews && this.#logTime()) || Date.now();
    const base = repair?.patches ? this.#log.value : this.base;
    return { base, patches: repair?.patches?.concat(patches) ?? patches, version, time, prefer };
  }
}
