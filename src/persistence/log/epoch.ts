import { get, promisifyRequest } from 'idb-keyval';
import { randomId } from '../../random-id.js';
import type { DatabaseTransaction } from '../database/transaction.js';
import { EPOCH } from './format.js';

// When a key's records are gone, the epoch says why. It is a random name that only a wipe changes.
// `clear()` without a path puts a mark behind that name.

const epochs = new WeakMap<DatabaseTransaction, Promise<string | undefined>>();

async function readOrCreate(transaction: DatabaseTransaction): Promise<string | undefined> {
  const stored: unknown = await get(EPOCH, transaction.useStore);
  if (typeof stored === 'string') return stored;
  if (!transaction.canWrite) return undefined;
  const epoch = randomId(2);
  await promisifyRequest(transaction.store.put(epoch, EPOCH));
  return epoch;
}

/** The database's epoch, read once for each transaction. The first writer chooses it. */
export function readEpoch(transaction: DatabaseTransaction): Promise<string | undefined> {
  if (!epochs.has(transaction)) epochs.set(transaction, readOrCreate(transaction));
  return epochs.get(transaction)!;
}

export async function markCleared(transaction: DatabaseTransaction): Promise<void> {
  transaction.store.put(`${nameOf(await readEpoch(transaction))}+${randomId(2)}`, EPOCH);
}

export function isSameDatabase(before: string | undefined, now: string | undefined): boolean {
  return nameOf(before) === nameOf(now);
}

export function wasCleared(before: string | undefined, now: string | undefined): boolean {
  return now !== before && now !== nameOf(now);
}

function nameOf(epoch: string | undefined): string | undefined {
  return epoch?.split('+')[0];
}
