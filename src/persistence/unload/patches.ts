import { formatPath } from '../../path/format.js';
import { scratchDraft } from '../../tree/draft.js';
import { freeze } from '../../tree/nodes.js';
import type { Patch, SetPatch } from '../../tree/patch.js';
import { slim, type PartingPatch } from '../log/format.js';
import { Part } from '../commit/outbox.js';

// A parting cannot hold an operation's function, to run it again on a newer value. For the two
// cases where a plain patch would undo other tabs' work, it says what the operation meant.

function stepOf({ value, previous = 0 }: SetPatch): number {
  return typeof value === 'number' && typeof previous === 'number' ? value - previous : NaN;
}

function numberPatches(patches: readonly Patch[]): SetPatch[] {
  return patches.filter((patch): patch is SetPatch => patch.op === 'set' && !isNaN(stepOf(patch)));
}

/** The patches that count up or down: their operation takes the same step from other numbers too. */
function countingPatches(part: Part, memory: unknown): Patch[] {
  let counting = numberPatches(part.loosePatches);
  const trial = new Part(part.entry, { ...part.operation });
  const draft = scratchDraft();
  draft.root[part.entry.key] = counting.length && freeze(memory);
  try {
    for (let run = 0; run < 2 && counting.length; run++) {
      trial.run(draft);
      const again = numberPatches(trial.loosePatches);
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

/** What a parting stores of one operation. `memory` is the present value of its key. */
export function partingPatches(part: Part, memory: unknown): PartingPatch[] {
  const counting = new Set(countingPatches(part, memory));
  return part.loosePatches.flatMap((patch) =>
    part.storable([patch]).map((storable): PartingPatch => {
      const stored = slim(storable, true);
      if (part.operation.access === 'fill') return { ...stored, ifMissing: true };
      if (!counting.has(patch)) return stored;
      return { ...stored, countedFrom: ((patch as SetPatch).previous ?? 0) as number };
    }),
  );
}
