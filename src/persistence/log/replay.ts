import { freeze } from '../../tree/nodes.js';
import type { Patch } from '../../tree/patch.js';
import { applyTolerantly } from '../../tree/tolerant.js';
import { damaged, type PatchRecord } from './format.js';

/** A time, and the version that a value was to have then. */
export interface Moment {
  readonly time: number;
  readonly version: number;
}

/** A stored value, as of the time when it was written. A log with no records has no version. */
export interface Reading {
  readonly value: unknown;
  readonly time: number;
  readonly version: number | undefined;
  /** Set where an option has dropped the value, so that the key starts again from its defaults. */
  readonly isDropped?: true;
}

/**
 * A page can leave writes for a key that it never loaded. So the key's options may have had work to
 * do on the value before an unload record. This does that work.
 */
export type Advance = (reading: Reading, to: Moment) => Reading;

function erases(patch: Patch): boolean {
  return patch.op === 'set' && !patch.path.length && patch.value === undefined;
}

/** Applies the unload records of `key` to what its numbered records hold. */
export function replayUnloadRecords(
  key: string,
  reading: Reading,
  records: readonly PatchRecord[],
  advance: Advance = (same) => same,
): Reading {
  for (const record of records) {
    const to = {
      time: Math.max(reading.time, record.time),
      version: Math.max(reading.version!, record.version),
    };
    const { value, version } = advance(reading, to);
    // Patches for another version would make nonsense of the value, but a deletion fits any.
    const patches = record.patches.filter((patch) => record.version === version || erases(patch));
    try {
      const patched = freeze(applyTolerantly(freeze(value), patches, { makesParents: true }));
      reading = { value: patched, version, time: to.time };
    } catch (error) {
      throw damaged(key, error);
    }
  }
  return reading;
}
