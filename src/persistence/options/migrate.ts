import { StateError } from '../../errors.js';
import { changeCopy } from '../../tree/change-copy.js';
import { copyIn } from '../../tree/copy.js';
import type { Declaration } from '../../store/persist-options.js';
import type { Option } from '../option.js';

/** `version` and `migrate`: a value that was stored in an older shape is upgraded as it is read. */
export const migrateOption: Option = {
  checks: {
    version: [(value) => Number.isInteger(value) && (value as number) > 0, 'a whole number from 1'],
    migrate: [(value) => typeof value === 'object', 'functions by version: { 2: (old) => next }'],
  },
  declare(key, { version = 1, migrate: steps }) {
    const idle = Object.keys(steps ?? {}).find((step) => !(+step > 1 && +step <= version));
    if (idle) {
      const remedy = `A step is named for the version that it leads to, from 2 up to "version" (${version})`;
      console.warn(`The migration step ${idle} of "${key}" can never run. ${remedy}.`);
    }
    return { version };
  },
  settingOf: ({ version }) => version,
  advance(reading, { version }, { name, declaration }) {
    const from = reading.version ?? version;
    const value = migrate(name, reading.value, from, { ...declaration, version });
    return { ...reading, value, version };
  },
};

/** Brings a value that was stored at version `from` to the declared version. */
export function migrate(
  key: string,
  value: unknown,
  from: number,
  { version, migrate: steps = {} }: Declaration,
): unknown {
  if (from > version) {
    throw new StateError(
      'version',
      `"${key}" was stored at version ${from}, but this page declares version ${version}. ` +
        'Load newer code, or give persistKey() the version.',
      { path: key },
    );
  }
  // Whole-number names come in ascending order. A version without a step has the shape before it.
  for (const [target, step] of Object.entries(steps)) {
    if (+target <= from || +target > version || value === undefined) continue;
    try {
      value = copyIn(changeCopy(value, step, [key]), [key]);
    } catch (cause) {
      throw new StateError(
        'migration',
        `Migrating "${key}" to version ${target} failed: ${String(cause)}. ` +
          `The data is untouched at version ${from}. Mend the step.`,
        { path: key, cause },
      );
    }
  }
  return value;
}
