import {
  diff,
  equal,
  formatPath,
  frozenCopy,
  hooksOf,
  isPlainObject,
  parsePath,
  resolveStore,
  revert,
  StateError,
  type Store,
  type StoreOption,
} from '../../plugin.js';
import type { BackupEntry } from './format.js';
import { deviceKeysOf } from '../device-keys.js';
import { checkKeys, isChosen } from './keys.js';
import { openBackup, type ImportSource } from './open.js';

export interface ImportOptions extends StoreOption {
  /** Merges each key into its present value, as `merge` does, instead of replacing that. */
  merge?: boolean;
  /** Takes only these keys, or families of keys such as `'doc-*'`. A file with none is refused. */
  keys?: readonly string[];
  /**
   * Whether a bare JSON object of keys is taken too, as it is by default. With `'alike'`, a key whose
   * default is a list or an object must be one in the file.
   */
  plain?: boolean | 'alike';
}

function kindOf(value: unknown): string {
  return Array.isArray(value) ? 'a list' : isPlainObject(value) ? 'an object' : 'a single value';
}

/** Another program's JSON may well have a field of the same name, with something else in it. */
function checkKind(store: Store, key: string, value: unknown): void {
  const wanted = kindOf(hooksOf(store).defaultsOf(key));
  if (wanted === 'a single value' || wanted === kindOf(value)) return;
  const message = `"${key}" is ${kindOf(value)} in the file, and ${wanted} here. Choose another file.`;
  throw new StateError('import', message, { path: key });
}

/** The value that `entry` gives its key on this page: checked, and migrated if it is old. */
function prepare(store: Store, key: string, { version, value }: BackupEntry): unknown {
  const hooks = hooksOf(store);
  const path = parsePath([key]);
  if (hooks.isClaimed(key)) {
    const message = `"${key}" is derived here, so it cannot be imported. Leave it out with importState(source, { keys }).`;
    throw new StateError('readonly', message, { path: key });
  }
  const copy = frozenCopy(value, path);
  return version ? hooks.migrate(key, copy, version) : copy;
}

/**
 * What was on disk must return to disk, also through a page that has no use for it. Such a page has
 * no `migrate` steps, so it leaves stored data of another version alone.
 */
async function declareMissing(store: Store, entries: [string, BackupEntry][]): Promise<void> {
  const hooks = hooksOf(store);
  const missing = entries.filter(([key, { version }]) => version && !hooks.persistedAs(key));
  for (const [key, { version }] of missing) {
    const remedy = 'Declare it with persistKey() before the import.';
    const stored = (await hooks.readStored(key))?.version ?? version;
    if (stored !== version) {
      const message = `"${key}" is stored at version ${stored}, and the backup has ${version}. ${remedy}`;
      throw new StateError('version', message, { path: key });
    }
    if (key.includes('*')) {
      const message = `"${key}" would be taken for a family of keys. ${remedy}`;
      throw new StateError('import', message, { path: key });
    }
  }
  for (const [key, { version, scope }] of missing) {
    store.persistKey(formatPath([key]), { version, scope });
  }
}

/** Writes `values` as one batch. A store keeps what it could not save; here that is taken back. */
async function writeAll(store: Store, values: Map<string, unknown>, merge: boolean): Promise<void> {
  const { transform } = hooksOf(store);
  const changes = new Map<string, [before: unknown, after: unknown]>();
  try {
    await store.batch(() => {
      for (const [key, value] of values) {
        let before: unknown;
        void transform([key], (now) => (before = now));
        void (merge ? store.merge([key], value) : transform([key], () => value));
        void transform([key], (after) => {
          changes.set(key, [before, after]);
          return after;
        });
      }
    });
  } catch (error) {
    const takingBack = store.batch(() => {
      for (const [key, [before, after]] of changes) {
        void transform([key], (now) =>
          equal(now, before) ? now : revert(now, diff(before, after), !equal(now, after))[0],
        );
      }
    });
    // Disk has the old values whether or not this reaches it.
    await takingBack.catch(() => {});
    throw error;
  }
}

/**
 * Restores a backup, or takes a bare JSON object of keys. Either every key in it is written, in one
 * batch, or none is; other keys stay as they are. Resolves to the keys written.
 */
export async function importState(
  source: ImportSource,
  options: ImportOptions = {},
): Promise<string[]> {
  const store = resolveStore(options.store);
  const keys = checkKeys(options.keys);
  const { plain = true } = options;
  if (typeof plain !== 'boolean' && plain !== 'alike') {
    throw new StateError('value', 'The option "plain" must be true, false or "alike".');
  }
  const { isBare, entries: all } = await openBackup(source);
  if (isBare && !plain) {
    const message = 'The file is JSON, but not a backup of this application. Choose another file.';
    throw new StateError('import', message);
  }
  // No file may plant a request in an outbox.
  const onDevice = await deviceKeysOf(hooksOf(store));
  const entries = all.filter(([key]) => isChosen(key, keys) && !onDevice.has(key));
  if (isBare && plain === 'alike')
    for (const [key, { value }] of entries) checkKind(store, key, value);
  if (keys && !entries.length) {
    const message = `The backup holds none of the keys ${JSON.stringify(keys)}. Choose another file.`;
    throw new StateError('import', message);
  }
  const values = new Map(entries.map(([key, entry]) => [key, prepare(store, key, entry)]));
  if (store.name !== undefined) await declareMissing(store, entries);
  await writeAll(store, values, options.merge ?? false);
  return [...values.keys()];
}
