import { equal } from '../../tree/equal.js';
import type { Declaration } from '../options/declarations.js';
import { Entry } from '../key-state.js';
import { markCleared } from './epoch.js';
import { EPOCH, rangeOf, type LogName, type RecordKey } from './format.js';
import type { Visit } from '../database/transaction.js';

// Work on logs that are not in use: listing, reading and deleting them.

export interface Stored {
  value: unknown;
  version: number;
  scope?: 'tab';
}

/** Every log in the database, and whether it has parting records. */
export async function listLogs(visit: Visit): Promise<{ name: LogName; hasPartings: boolean }[]> {
  const keys = (await visit.read(visit.store.getAllKeys())).filter(Array.isArray) as RecordKey[];
  return keys
    .filter(([name], i) => !equal(name, keys[i + 1]?.[0]))
    .map(([name, last]) => ({ name, hasPartings: last === 'parting' }));
}

/** The value of a log, at whatever version that has. With a `ttl`, one that has expired has none. */
export async function readLog(
  visit: Visit,
  name: LogName,
  ttl?: number,
): Promise<Stored | undefined> {
  const [key, scope] = typeof name === 'string' ? [name] : [name[1], 'tab' as const];
  const declaration: Declaration = { version: 1, exclude: [], ttl };
  const entry = new Entry(key, declaration, name);
  entry.log.absorb((await entry.log.fetch(visit))!);
  const { version = 1 } = entry.log;
  entry.declaration = { ...declaration, version };
  entry.settle();
  return entry.base === undefined ? undefined : { value: entry.base, version, scope };
}

export async function eraseLogs(visit: Visit, spared: readonly LogName[]): Promise<void> {
  const names = new Set(spared.map((name) => JSON.stringify(name)));
  for (const { name } of await listLogs(visit)) {
    if (!names.has(JSON.stringify(name))) visit.store.delete(rangeOf(name));
  }
  visit.store.put(markCleared((await visit.epoch())!), EPOCH);
}
