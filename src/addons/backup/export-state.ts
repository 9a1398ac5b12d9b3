import { StateError } from '../../errors.js';
import { withoutExcluded } from '../../persistence/options/exclude.js';
import { internalsOf } from '../../interop.js';
import { resolveStore } from '../../api/registry.js';
import type { UntypedStore } from '../../store/types.js';
import { encode } from './encode.js';
import { FORMAT, FORMAT_VERSION, MAX_BYTES, tooLarge, type BackupEntry } from './format.js';
import { checkKeys, isChosen } from './keys.js';
import type { StoreOption } from '../options.js';

export interface ExportOptions extends StoreOption {
  /** Only these keys, or families of keys such as `'doc-*'`. */
  keys?: readonly string[];
}

/** The keys of `store` that `wanted` names, or all that hold data of their own. */
async function chooseKeys(store: UntypedStore, wanted?: readonly string[]): Promise<string[]> {
  const { isClaimed } = internalsOf(store);
  const derived = wanted?.find((key) => isClaimed(key));
  if (derived) {
    const message = `"${derived}" is derived, so it cannot be restored. Export its sources instead.`;
    throw new StateError('readonly', message, { path: derived });
  }
  // Listing keys needs the database, and a backup is most wanted when that is failing.
  const areNamed = wanted?.every((key) => !key.includes('*'));
  const candidates = areNamed ? [...new Set(wanted)] : await store.keys();
  return candidates.filter((key) => !isClaimed(key) && isChosen(key, wanted)).sort();
}

/** The entries of `keys`, all as they were at one moment. A key that cannot be loaded rejects. */
async function readEntries(store: UntypedStore, keys: string[]): Promise<[string, BackupEntry][]> {
  const internals = internalsOf(store);
  // While they are observed, the keys that load first are not evicted by those that load last.
  const endings = keys.map((key) => internals.observe([key], () => {}));
  try {
    const undeclared = await Promise.all(
      keys.map(async (key) => {
        if (internals.declarationOf(key)) return void (await store.has([key]));
        return internals.readStored(key);
      }),
    );
    return keys.map((key, index) => {
      const { version, scope, exclude = [] } = internals.declarationOf(key) ?? {};
      const value = withoutExcluded(internals.get([key]), exclude);
      // As when a key is declared, a stored value wins over one that is only in memory.
      return [key, undeclared[index] ?? { version, scope, value }];
    });
  } finally {
    for (const end of endings) end();
  }
}

/**
 * Makes a backup: a JSON file that keeps every type of value and each key's version. It holds every
 * key, in memory or on disk, but derived keys and excluded paths. Where a key cannot be read or
 * written out, it rejects rather than leave that key out.
 */
export async function exportState(options: ExportOptions = {}): Promise<Blob> {
  const store = resolveStore(options.store);
  const entries = await readEntries(store, await chooseKeys(store, checkKeys(options.keys)));
  const pending: Promise<unknown>[] = [];
  const encoded = entries
    .filter(([, { value }]) => value !== undefined)
    .map(([key, { version, scope, value }]) => {
      return [key, { version, scope, value: encode(value, [key], pending) }] as const;
    });
  await Promise.all(pending);

  const keys = Object.fromEntries(encoded);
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
