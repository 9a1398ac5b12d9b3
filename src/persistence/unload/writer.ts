import type { Fields } from '../../tree/nodes.js';
import { storageError, type Database } from '../database/connection.js';
import type { Entry } from '../key-state.js';
import { isSameDatabase } from '../log/epoch.js';
import type { Outbox } from '../commit/outbox.js';
import { createParting, hasArrived, putParting, type Parting } from './record.js';
import type { Spares } from './backup.js';

/** Sees that the writes of a page that goes away reach disk: this page's, and those of others. */
export class Departure {
  readonly #database: Database;
  readonly #outbox: Outbox;
  readonly #spares: Spares;
  readonly #memory: Fields;

  constructor(database: Database, outbox: Outbox, spares: Spares, memory: Fields) {
    this.#database = database;
    this.#outbox = outbox;
    this.#spares = spares;
    this.#memory = memory;
  }

  /** Gets the pending writes of `entries` on their way at once. It never rejects. */
  async send(entries: Entry[]): Promise<void> {
    const { healthy, stuck } = this.#outbox.sort(entries);
    await Promise.all([healthy.flat(), ...stuck].map((group) => this.#sendGroup(group)));
  }

  /** Stores what other pages may have left only in their spares. Says whether there were any. */
  async rescue(): Promise<boolean> {
    const partings = this.#spares.list();
    for (const parting of partings) {
      await this.#database.transact('readwrite', async (visit) => {
        const [isStored, epoch] = await Promise.all([hasArrived(visit, parting), visit.epoch()]);
        // Its page may have taken it back meanwhile, or its database been wiped.
        const isWanted = this.#spares.has(parting) && isSameDatabase(parting.epoch ?? epoch, epoch);
        if (!isStored && isWanted) putParting(visit, parting);
      });
      this.#spares.drop(parting);
    }
    return partings.length > 0;
  }

  async #sendGroup(entries: Entry[]): Promise<void> {
    const writes = this.#outbox.within(entries);
    if (!writes.length) return;
    const parting = createParting(writes, this.#memory);
    this.#outbox.overtake(writes, entries);
    try {
      await this.#store(parting);
      for (const write of writes) this.#outbox.finish(write);
      for (const entry of entries) {
        entry.forget();
        if (!entry.pending) entry.error = undefined;
      }
    } catch (cause) {
      this.#outbox.unsend(writes, cause);
      for (const entry of entries) if (entry.pending) entry.error = storageError(entry.key, cause);
      for (const write of writes) if (!write.isOvertaken) this.#outbox.fail(write);
    }
  }

  async #store(parting: Parting): Promise<void> {
    const committed = this.#database.transact('readwrite', (visit) => {
      putParting(visit, parting);
      visit.hurry();
    });
    // Second, so that a tab which sees the spare queues up behind the transaction.
    this.#spares.keep(parting);
    try {
      await committed.finally(() => this.#spares.drop(parting));
    } catch (error) {
      // Another tab may have stored the spare.
      const isStored = await this.#database.transact('readonly', (visit) => {
        const answer = hasArrived(visit, parting);
        visit.hurry(); // Or the page's next departure could abort it, and the answer be unknown.
        return answer;
      });
      if (!isStored) throw error;
    }
  }
}
