import { randomName, rangeOf, type LogName, type LogRecord, type RecordKey } from './format.js';
import type { Visit } from '../database/transaction.js';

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
export class Tab {
  /** Starts with the time of its making. */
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
      this.#slot = undefined; // It is full.
    }
  }

  /** Deletes the keys of tabs that are long gone. */
  async sweep(visit: Visit): Promise<void> {
    const limit = Date.now() - ABANDONED_AFTER;
    const old = IDBKeyRange.bound([['']], [[String(limit)]]);
    const keys = (await visit.read(visit.store.getAllKeys(old))) as RecordKey[];
    const records = (await visit.read(visit.store.getAll(old))) as LogRecord[];
    const names = keys.map(([name]): LogName => name);
    const alive = new Set([this.id]);
    records.forEach((record, i) => record?.time < limit || alive.add(names[i]![0]!));
    for (const name of names) if (!alive.has(name[0]!)) visit.store.delete(rangeOf(name));
  }
}
