import { matchesFamily, StateError, type Path } from '../../plugin.js';
import { parseKey } from '../options.js';

/** Checks the `keys` option of an export or import. */
export function checkKeys(keys: unknown): readonly string[] | undefined {
  if (keys === undefined) return keys;
  if (!Array.isArray(keys)) {
    throw new StateError('value', 'The option "keys" must be a list of keys, like ["todos"].');
  }
  return keys.map((key: Path) => (key === '*' ? key : parseKey(key, 'A backup')));
}

/** Whether the `keys` option takes in `key`, by its name or by its family. */
export function isChosen(key: string, keys: readonly string[] | undefined): boolean {
  return !keys || keys.some((family) => matchesFamily(family, key));
}
