import { StateError } from '../errors.js';
import { withoutExcluded } from '../persistence/options/exclude.js';
import { migrate } from '../persistence/options/migrate.js';
import { equal } from '../tree/equal.js';
import { freeze } from '../tree/nodes.js';
import { syncError } from './status.js';
import type { Target } from './target.js';

/**
 * Brings a value of the version `from` to the declared one. Devices compare values that each has
 * migrated for itself, so a migration that gives two results would turn into edits, and is refused.
 */
export function upgrade({ key, settings }: Target, value: unknown, from: number): unknown {
  const { declaration, version, rules } = settings();
  if (from === version) return withoutExcluded(value, rules.exclude);
  const run = (): unknown => freeze(migrate(key, freeze(value), from, declaration));
  let results: unknown[];
  try {
    results = [run(), run()];
  } catch (cause) {
    const problem = cause instanceof StateError ? cause.message : String(cause);
    throw syncError(key, `the room's data cannot be migrated. ${problem}`, {
      reason: 'refused',
      cause,
    });
  }
  if (equal(results[0], results[1])) return withoutExcluded(results[0], rules.exclude);
  const problem = `the migration to version ${version} gives another result each time it runs.`;
  const remedy = 'Make it depend on the old value alone, and not on the time or on random ids.';
  throw syncError(key, `${problem} ${remedy}`, { reason: 'refused' });
}
