import { get, type UseStore } from 'idb-keyval';
import { randomId } from '../../random-id.js';
import type { TolerantPatch } from '../../tree/tolerant.js';
import type { PersistedKey } from '../key-state.js';
import {
  encodePatch,
  RECEIPT,
  stamp,
  UNLOAD,
  type Bounds,
  type LogRecord,
  type RecordKey,
} from '../log/format.js';
import { withCheckedLeaves } from '../log/checked-leaves.js';

/**
 * The writes of a page that is leaving, and so will not see the answer to a read. It cannot learn
 * where the logs end. It puts its patches beside them, and the next reader applies those.
 */
export interface UnloadRecord {
  /** Starts with the time, so that records sort in the order in which they were made. */
  readonly id: string;
  /** The epoch of the database that it is meant for, if the page knew one. */
  readonly epoch?: string;
  /** One database record for each key. */
  readonly records: [RecordKey, LogRecord][];
  /** What a `clear()` of many keys deletes. */
  readonly erased?: Bounds[];
}

const RECEIPT_LIFE = 7 * 24 * 60 * 60 * 1000;

let count = 0;

export function createUnloadRecord(
  patches: Map<PersistedKey, TolerantPatch[]>,
  erased: Bounds[] = [],
): UnloadRecord {
  const time = Date.now();
  const id = `${time}-${String(count++).padStart(6, '0')}-${randomId(2)}`;
  let epoch = [...patches.keys()][0]?.log.epoch;
  // An empty record would only make its key look newly written.
  const written = [...patches].filter(([key, own]) => own.length || key.mayBeWiped);
  const records: UnloadRecord['records'] = written.map(([key, own]) => {
    // Disk may lack the value that the patches build on: it was wiped, or has never had it.
    const value = key.mayBeWiped ? key.base : key.storable(key.fallback);
    if (value !== undefined) {
      const whole = encodePatch({ op: 'set', path: [], value, previous: undefined }, true);
      own.unshift({ ...whole, ifMissing: true });
      epoch = undefined;
    }
    const record = { ...stamp(key.declaration.version, 0, time), patches: withCheckedLeaves(own) };
    return [[key.log.name, UNLOAD, id], record];
  });
  return { id, records, ...(epoch && { epoch }), ...(erased.length > 0 && { erased }) };
}

/** Stores an unload record with its receipt, which keeps it from being stored twice. */
export function putUnloadRecord(
  store: IDBObjectStore,
  { id, records, erased = [] }: UnloadRecord,
): void {
  store.add(true, RECEIPT + id);
  for (const bounds of erased) store.delete(IDBKeyRange.bound(...bounds));
  for (const [key, record] of records) store.add(record, key);
  store.delete(IDBKeyRange.bound(RECEIPT, RECEIPT + Math.max(0, parseInt(id) - RECEIPT_LIFE)));
}

export function hasReceipt({ id }: UnloadRecord, useStore: UseStore): Promise<true | undefined> {
  return get(RECEIPT + id, useStore);
}
