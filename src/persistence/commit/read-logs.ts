import type { Cache } from '../cache.js';
import { errorName } from '../database/errors.js';
import type { DatabaseTransaction } from '../database/transaction.js';
import type { PersistedKey } from '../key-state.js';
import { listLogs } from '../log/catalog.js';
import { damaged } from '../log/format.js';
import type { LogRead } from './apply-reads.js';

/** For more keys than this, one list of the whole database is cheaper than a look at each log. */
const MANY_KEYS = 30;

async function readKey(key: PersistedKey, transaction: DatabaseTransaction): Promise<LogRead> {
  const { log } = key;
  try {
    return { key, log, fetched: await log.fetch(transaction, !transaction.canWrite) };
  } catch (error) {
    // Chromium keeps large values in files, and gives this error when such a file is missing.
    if (errorName(error) !== 'NotReadableError') throw error;
    return { key, log, error: damaged(key.name, error) };
  }
}

/** Those of `keys` whose logs may have changed. */
async function narrow(
  keys: PersistedKey[],
  transaction: DatabaseTransaction,
): Promise<PersistedKey[]> {
  if (keys.length <= MANY_KEYS) return keys;
  const logs = await listLogs(transaction);
  return keys.filter(({ log, isWiped }) => {
    return isWiped || !log.isCurrent(logs.get(JSON.stringify(log.name)) ?? []);
  });
}

/**
 * Reads the logs of `keys`. Another tab's batch may have written other loaded keys too, and must
 * not be seen in halves, so those are read as well.
 */
export async function readLogs(
  keys: readonly PersistedKey[],
  cache: Cache,
  transaction: DatabaseTransaction,
): Promise<LogRead[]> {
  let reads: LogRead[] = [];
  let next = keys.filter((key) => key.isLoading || key.isLoaded);
  const seen = new Set(keys);
  while (next.length) {
    const found = await Promise.all(next.map((key) => readKey(key, transaction)));
    reads = reads.concat(found);
    const linked = found.map(({ key, log, fetched }) => {
      // A first load has seen no earlier state, so where the links are unknown it reads no more.
      return fetched ? (log!.linkedKeys(fetched) ?? (key.isLoaded ? undefined : [])) : [];
    });
    const candidates = linked.includes(undefined)
      ? cache.all()
      : linked.flat().flatMap((name) => cache.keys.get(name!) ?? []);
    const unseen = [...new Set(candidates)].filter((key) => key.isLoaded && !seen.has(key));
    for (const key of unseen) seen.add(key);
    next = await narrow(unseen, transaction);
  }
  return reads;
}
