import type { StateError } from '../errors.js';
import { diff } from '../tree/diff.js';
import { equal } from '../tree/equal.js';
import { freeze } from '../tree/nodes.js';
import type { ExactPatch } from '../tree/patch.js';
import type { Declaration } from './options/declarations.js';
import { withoutExcluded } from './options/exclude.js';
import { applyPartingPatch } from './fold.js';
import { damaged, type LogName } from './log/format.js';
import { Log, type Append } from './log/log.js';
import { migrate } from './options/migrate.js';

/** Where the value that a page should start from is not what the numbered records hold. */
interface Repair {
  readonly value: unknown;
  /** The way there from the log's value. Without one, the old records must not stay. */
  readonly patches?: ExactPatch[];
}

/** One persisted key that is in use. Its value in memory is `base` plus its pending writes. */
export class Entry {
  readonly key: string;
  declaration: Declaration;
  log: Log;
  state: 'loading' | 'ready' | 'failed' | 'retired' = 'loading';
  /** Why it failed to load or, while it is ready, to save. */
  error: StateError | undefined;
  /** How many operations on it have not reached disk. */
  pending = 0;
  repair: Repair | undefined;
  /** The database was wiped, and `repair` holds the only copy of the value. */
  isWiped = false;
  /** The connection has been lost since its log was last read, as it is by a wipe. */
  mayBeWiped = false;
  /** What its load brings back only is what an eviction took. */
  isReload = false;
  /** What memory held when the key was declared: it is stored if nothing else is. */
  fallback: unknown;
  /** When it was last written, by any tab. */
  writtenAt = 0;
  expiryTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(key: string, declaration: Declaration, name: LogName) {
    this.key = key;
    this.declaration = declaration;
    this.log = new Log(key, name);
  }

  get base(): unknown {
    return (this.repair ?? this.log).value;
  }

  get hasBase(): boolean {
    return this.state === 'ready' && this.log.isRead;
  }

  /** Whether disk is worth reading for it. */
  get isLive(): boolean {
    return this.state === 'loading' || this.state === 'ready';
  }

  get isSaved(): boolean {
    return !this.pending && !this.repair;
  }

  /** Saving it failed, or nobody asked for it: only a write or `flush` tries. */
  get isStuck(): boolean {
    return this.state === 'ready' && (this.isWiped || this.error !== undefined);
  }

  get needsMigration(): boolean {
    return (this.log.version ?? Infinity) < this.declaration.version;
  }

  hasExpired(writtenAt: number): boolean {
    return writtenAt > 0 && Date.now() - writtenAt >= (this.declaration.ttl ?? Infinity);
  }

  /** Drops what is known of the log, so that the next read takes in all of it. */
  forget(name = this.log.name): void {
    this.log = new Log(this.key, name);
    this.repair = undefined;
    this.isWiped = false;
  }

  /** Gives up on what is stored and could not be loaded: the next commit overwrites it unread. */
  discard(): void {
    this.log = new Log(this.key, this.log.name, true);
    this.state = 'ready';
    this.error = this.fallback = undefined;
  }

  /** Ends its use. A read that is under way for it will be ignored. */
  retire(): void {
    clearTimeout(this.expiryTimer);
    this.forget();
    this.state = 'retired';
  }

  /** Call when a commit has made the log hold `base`. */
  markStored(): void {
    this.repair = this.error = undefined;
    this.isWiped = false;
    this.writtenAt = Math.max(this.writtenAt, this.log.time);
  }

  /**
   * Works out `base` from a log that has news: parting records, expiry, migration, exclusion.
   * Says whether the value has expired, which one that equals its `defaults` never does.
   */
  settle(defaults?: unknown): boolean {
    const { key, log, declaration } = this;
    let folded = log.value;
    try {
      if (log.hasPartings) folded = freeze(log.partings.reduce(applyPartingPatch, freeze(folded)));
    } catch (error) {
      throw damaged(key, error);
    }
    const hasExpired =
      this.hasExpired(log.time) && !equal(folded, withoutExcluded(defaults, declaration.exclude));
    const kept = hasExpired ? undefined : folded;
    const migrated = migrate(key, kept, log.version ?? declaration.version, declaration);
    const value = withoutExcluded(migrated, declaration.exclude);

    if (!Object.is(value, folded) || this.needsMigration) this.repair = { value };
    else this.repair = log.hasPartings ? { value, patches: diff(log.value, value) } : undefined;
    this.isWiped = false;
    this.writtenAt = Math.max(this.writtenAt, log.time);
    return hasExpired;
  }

  /** What a commit must add to the log so that it holds `base` with `patches` on top. */
  toAppend(patches: ExactPatch[]): Append {
    const { repair, error } = this;
    // A patch that the browser refused to store may have been overwritten since.
    const prefer = error && (error.code === 'quota' ? 'lighter' : 'snapshot');
    const { version } = this.declaration;
    // A repair alone is no write, and must not put off the expiry.
    const time = (!patches.length && this.log.time) || Date.now();
    const base = repair?.patches ? this.log.value : this.base;
    return { base, patches: repair?.patches?.concat(patches) ?? patches, version, time, prefer };
  }
}
