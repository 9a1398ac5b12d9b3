import { keys } from 'idb-keyval';
import type { Stored } from '../../store/persist-options.js';
import { equal } from '../../tree/equal.js';
import type { DatabaseTransaction } from '../database/transaction.js';
import { markCleared, readEpoch } from './epoch.js';
import { EPOCH, rangeOf, UNLOAD, type LogName, type RecordKey } from './format.js';
import { Log } from './log.js';

// Listing, reading and deleting the logs of keys that are not loaded.

export function keyOf(name: LogName): string {
  return typeof name === 'string' ? name : name[1];
}

export async function listLogs({
  useStore,
}: DatabaseTransaction): Promise<{ name: LogName; hasUnloadRecords: boolean }[]> {
  const recordKeys = (await keys(useStore)).filter(Array.isArray) as RecordKey[];
  return recordKeys
    .filter(([name], i) => !equal(name, recordKeys[i + 1]?.[0]))
    .map(([name, last]) => ({ name, hasUnloadRecords: last === UNLOAD }));
}

/** The value of a log, at whatever version it is stored. An expired log has none. */
export async function readLog(
  transaction: DatabaseTransaction,
  name: LogName,
  ttl = Infinity,
): Promise<Stored | undefined> {
  const log = new Log(keyOf(name), name);
  log.apply((await log.fetch(transaction))!);
  const value = log.fullValue();
  if (value === undefined || Date.now() - log.time >= ttl) return undefined;
  return { value, version: log.version!, scope: typeof name === 'string' ? undefined : 'tab' };
}

export async function eraseLogs(
  transaction: DatabaseTransaction,
  spared: readonly LogName[],
): Promise<void> {
  const names = new Set(spared.map((name) => JSON.stringify(name)));
  for (const { name } of await listLogs(transaction)) {
    if (!names.has(JSON.stringify(name))) transaction.store.delete(rangeOf(name));
  }
  transaction.store.put(markCleared((await readEpoch(transaction))!), EPOCH);
}
