import { keys } from 'idb-keyval';
import type { Stored } from '../../store/persist-options.js';
import type { DatabaseTransaction } from '../database/transaction.js';
import { rangeOf, type LogName, type RecordKey } from './format.js';
import { Log } from './log.js';
import type { Advance } from './replay.js';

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

/** The value of a log now, at whatever version it is stored. */
export async function readLog(
  transaction: DatabaseTransaction,
  name: LogName,
  advance?: Advance,
): Promise<Stored | undefined> {
  const log = new Log(keyOf(name), name);
  log.apply((await log.fetch(transaction))!);
  const stored = log.fullValue(advance);
  const version = log.version!;
  const { value } = advance?.(stored, { time: Date.now(), version }) ?? stored;
  return value === undefined ? undefined : { value, version };
}

export async function eraseLogs(
  transaction: DatabaseTransaction,
  isErased: (name: LogName) => boolean,
): Promise<void> {
  for (const [first] of (await listLogs(transaction)).values()) {
    if (isErased(first![0])) transaction.store.delete(rangeOf(first![0]));
  }
}
