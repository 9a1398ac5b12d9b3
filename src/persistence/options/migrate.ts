import { StateError } from '../../errors.js';
import { changeCopy } from '../../tree/change-copy.js';
import { copyIn } from '../../tree/copy.js';
import type { Declaration } from '../../store/persist-options.js';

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
