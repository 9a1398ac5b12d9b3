import { formatPath } from '../../path/format.js';
import type { Segments } from '../../path/segments.js';
import { add } from '../../store/operations.js';
import { scratchTree, setAt } from '../../tree/working-tree.js';
import { freeze } from '../../tree/nodes.js';
import type { Patch, SetPatch } from '../../tree/patch.js';
import type { TolerantPatch } from '../../tree/tolerant.js';
import { PendingOperation } from '../commit/pending.js';
import { encodePatch } from '../log/format.js';
import { weigh } from '../log/weigh.js';
import { blindPatches } from './blind-patches.js';

// An unload record cannot hold an operation's function, so nobody can run that again on a newer
// value. Where a plain patch would undo other tabs' work, the patch says what the operation meant.

function stepOf({ value, previous = 0 }: SetPatch): number {
  return typeof value === 'number' && typeof previous === 'number' ? value - previous : NaN;
}

function numberPatches(patches: readonly Patch[]): SetPatch[] {
  return patches.filter((patch): patch is SetPatch => patch.op === 'set' && !isNaN(stepOf(patch)));
}

/** From how far away an operation is tried, to see whether it always takes the same step. */
const DISTANCES = [1, 2, 2 ** 40, -(2 ** 40)];

/** A write up to this weight is stored whole. A heavier one is stored as what it changed here. */
const MAX_WHOLE_WEIGHT = 20_000;

/**
 * Finds the increments among an operation's patches. It runs the operation again from other
 * numbers, and keeps the patches whose step stays the same. Far numbers expose a cap or a floor.
 */
function countingPatches(pending: PendingOperation, memory: unknown): Patch[] {
  let counting = numberPatches(pending.patchesById);
  const trial = new PendingOperation(pending.key, { ...pending.operation });
  try {
    for (const distance of DISTANCES) {
      if (!counting.length) break;
      const tree = scratchTree();
      tree.root[pending.key.name] = freeze(memory);
      for (const { path, previous = 0 } of counting) {
        setAt(tree, path as Segments, (previous as number) + distance);
      }
      trial.run(tree);
      const again = numberPatches(trial.patchesById);
      const steps = new Map(again.map((patch) => [formatPath(patch.path), stepOf(patch)]));
      // A fraction loses digits when it is added to a large number.
      const tolerance = 1e-9 + Math.abs(distance) * Number.EPSILON;
      counting = counting.filter(
        (patch) => Math.abs(steps.get(formatPath(patch.path))! - stepOf(patch)) < tolerance,
      );
    }
    return counting;
  } catch {
    return [];
  }
}

/**
 * What an unload record stores of one pending operation. `memory` is the present value of its key.
 * With `isErased`, the record will find no value to build on.
 */
export function unloadPatches(
  pending: PendingOperation,
  memory: unknown,
  isErased: boolean,
): TolerantPatch[] {
  const { operation, key } = pending;
  if (operation.access === 'fill' && !pending.patches.length && !isErased) return [];
  const isLight = isErased || operation.run === add || weigh(operation.argument) < MAX_WHOLE_WEIGHT;
  const blind = isLight && blindPatches(operation, key);
  // The first release ignores a `write` in a patch, and would lose what it can store otherwise.
  if (blind && !(pending.patches.length && blind.some(({ write }) => write))) return blind;

  const counting = new Set(countingPatches(pending, memory));
  return pending.patchesById.flatMap((patch) =>
    key.storablePatches([patch]).map((storable): TolerantPatch => {
      const stored = encodePatch(storable, true);
      if (operation.access === 'fill') return { ...stored, ifMissing: true };
      if (!counting.has(patch)) return stored;
      return { ...stored, countedFrom: ((patch as SetPatch).previous ?? 0) as number };
    }),
  );
}
