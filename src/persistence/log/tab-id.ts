import { delMany } from 'idb-keyval';
import type { DatabaseTransaction } from '../database/transaction.js';
import { randomName, type LogRecord, type RecordKey } from './format.js';

/** A closed tab cannot say so. Its keys are deleted when it has written none for this long. */
const ABANDONED_AFTER = 30 * 24 * 60 * 60 * 1000;

function wasReloaded(): boolean {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return navigation?.type === 'reload' || (document as { wasDiscarded?: boolean }).wasDiscarded!;
}

/**
 * The identity of this tab, kept in sessionStorage. A duplicated tab gets a copy of that storage, so
 * the id is marked as taken while a page uses it, and a page that finds it taken makes its own.
 */
export class TabId {
  /** Starts with the time at which it was made, so that old tabs sort first. */
  readonly id: string = `${Date.now()}-${randomName()}`;
  #slot: string | undefined;

  constructor(databaseName: string) {
    try {
      const slot = `${databaseName}:tab${window === top ? '' : location.pathname}`;
      const [id, holder] = sessionStorage.getItem(slot)?.split(' ') ?? [];
      // A second store of one name in one page behaves like another tab.
      if (holder === String(performance.timeOrigin)) return;
      // A page that crashed never gave its id back.
      if (id && (!holder || wasReloaded())) this.id = id;
      this.#slot = slot;
      this.setTaken(true);
    } catch {
      // Without sessionStorage, as in a worker, the id lasts as long as the store.
    }
  }

  setTaken(isTaken: boolean): void {
    if (!this.#slot) return;
    try {
      sessionStorage.setItem(
        this.#slot,
        isTaken ? `${this.id} ${performance.timeOrigin}` : this.id,
      );
    } catch {
      this.#slot = undefined; // sessionStorage is full.
    }
  }

  /** Deletes the keys of tabs that are long gone. */
  async sweep(transaction: DatabaseTransaction): Promise<void> {
    const { store } = transaction;
    const limit = Date.now() - ABANDONED_AFTER;
    const old = IDBKeyRange.bound([['']], [[String(limit)]]);
    const keys = (await transaction.read(store.getAllKeys(old))) as RecordKey[];
    const records = (await transaction.read(store.getAll(old))) as LogRecord[];
    const alive = new Set([this.id]);
    records.forEach((record, i) => record?.time < limit || alive.add(keys[i]![0][0]!));
    const abandoned = keys.filter(([[tab]]) => !alive.has(tab!));
    await delMany(abandoned, transaction.useStore);
  }
}
