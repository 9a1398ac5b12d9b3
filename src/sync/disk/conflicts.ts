import { formatPath } from '../../path/format.js';
import { parsePath } from '../../path/parse.js';
import { randomId } from '../../random-id.js';
import { applyAll } from '../../tree/apply.js';
import { equal } from '../../tree/equal.js';
import { walk } from '../../tree/lookup.js';
import { freeze, isPlainObject } from '../../tree/nodes.js';
import type { Loss } from '../document/differences.js';
import type { StoredConflict, SyncConflict } from '../status.js';

/** Past this number, conflicts are folded into one that holds the whole local value. */
const MAX_CONFLICTS = 100;

export function pathText(key: string, { path }: Pick<Loss, 'path'>): string {
  return formatPath([key, ...path]);
}

export function conflictsOf(
  key: string,
  losses: readonly Loss[],
  reason: SyncConflict['reason'],
): SyncConflict[] {
  return losses.map((loss) => ({ path: pathText(key, loss), value: loss.value, reason }));
}

/** Gives `whole` with a conflict's value put back, or nothing where it has no place there. */
function withValueOf(conflict: SyncConflict, whole: unknown): { value: unknown } | undefined {
  const path = parsePath(conflict.path).slice(1);
  const { steps, parent, value } = walk(whole, path);
  const isFound = steps.length === path.length;
  if (equal(isFound ? value : undefined, conflict.value)) return { value: whole };
  if (!isFound || !isPlainObject(parent)) return undefined;
  return {
    value: applyAll(whole, [{ op: 'set', path: steps, value: conflict.value, previous: value }]),
  };
}

/** The stored conflicts, with more behind them. `local` is the key's value before those gave way. */
export function withConflicts(
  key: string,
  stored: readonly StoredConflict[] | undefined,
  added: readonly SyncConflict[],
  local: unknown,
): readonly StoredConflict[] | undefined {
  if (!added.length) return stored;
  const all = [...(stored ?? []), ...added.map((conflict) => ({ ...conflict, id: randomId(2) }))];
  if (all.length <= MAX_CONFLICTS) return all;
  let whole = freeze(local);
  const rest = all.filter((conflict) => {
    const folded = withValueOf(conflict, whole);
    if (folded) whole = folded.value;
    return !folded;
  });
  if (rest.length >= all.length - 1) return all;
  const last = added.at(-1)!;
  return [...rest, { ...last, id: randomId(2), path: formatPath([key]), value: freeze(whole) }];
}
