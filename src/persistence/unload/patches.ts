import { formatPath } from '../../path/format.js';
import { scratchDraft } from '../../tree/draft.js';
import { freeze } from '../../tree/nodes.js';
import type { Patch, SetPatch } from '../../tree/patch.js';
import type { TolerantPatch } from '../../tree/tolerant.js';
import { PendingOperation } from '../commit/pending.js';
import { encodePatch } from '../log/format.js';

// An unload record cannot hold an operation's function, so nobody can run that again on a newer
// value. Where a plain patch would undo other tabs' work, the patch says what the operation meant.

function stepOf({ value, previous = 0 }: SetPatch): number {
  return typeof value === 'number' && typeof previous === 'number' ? value - previous : NaN;
}

function numberPatches(patches: readonly Patch[]): SetPatch[] {
  return patches.filter((patch): patch is SetPatch => patch.op === 'set' && !isNaN(stepOf(patch)));
}

/** The patches that count up or down: their operation takes the same step from other numbers too. */
function countingPatches(pending: PendingOperation, memory: unknown): Patch[] {
  let counting = numberPatches(pending.patchesById);
  const trial = new PendingOperation(pending.key, { ...pending.operation });
  const draft = scratchDraft();
  draft.root[pending.key.name] = counting.length && freeze(memory);
  try {
    for (let run = 0; run < 2 && counting.length; run++) {
      trial.run(draft);
      const again = numberPatches(trial.patchesById);
      const steps = new Map(again.map((patch) => [formatPath(patch.path), stepOf(patch)]));
      counting = counting.filter(
        (patch) => Math.abs(steps.get(formatPath(patch.path))! - stepOf(patch)) < 1e-9,
      );
    }
    return counting;
  } catch {
    return [];
  }
}

/** What an unload record stores of one operation. `memory` is the present value of its key. */
export function unloadPatches(pending: PendingOperation, memory: unknown): TolerantPatch[] {
  const counting = new Set(countingPatches(pending, memory));
  return pending.patchesById.flatMap((patch) =>
    pending.storable([patch]).map((storable): TolerantPatch => {
      const stored = encodePatch(storable, true);
      if (pending.operation.access === 'fill') return { ...stored, ifMissing: true };
      if (!counting.has(patch)) return stored;
      return { ...stored, countedFrom: ((patch as SetPatch).previous ?? 0) as number };
    }),
  );
}
