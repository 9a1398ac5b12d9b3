import type { Fields } from '../../tree/nodes.js';
import {
  randomName,
  RECEIPT,
  stamp,
  type LogRecord,
  type PartingPatch,
  type RecordKey,
} from '../log/format.js';
import { patchesByEntry, type Write } from '../commit/outbox.js';
import { partingPatches } from './patches.js';
import type { Visit } from '../database/transaction.js';

/**
 * The writes of a page that is going away and will not see the answer to a read. As it cannot learn
 * where the logs end, it leaves its patches beside them, and the next reader folds them in.
 */
export interface Parting {
  /** Starts with the time, and sorts in the order of making. */
  readonly id: string;
  /** That of the database it is meant for, if the page knew one. */
  readonly epoch?: string;
  readonly records: [RecordKey, LogRecord][];
}

const RECEIPT_LIFE = 7 * 24 * 60 * 60 * 1000;

let count = 0;

/** `memory` holds the present values of the keys. */
export function createParting(writes: Write[], memory: Fields): Parting {
  const time = Date.now();
  const id = `${time}-${String(count++).padStart(6, '0')}-${randomName()}`;
  const entries = [
    ...patchesByEntry(writes, (part) => partingPatches(part, memory[part.entry.key])),
  ];
  let { epoch } = entries[0]![0].log;
  const records: Parting['records'] = entries.map(([entry, patches]) => {
    if ((entry.isWiped || entry.mayBeWiped) && entry.base !== undefined) {
      patches.unshift({
        op: 'set',
        path: [],
        value: entry.base,
        ifMissing: true,
      } as unknown as PartingPatch);
      epoch = undefined;
    }
    return [
      [entry.log.name, 'parting', id],
      { ...stamp(entry.declaration.version, 0, time), patches },
    ];
  });
  return epoch ? { id, epoch, records } : { id, records };
}

/** Stores a parting. Its receipt keeps it from being stored twice. */
export function putParting({ store }: Visit, { id, records }: Parting): void {
  store.add(true, RECEIPT + id);
  for (const [key, record] of records) store.add(record, key);
  store.delete(IDBKeyRange.bound(RECEIPT, RECEIPT + Math.max(0, parseInt(id) - RECEIPT_LIFE)));
}

export function hasArrived(visit: Visit, { id }: Parting): Promise<true | undefined> {
  return visit.read(visit.store.get(RECEIPT + id));
}
