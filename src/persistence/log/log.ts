import { applyAll } from '../../tree/apply.js';
import { copyOut } from '../../tree/copy.js';
import { equal } from '../../tree/equal.js';
import { hasUnusualLeaves } from '../../tree/leaves.js';
import { freeze } from '../../tree/nodes.js';
import type { ExactPatch, Patch } from '../../tree/patch.js';
import { CONFLICT, type DatabaseTransaction } from '../database/transaction.js';
import { withCheckedLeaves } from './checked-leaves.js';
import { isSameDatabase, readEpoch, wasCleared } from './epoch.js';
import {
  checkRecord,
  damaged,
  encodePatch,
  rangeOf,
  rangesAround,
  stamp,
  UNLOAD,
  type Links,
  type LogName,
  type LogRecord,
  type PatchRecord,
  type RecordKey,
} from './format.js';
import { linkedBetween, nextLinks } from './links.js';
import { replayUnloadRecords, type Advance, type Reading } from './replay.js';
import { weigh, weighPatches } from './weigh.js';

/** Records as read from disk: all of a log, or those behind the last one that was known. */
export interface Fetched {
  readonly keys: RecordKey[];
  readonly records: unknown[];
  readonly isWhole: boolean;
  readonly epoch?: string;
}

/** What a read found: patches on the known value, another value, or a wiped database. */
export type LogChange = ExactPatch[] | 'replaced' | 'wiped';

/** One commit's change to a log. */
export interface Append {
  /** What `patches` apply to. Anything but the log's own value is stored as a snapshot. */
  readonly base: unknown;
  readonly patches: readonly ExactPatch[];
  readonly version: number;
  readonly time: number;
  /** The other keys that the batches among the patches write. */
  readonly linked: string[];
  /** After a failure: write as little as possible, or write the value afresh. */
  readonly prefer?: 'lighter' | 'snapshot';
}

/** This page's knowledge of one key's records on disk. */
export class Log {
  /** What the numbered records add up to. Its unfrozen nodes are the log's own. */
  value: unknown;
  /** The version of the stored data, if there is any. */
  version: number | undefined;
  /** When the newest record was written. */
  time = 0;
  /** The database's epoch when the log was last read whole. */
  epoch: string | undefined;
  readonly name: LogName;
  readonly #key: string;
  /** True while what is on disk is to be overwritten unread. */
  #isDiscarded: boolean;
  #head: number | undefined;
  /** The head that the log had when the database was wiped, until it is stored again. */
  #wipedHead: number | undefined;
  /** The keys of the records from the head on. While disk has just these, nothing has changed. */
  #tail: RecordKey[] | undefined;
  #headTime = 0;
  #links: Links = {};
  /** The next commit moves these into a numbered record. */
  #unloadRecords: PatchRecord[] = [];
  #snapshotWeight = 0;
  #patchWeight = 0;

  constructor(key: string, name: LogName, isDiscarded = false) {
    this.#key = key;
    this.name = name;
    this.#isDiscarded = isDiscarded;
    if (isDiscarded) this.#tail = [];
  }

  get isRead(): boolean {
    return this.#tail !== undefined;
  }

  /** The number of the last numbered record. */
  get head(): number | undefined {
    return this.#head;
  }

  get hasUnloadRecords(): boolean {
    return this.#tail?.at(-1)?.[1] === UNLOAD;
  }

