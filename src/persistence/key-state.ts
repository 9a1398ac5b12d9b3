import type { StateError } from '../errors.js';
import { diff } from '../tree/diff.js';
import type { ExactPatch } from '../tree/patch.js';
import { KeyWithOptions } from './key-options.js';
import type { LogName } from './log/format.js';
import { Log, type Append } from './log/log.js';
import type { KeyInUse } from './option.js';
import { TRANSITIONS, type KeyEvent, type StateName } from './transitions.js';

/** A value that the numbered records should hold and do not. The next commit stores it. */
interface Repair {
  readonly value: unknown;
  /** The patches from the log's value to this one. Without them, a snapshot replaces the log. */
  readonly patches?: ExactPatch[];
  /** The database was wiped, and this is the only copy. It waits for a retry. */
  readonly isWipe?: true;
}

/** One persisted key that is in use. Its value in memory is `base` plus its pending operations. */
export class PersistedKey extends KeyWithOptions implements KeyInUse {
  /** What memory held when the key was declared. It is stored if disk turns out to have nothing. */
  fallback: unknown;
  /** When any tab last wrote the key. */
  writtenAt = 0;
  #state: StateName = 'loading';
  #error: StateError | undefined;
  #log = new Log(this.name, this.name);
  #repair: Repair | undefined;
  #postdated: { time: number; seenAt: number } | undefined;
  #pending = 0;
  /** Whether a pending operation changes the stored value, as far as this tab knows it. */
  #hasChanges = false;
  #lostConnectionSinceRead = false;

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

  /** Call at once for a key that was evicted before. Its subscribers are not told of its load. */
  markEvictedBefore(): void {
    this.#state = 'reloading';
  }

  /** The key is to be read afresh: its options have changed, an option asks for it, or it had failed. */
  load(): void {
    this.#on('load');
  }

  /**
   * The load has to wait: the name of a private log may not be known yet, and a leaving page must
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

  /** The log has new records. Works out `base` from them, and says whether an option dropped it. */
  read(): boolean {
    const { log } = this;
    // With no failed write left, an old error must not hold back a repair that this read brings up.
    if (this.isIdle) this.#on('saved');
    const { value: stored, version } = log.fullValue((reading, to) => {
      const advanced = this.advance(reading, to);
      return advanced.isDropped ? { ...advanced, value: this.defaults } : advanced;
    });
    const { value, isDropped } = this.current({ value: stored, version, time: this.#logTime() });
    // A time from a clock that was set ahead is stored anew, or the value would never grow old.
    const isPostdated = this.isTimed && log.time !== this.#logTime();

    if (!Object.is(value, stored) || this.needsMigration) this.#repair = { value };
    else if (!log.hasUnloadRecords && !isPostdated) this.#repair = undefined;
    else this.#repair = { value, patches: diff(log.value, value) };
    this.writtenAt = Math.max(this.writtenAt, this.#logTime());
    this.#on('read');
    return !!isDropped;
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

  get logName(): LogName {
    return this.#log.name;
  }

  get hasLogName(): boolean {
    return !this.isPrivate || this.#log.name !== this.name;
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

  get isSound(): boolean {
    return this.isLoaded && !this.#error && !this.isWiped;
  }

  get matchesLog(): boolean {
    return this.hasBase && this.isIdle;
  }

  get hasBase(): boolean {
    return this.isLoaded && this.#log.isRead;
  }

  /** Whether its log can be taken for current without a read. */
  get allowsOptimisticWrite(): boolean {
    const isPlain = this.#state === 'ready' && !this.#repair && !this.mayBeWiped;
    return isPlain && this.#log.allowsOptimisticWrite;
  }

  get needsRepair(): boolean {
    return this.#repair !== undefined;
  }

  /** How many operations on the key are in the backlog, be they only waiting to be checked. */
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

  /** What a commit must add to the log so that it holds `base` with `patches` on top. */
  toAppend(patches: ExactPatch[], renews: boolean): Omit<Append, 'linked'> {
    const repair = this.#repair;
    // The pending patches may still hold a refused value that has since been overwritten. So a
    // retry writes a snapshot or, after a quota error, whichever of the two is smaller.
    const prefer = this.#error && (this.#error.code === 'quota' ? 'lighter' : 'snapshot');
    const { version } = this.declaration;
    // A repair alone is no write, and must not make the value younger.
    const time = (!patches.length && !renews && this.#logTime()) || Date.now();
    const base = repair?.patches ? this.#log.value : this.base;
    return { base, patches: repair?.patches?.concat(patches) ?? patches, version, time, prefer };
  }
}
