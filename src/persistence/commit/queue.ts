import type { Cache } from '../cache.js';
import type { Database } from '../database/connection.js';
import type { Entry } from '../key-state.js';
import type { Host } from '../host.js';
import { Outbox } from './outbox.js';
import { Round } from './cycle.js';

/** What the rest of persistence wants to hear of. */
export interface SyncEvents {
  /** These entries may have loaded, failed, changed or been saved. */
  touched: (entries: Iterable<Entry>) => void;
  written(entries: readonly Entry[]): void;
}

/**
 * Decides what goes into which transaction, and runs them one after another. A pass serves all that
 * was asked for before it began, so whatever is written during one commit shares the next.
 */
export class Sync {
  readonly outbox = new Outbox();
  /** From `pagehide` until the page is shown again. */
  isAway = false;
  /** How many errands are not done yet. */
  errands = 0;
  readonly #database: Database;
  readonly #cache: Cache;
  readonly #host: Host;
  readonly #events: SyncEvents;
  readonly #due = new Set<Entry>();
  #nextErrands: (() => Promise<void>)[] = [];
  #retriesStuck = false;
  #departures = 0;
  #lastPass = Promise.resolve();
  #nextPass: Promise<void> | undefined;

  constructor(database: Database, cache: Cache, host: Host, events: SyncEvents) {
    this.#database = database;
    this.#cache = cache;
    this.#host = host;
    this.#events = events;
  }

  /** Asks for entries to be read and, if they are unsaved, written. Resolves after that pass. */
  request(entries: Iterable<Entry>, retriesStuck = false): Promise<void> {
    for (const entry of entries) this.#due.add(entry);
    this.#retriesStuck ||= retriesStuck;
    return (this.#nextPass ??= this.#lastPass = this.#lastPass.then(() => this.#pass()));
  }

  /** Runs `errand` at the start of the next pass, ahead of any load that is asked for later. */
  runErrand<T>(errand: () => Promise<T>): Promise<T> {
    this.errands++;
    return new Promise((resolve, reject) => {
      const run = (): Promise<T> => errand().finally(() => this.errands--);
      this.#nextErrands.push(() => run().then(resolve, reject));
      void this.request([]);
    });
  }

  /** Stops writing, and aborts the transaction that is under way unless it is committing. */
  leave(): void {
    this.isAway = true;
    this.#departures++;
    this.#database.interrupt();
  }

  async #pass(): Promise<void> {
    this.#nextPass = undefined;
    const errands = this.#nextErrands.splice(0);
    const retries = this.#retriesStuck;
    const due = [...this.#due];
    this.#due.clear();
    this.#retriesStuck = false;
    if (retries) due.push(...[...this.#cache.entries.values()].filter((entry) => entry.isStuck));
    const wanted = due.filter((entry) => (this.isAway ? entry.state === 'loading' : entry.isLive));

    for (const errand of errands) await errand();
    const { healthy, stuck } = this.outbox.sort(new Set(wanted));
    if (healthy.length) await this.#round(healthy, true);
    for (const group of stuck) await this.#round([group], retries);
  }

  async #round(groups: Entry[][], mayWrite: boolean): Promise<void> {
    const entries = groups.flat();
    const wasWriting = mayWrite && !this.isAway && entries.some(needsWriting);
    const departures = this.#departures;
    const round = new Round(entries, this.#host, this.outbox);
    try {
      await this.#database.transact(wasWriting ? 'readwrite' : 'readonly', (visit) =>
        round.run(visit, () => this.#cache.entries.values(), this.#events.touched),
      );
      round.confirm();
      this.#events.written(round.written);
    } catch (cause) {
      if (departures !== this.#departures || !this.#database.isAvailable) {
        // Not the keys' fault. They are asked for again on the page's return, or stay in memory.
      } else if (wasWriting && groups.length > 1) {
        for (const group of groups) await this.#round([group], true);
      } else {
        this.#host.hold(() => round.abandon(cause, wasWriting));
      }
    }
    this.#events.touched(round.touched);
    // Reading can show that there is something to write: defaults, a migration, a parting record.
    const unfinished = this.outbox.sort([...round.touched].filter(needsWriting)).healthy.flat();
    if (unfinished.length && !this.isAway) void this.request(unfinished);
  }
}

function needsWriting(entry: Entry): boolean {
  return entry.isLive && (!entry.isSaved || entry.needsMigration);
}