  /** What the numbered records hold, with the unload records applied. */
  fullValue(advance?: Advance): Reading {
    const numbered = { value: this.value, version: this.version, time: this.#headTime };
    return replayUnloadRecords(this.#key, numbered, this.#unloadRecords, advance);
  }

  /** Whether the log has not changed, given the keys of all the records that it has on disk. */
  isCurrent(keys: readonly RecordKey[]): boolean {
    const tail = this.#tail;
    return !!tail && !this.#isDiscarded && equal(keys.slice(-tail.length), tail);
  }

  /** The keys that were written in one batch with what `fetch` read, or nothing if unknown. */
  linkedKeys({ keys, records }: Fetched): readonly string[] | undefined {
    if (equal(keys, this.#tail)) return [];
    const seq = keys.at(-1)?.[1];
    return typeof seq === 'number'
      ? linkedBetween(this.#head, seq, Object(records.at(-1)))
      : undefined;
  }

  /** Whether `check` may replace `fetch`. WebKit must get a Blob with no request ahead of it. */
  get allowsOptimisticWrite(): boolean {
    return this.#head !== undefined && !this.hasUnloadRecords && !hasUnusualLeaves;
  }

  /**
   * Aborts the transaction unless disk has just the records that this page knows. IndexedDB commits
   * only after the page has seen every answer, so writes can be sent without waiting for this check.
   */
  check(transaction: DatabaseTransaction): void {
    // A check that cannot be read counts as a conflict, and the next try finds the cause.
    const conflict = (): boolean => transaction.abort(CONFLICT);
    this.#readKeys(transaction).then((keys) => equal(keys, this.#tail) || conflict(), conflict);
  }

  /** Whether `transaction` has added the record of patches that comes next in this log. */
  isContinuedBy(transaction: DatabaseTransaction): boolean {
    return this.allowsOptimisticWrite && 'patches' in Object(this.#nextIn(transaction)?.[1]);
  }

  /**
   * What `fetch` would give after a transaction that continues this log. The record is copied, as a
   * read would copy it: each loaded copy of the library guards only the leaves that it has frozen.
   */
  fetchFrom(transaction: DatabaseTransaction): Fetched {
    const [key, record] = this.#nextIn(transaction)!;
    return { keys: [key as RecordKey], records: [copyOut(record)], isWhole: false };
  }

  /**
   * Reads what this page has not seen. Where there is nothing, that costs one small request. With
   * `expectsNews`, the next records are asked for together with their keys, which saves a round trip.
   */
  async fetch(transaction: DatabaseTransaction, expectsNews = false): Promise<Fetched | undefined> {
    const { store } = transaction;
    const head = this.#head;
    if (this.#isDiscarded)
      return { keys: [], records: [], isWhole: true, epoch: await readEpoch(transaction) };
    if (head !== undefined) {
      const readNext = (upTo?: number): Promise<unknown[]> =>
        transaction.read(store.getAll(rangeOf(this.name, head + 1, upTo)));
      const [keys, next] = await Promise.all([
        this.#readKeys(transaction),
        expectsNews && readNext(head + 1),
      ]);
      if (equal(keys, this.#tail)) return undefined;
      const follows = keys.length && keys.every(([, seq], i) => seq === head + i);
      if (follows && !this.hasUnloadRecords) {
        const records = next && keys.length === 2 ? next : await readNext();
        return { keys: keys.slice(1), records, isWhole: false };
      }
      // The one record that is left has replaced all others, and may be too large to read twice.
      if (next && next.length && keys.length === 1)
        return { keys, records: next, isWhole: true, epoch: await readEpoch(transaction) };
    }
    const [keys, records, epoch] = await Promise.all([
      transaction.read(store.getAllKeys(rangeOf(this.name))),
      transaction.read(store.getAll(rangeOf(this.name))),
      readEpoch(transaction),
    ]);
    return { keys: keys as RecordKey[], records, isWhole: true, epoch };
  }

  /** Takes in what `fetch` read. If that throws, this log must not be used again. */
  apply({ keys, records, isWhole, epoch }: Fetched): LogChange | undefined {
    let change: LogChange = [];
    if (isWhole) {
      const isCleared = !this.#isDiscarded && wasCleared(this.epoch, epoch);
      const isGone = this.#head !== undefined && !keys.length && !isCleared;
      change = isGone && !isSameDatabase(this.epoch, epoch) ? 'wiped' : 'replaced';
      this.epoch = epoch;
      if (equal(keys, this.#tail) && !isCleared) return undefined;
      const head = this.#head;
      this.#startOver();
      if (change === 'wiped') this.#wipedHead = head;
    }
    keys.forEach((key, i) => {
      const patches = this.#applyRecord(key, records[i]);
      if (!patches) change = 'replaced';
      else if (Array.isArray(change)) for (const patch of patches) change.push(patch);
    });
    return change;
  }

  /** Plans a commit. Call what it returns once the transaction has committed. */
  append(
    transaction: DatabaseTransaction,
    { base, patches, version, time, linked, prefer }: Append,
  ): () => void {
    const { hasUnloadRecords } = this;
    const isCurrent = base === this.value && (this.version ?? version) === version;
    const isUnchanged = isCurrent && !patches.length && !hasUnloadRecords && !this.#isDiscarded;
    if (isUnchanged && (time === this.time || base === undefined)) return () => {};

    // A new log starts at a random number, so that a tab which knew a deleted log of this key can
    // never mistake the new log's records for its own.
    const seq = (this.#head ?? this.#firstNumber(patches)) + 1;
    // An unload record does not say which keys its batches wrote.
    const links = hasUnloadRecords ? {} : nextLinks(this.#links, this.#head, linked);
    const replacesAll = patches.some(({ op, path }) => op === 'set' && !path.length);
    if (isCurrent && this.#head !== undefined && !replacesAll && prefer !== 'snapshot') {
      const weight = weighPatches(patches);
      const room = this.#snapshotWeight - (prefer === 'lighter' ? 0 : this.#patchWeight);
      if (weight <= room) {
        const record = {
          ...stamp(version, weight, time),
          ...links,
          patches: patches.map((p) => encodePatch(p, false)),
        };
        transaction.plan(
          [[this.name, seq], hasUnusualLeaves ? withCheckedLeaves(record) : record],
          hasUnloadRecords ? [rangeOf(this.name, seq + 1)] : [],
        );
        return () => this.#advance(seq, { ...record, patches: patches as Patch[] });
      }
    }

    // Until the commit, the log's value must stay as it is.
    const value = applyAll(freeze(base), patches);
    const record = { ...stamp(version, weigh(value), time), ...links, value };
    // Chromium stores and loads frozen nodes so slowly that an unfrozen copy saves time.
    const thawed = withCheckedLeaves(record);
    // Deleting a range is slow, so none is deleted that is known to be empty.
    const [before, behind] = rangesAround(this.name, seq);
    const deletions = this.#isDiscarded || this.#head !== undefined ? [before] : [];
    if (this.#isDiscarded || hasUnloadRecords) deletions.push(behind);
    transaction.plan(value === undefined ? undefined : [[this.name, seq], thawed], deletions);
    return () => {
      this.#startOver();
      if (value !== undefined) this.#advance(seq, record);
    };
  }

  /** A wiped value that is stored again stays near its old numbers, by which a companion log knows it. */
  #firstNumber(patches: readonly ExactPatch[]): number {
    const isErased = patches.some((p) => p.op === 'set' && !p.path.length && p.value === undefined);
    if (this.#wipedHead === undefined || isErased) return Math.floor(Math.random() * 2 ** 48);
    return this.#wipedHead + Math.floor((1 + Math.random()) * 2 ** 25);
  }

  #nextIn({ added }: DatabaseTransaction): [IDBValidKey, unknown] | undefined {
    return added.find(([key]) => equal(key, [this.name, this.#head! + 1]));
  }

  /** The keys of the records from the head on. */
  #readKeys(transaction: DatabaseTransaction): Promise<RecordKey[]> {
    const request = transaction.store.getAllKeys(rangeOf(this.name, this.#head));
    return transaction.read(request) as Promise<RecordKey[]>;
  }

  #startOver(): void {
    this.value = this.version = this.#head = this.#wipedHead = undefined;
    this.time = this.#headTime = 0;
    this.#links = {};
    this.#unloadRecords = [];
    this.#tail = [];
    this.#isDiscarded = false;
  }

  /** Takes in one record. Gives its patches, where they say all that it changed. */
  #applyRecord(key: RecordKey, stored: unknown): ExactPatch[] | undefined {
    const record = checkRecord(this.#key, stored);
    const [, seq] = key;
    if (seq === UNLOAD && 'patches' in record) {
      this.version ??= record.version;
      this.#unloadRecords.push(record);
      this.time = Math.max(this.time, record.time);
      this.#tail!.push(key);
      return undefined;
    }
    if (typeof seq !== 'number' || ('patches' in record && seq !== this.#head! + 1)) {
      throw damaged(this.#key, 'a record is missing');
    }
    try {
      this.#advance(seq, record);
    } catch (error) {
      throw damaged(this.#key, error);
    }
    return 'patches' in record ? (record.patches as ExactPatch[]) : undefined;
  }

  #advance(seq: number, record: LogRecord): void {
    if ('patches' in record) {
      this.value = applyAll(this.value, record.patches as ExactPatch[]);
      this.#patchWeight += record.weight;
    } else {
      this.value = record.value;
      this.#snapshotWeight = record.weight;
      this.#patchWeight = 0;
    }
    this.version = record.version;
    this.time = this.#headTime = record.time;
    const { linked, linkedSince } = record;
    this.#links = Array.isArray(linked) ? { linked, linkedSince } : {};
    this.#unloadRecords = [];
    this.#head = seq;
    this.#tail = [[this.name, seq]];
  }
}
