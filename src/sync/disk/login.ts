import { get } from 'idb-keyval';
import type { DatabaseTransaction } from '../../persistence/database/transaction.js';
import { isSameDatabase, readEpoch, wasCleared } from '../../persistence/log/epoch.js';
import { stamp, COMPANION } from '../../persistence/log/format.js';
import { randomId } from '../document/names.js';

/** No key is named `*`, so only a `clear()` or `reset()` of the whole store deletes this record. */
const WITNESS = [[COMPANION, '*'], 1];

/**
 * The time from a `sync()` call to the next `clear()` or `reset()` of the whole store. Those mark the
 * epoch, except in a leaving page, which cannot read it. There the loss of the witness tells.
 */
export class Login {
  #epoch: string | undefined;
  #witness: unknown;

  /** The first call starts the login. It needs a transaction that can write. */
  async isOver(transaction: DatabaseTransaction): Promise<boolean> {
    const [epoch, record] = await Promise.all([
      readEpoch(transaction),
      get<{ value?: unknown }>(WITNESS, transaction.useStore),
    ]);
    if (this.#epoch !== undefined) {
      if (wasCleared(this.#epoch, epoch)) return true;
      if (isSameDatabase(this.#epoch, epoch) && record?.value !== this.#witness) return true;
    }
    const witness = record?.value ?? randomId();
    if (witness !== record?.value) {
      transaction.store.put({ ...stamp(1, 0, Date.now()), value: witness }, WITNESS);
    }
    // What an aborted transaction has written must not be taken for something that was deleted.
    transaction.store.transaction.addEventListener('complete', () => {
      this.#epoch = epoch;
      this.#witness = witness;
    });
    return false;
  }
}
