import { keys } from 'idb-keyval';
import type { Stored } from '../../store/persist-options.js';
import type { DatabaseTransaction } from '../database/transaction.js';
import { rangeOf, type LogName, type RecordKey } from './format.js';
import { Log } from './log.js';

// Listing, reading and deleting the logs of keys that are not loaded.

export function keyOf(name: LogName): string {
  return typeof name === 'string' ? name : name[1];
}

/** The keys of all records, by the JSON of their log's name. It takes one request. */
export async function listLogs({
  useStore,
}: DatabaseTransaction): Promise<Map<string, RecordKey[]>> {
  const logs = new Map<string, RecordKey[]>();
  for (const key of (await keys(useStore)).filter(Array.isArray) as RecordKey[]) {
    const name = JSON.stringify(key[0]);
    if (!logs.get(name)?.push(key)) logs.set(name, [key]);
  }
  return logs;
}

/** The value of a log, at whatever version it is stored. An expired log has none. */
export async function readLog(
  transaction: DatabaseTransaction,
  name: LogName,
  ttl = Infinity,
): Promise<Stored | undefined> {
  const log = new Log(keyOf(name), name);
  log.apply((await log.fetch(transaction))!);
  const [value] = log.fullValue({ ttl });
  if (value === undefined || Date.now() - log.time >= ttl) return undefined;
  return { value, version: log.version!, scope: typeof name === 'string' ? undefined : 'tab' };
}

export async function eraseLogs(
  transaction: DatabaseTransaction,
  isErased: (name: LogName) => boolean,
): Promise<void> {
  for (const [first] of (await listLogs(transaction)).values()) {
    if (isErased(first![0])) transaction.store.delete(rangeOf(first![0]));
  }
}
