import {
  encodeValue,
  hooksOf,
  resolveStore,
  StateError,
  type Store,
  type StoreOption,
} from '../../plugin.js';
import { FORMAT, FORMAT_VERSION, MAX_BYTES, tooLarge, type BackupEntry } from './format.js';
import { deviceKeysOf } from '../device-keys.js';
import { checkKeys, isChosen } from './keys.js';

export interface ExportOptions extends StoreOption {
  /** Only these keys, or families of keys such as `'doc-*'`. */
  keys?: readonly string[];
}

/** How many milliseconds a backup of named keys waits for a database that may be stalled. */
const PATIENCE = 2000;

/** The keys of `store` that `wanted` names, or all that hold data of their own. */
async function chooseKeys(store: Store, wanted?: readonly string[]): Promise<string[]> {
  const { isClaimed } = hooksOf(store);
  const derived = wanted?.find((key) => isClaimed(key));
  if (derived) {
    const message = `"${derived}" is derived, so it cannot be restored. Export its sources instead.`;
    throw new StateError('readonly', message, { path: derived });
  }
  // Listing keys needs the database, and a backup is most wanted when that is failing.
  const areNamed = wanted?.every((key) => !key.includes('*'));
  const onDevice = await deviceKeysOf(hooksOf(store), areNamed ? PATIENCE : undefined);
  const outbox = wanted?.find((key) => onDevice.has(key));
  if (outbox) {
    const message = `"${outbox}" stays on this device, so that no request is sent twice. Leave it out.`;
    throw new StateError('readonly', message, { path: outbox });
  }
  const candidates = areNamed ? [...new Set(wanted)] : await store.keys();
  return candidates
    .filter((key) => !isClaimed(key) && !onDevice.has(key) && isChosen(key, wanted))
    .sort();
}

/** The entries of `keys`, all as they were at one moment. A key that cannot be loaded rejects. */
async function readEntries(store: Store, keys: string[]): Promise<[string, BackupEntry][]> {
  const hooks = hooksOf(store);
  // While they are observed, the keys that load first are not evicted by those that load last.
  const endings = keys.map((key) => hooks.observe([key]));
  try {
    const undeclared = await Promise.all(
      keys.map(async (key) => {
        await store.has([key]);
        return hooks.persistedAs(key) ? undefined : hooks.readStored(key);
      }),
    );
    return keys.map((key, index) => {
      const value = hooks.storable(key, hooks.get([key]));
      // As when a key is declared, a stored value wins over one that is only in memory.
      return [key, undeclared[index] ?? { ...hooks.persistedAs(key), value }];
    });
  } finally {
    for (const end of endings) end();
  }
}

async function encodeEntry([key, entry]: [string, BackupEntry]): Promise<[string, BackupEntry]> {
  const { version, scope, value } = entry;
  try {
    return [key, { version, scope, value: await encodeValue(value, key, 'backup') }];
  } catch (error) {
    // Any other error is that of a text longer than the engine's longest string.
    if (!(error instanceof StateError)) throw tooLarge();
    error.message += ` Leave "${key}" out with exportState({ keys }).`;
    throw error;
  }
}

/**
 * Makes a backup: a JSON file that keeps every type of value and each key's version. It holds every
 * key, in memory or on disk, but derived keys, outboxes and excluded paths. Where a key cannot be read or
 * written out, it rejects rather than leave that key out.
 */
export async function exportState(options: ExportOptions = {}): Promise<Blob> {
  const store = resolveStore(options.store);
  const entries = await readEntries(store, await chooseKeys(store, checkKeys(options.keys)));
  const filled = entries.filter(([, { value }]) => value !== undefined);
  const keys = Object.fromEntries(await Promise.all(filled.map(encodeEntry)));
  let text: string;
  try {
    text = JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION, keys }, null, 2);
  } catch {
    // All that can go wrong here is a text longer than the engine's longest string.
    throw tooLarge();
  }
  const backup = new Blob([text, '\n'], { type: 'application/json' });
  // A backup that no import takes would be found out only when it is needed.
  if (backup.size > MAX_BYTES) throw tooLarge();
  return backup;
}
