import { storageError } from '../database/connection.js';
import type { Entry } from '../key-state.js';
import { damaged } from '../log/format.js';
import type { Host } from '../host.js';
import { Intake } from './apply-reads.js';
import type { Fetched, Log } from '../log/log.js';
import { patchesByEntry, type Outbox, type Write } from './outbox.js';
import type { Visit } from '../database/transaction.js';

/** What one entry's log had in store: records, nothing new, or an error of its own. */
interface Reading {
  readonly entry: Entry;
  readonly log: Log;
  readonly fetched?: Fetched;
  readonly error?: unknown;
}

async function readEntry(entry: Entry, visit: Visit): Promise<Reading> {
  const { log } = entry;
  try {
    return { entry, log, fetched: await log.fetch(visit) };
  } catch (error) {
    // Chromium keeps large values in files, and says this when one has gone missing.
    if ((error as Error | null)?.name !== 'NotReadableError') throw error;
    return { entry, log, error };
  }
}

/**
 * One transaction: read what other tabs have stored, run the pending writes again on top of that,
 * and store them. IndexedDB lets one writer in at a time and in turn, so no tab's write is based on
 * a stale value, none has to retry, and none starves.
 */
export class Round {
  /** The keys whose state it may have changed. */
  readonly touched: Set<Entry>;
  /** The keys that it wrote. */
  written: Entry[] = [];
  readonly #entries: readonly Entry[];
  readonly #host: Host;
  readonly #outbox: Outbox;
  /** The writes that a failure concerns. Those made later get a round of their own. */
  readonly #tried: Set<Write>;
  #writes: Write[] = [];
  #confirmations: (() => void)[] = [];

  constructor(entries: readonly Entry[], host: Host, outbox: Outbox) {
    this.touched = new Set(entries);
    this.#entries = entries;
    this.#host = host;
    this.#outbox = outbox;
    this.#tried = new Set(outbox.writes);
  }

  /**
   * The work of the transaction. `others` gives all entries that are in use, and `taken` hears of
   * those that were read as soon as memory has them.
   */
  async run(
    visit: Visit,
    others: () => Iterable<Entry>,
    taken: (entries: Iterable<Entry>) => void,
  ): Promise<void> {
    // A page that leaves before the next try must take the writes along.
    visit.onFailure = (cause) => this.#unsend(cause);
    const read = (entries: Entry[]): Promise<Reading[]> =>
      Promise.all(entries.map((entry) => readEntry(entry, visit)));
    const readings = await read(this.#entries.filter((entry) => entry.isLive));
    // Another tab's batch may reach further than these keys, and must not be seen in halves.
    if (readings.some(({ entry, fetched }) => entry.state === 'ready' && fetched)) {
      const own = new Set(this.#entries);
      readings.push(
        ...(await read([...others()].filter((e) => e.state === 'ready' && !own.has(e)))),
      );
    }

    const canWrite = visit.store.transaction.mode === 'readwrite';
    this.#host.hold(() => {
      const intake = new Intake(this.#host, this.#outbox);
      for (const { entry, log, fetched, error } of readings) {
        // Meanwhile it may have been declared anew, or evicted.
        if (entry.log !== log) continue;
        this.touched.add(entry);
        if (error) intake.fail(entry, damaged(entry.key, error));
        else intake.take(entry, fetched, canWrite);
      }
      intake.apply();
      // What waited for a load runs in the same step, so that nobody sees the key without it.
      taken(this.touched);
      if (canWrite) this.#plan(visit);
    });
    await visit.write();
  }

  /** Call when the transaction has committed. */
  confirm(): void {
    for (const confirm of this.#confirmations) confirm();
    for (const write of this.#writes) this.#outbox.finish(write);
    // The write that could not be saved may have been taken back since.
    for (const entry of this.touched) if (entry.hasBase && entry.isSaved) entry.error = undefined;
  }

  /** Call when it has failed, and will not be tried again until the next write or flush. */
  abandon(cause: unknown, wasWriting: boolean): void {
    const intake = new Intake(this.#host, this.#outbox);
    for (const entry of this.#entries) {
      const error = storageError(entry.key, cause);
      if (entry.state === 'loading') intake.fail(entry, error);
      else if (wasWriting && !entry.isSaved) entry.error = error;
      if (entry.state === 'ready' && !entry.pending) this.#host.report(error);
    }
    intake.apply();
    if (!wasWriting) return;
    for (const write of this.#outbox.within(this.#entries)) {
      if (this.#tried.has(write)) this.#outbox.fail(write);
    }
  }

  #plan(visit: Visit): void {
    const entries = this.#entries.filter((entry) => entry.hasBase);
    this.#writes = this.#outbox.within(entries);
    for (const write of this.#writes) this.#tried.add(write);
    const patches = patchesByEntry(this.#writes, (part) => part.storable(part.patches));
    this.written = entries.filter((entry) => patches.has(entry) || entry.repair);
    this.#confirmations = this.written.map((entry) => {
      const { log } = entry;
      const confirm = log.append(visit, entry.toAppend(patches.get(entry) ?? []));
      return () => {
        confirm();
        if (entry.log === log) entry.markStored();
      };
    });
    for (const write of this.#writes) write.isSent = true;
  }

  #unsend(cause: unknown): void {
    this.#outbox.unsend(this.#writes, cause);
    this.#writes = [];
    this.#confirmations = [];
    this.written = [];
  }
}
