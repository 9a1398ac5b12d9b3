import { get } from 'idb-keyval';
import type { DatabaseTransaction } from '../../persistence/database/transaction.js';
import { isSameDatabase, readEpoch, wasCleared } from '../../persistence/log/epoch.js';
import { stamp, COMPANION } from '../../persistence/log/format.js';
import { randomId } from '../../random-id.js';

// Sync learns of an erasure in one way: a record of its own is gone. `clear(key)` deletes the key's
// sync state, and `clear()` deletes the witness too. A wipe also deletes both, but it gives the
// database another epoch.

/** No key is named `*`, so only a `clear()` or `reset()` of the whole store deletes this record. */
const WITNESS = [[COMPANION, '*'], 1];

/** Notices a `clear()` or `reset()` of the whole store, in any tab, after a `sync()` call. */
export class LogoutWatch {
  /** The database's epoch when sync began. */
  firstEpoch: string | undefined;
  #epoch: string | undefined;
  #witness: unknown;

  /** The first call starts the watch. It needs a transaction that can write. */
  async hasHappened(transaction: DatabaseTransaction): Promise<boolean> {
    const [epoch, record] = await Promise.all([
      readEpoch(transaction),
      get<{ value?: unknown }>(WITNESS, transaction.useStore),
    ]);
    if (this.#epoch !== undefined && record?.value !== this.#witness) {
      // After a wipe the witness is gone anyway, and only the epoch's mark shows a later logout.
      if (isSameDatabase(this.#epoch, epoch) || wasCleared(this.#epoch, epoch)) return true;
    }
    const witness = record?.value ?? randomId(2);
    if (witness !== record?.value) {
      transaction.store.put({ ...stamp(1, 0, Date.now()), value: witness }, WITNESS);
    }
    // What an aborted transaction has written must not be taken for something that was deleted.
    transaction.store.transaction.addEventListener('complete', () => {
      this.firstEpoch ??= epoch;
      this.#epoch = epoch;
      this.#witness = witness;
    });
    return false;
  }
}
