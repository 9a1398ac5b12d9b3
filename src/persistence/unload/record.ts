import { get, type UseStore } from 'idb-keyval';
import type { Fields } from '../../tree/nodes.js';
import { patchesByKey, type PendingTransaction } from '../commit/pending.js';
import {
  encodePatch,
  randomName,
  RECEIPT,
  stamp,
  UNLOAD,
  type LogRecord,
  type RecordKey,
} from '../log/format.js';
import { unloadPatches } from './patches.js';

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
}

const RECEIPT_LIFE = 7 * 24 * 60 * 60 * 1000;

let count = 0;

/** `memory` holds the present values of the keys. */
export function createUnloadRecord(sent: PendingTransaction[], memory: Fields): UnloadRecord {
  const time = Date.now();
  const id = `${time}-${String(count++).padStart(6, '0')}-${randomName()}`;
  const byKey = [...patchesByKey(sent, (one) => unloadPatches(one, memory[one.key.name]))];
  let { epoch } = byKey[0]![0].log;
  const records: UnloadRecord['records'] = byKey.map(([key, patches]) => {
    if (key.mayBeWiped && key.base !== undefined) {
      const whole = encodePatch(
        { op: 'set', path: [], value: key.base, previous: undefined },
        true,
      );
      patches.unshift({ ...whole, ifMissing: true });
      epoch = undefined;
    }
    return [[key.log.name, UNLOAD, id], { ...stamp(key.declaration.version, 0, time), patches }];
  });
  return epoch ? { id, epoch, records } : { id, records };
}

/** Stores an unload record with its receipt, which keeps it from being stored twice. */
export function putUnloadRecord(store: IDBObjectStore, { id, records }: UnloadRecord): void {
  store.add(true, RECEIPT + id);
  for (const [key, record] of records) store.add(record, key);
  store.delete(IDBKeyRange.bound(RECEIPT, RECEIPT + Math.max(0, parseInt(id) - RECEIPT_LIFE)));
}

export function hasReceipt({ id }: UnloadRecord, useStore: UseStore): Promise<true | undefined> {
  return get(RECEIPT + id, useStore);
}
