import { freeze } from '../../tree/nodes.js';
import type { Patch } from '../../tree/patch.js';
import { applyTolerantly } from '../../tree/tolerant.js';
import { damaged, type PatchRecord } from './format.js';

export type Versioned = [value: unknown, version: number | undefined];

/**
 * A page can leave writes for a key that it never loaded. So the value may have been due to expire
 * to `defaults` before an unload record, or to be upgraded to that record's version.
 */
export interface ReplayRules {
  readonly ttl?: number;
  readonly defaults?: unknown;
  upgrade?(value: unknown, from: number, to: number): unknown;
}

function erases(patch: Patch): boolean {
  return patch.op === 'set' && !patch.path.length && patch.value === undefined;
}

/** Applies the unload records of `key` to its value, which was last written at `time`. */
export function replayUnloadRecords(
  key: string,
  [value, version]: Versioned,
  time: number,
  records: readonly PatchRecord[],
  { ttl = Infinity, defaults, upgrade }: ReplayRules = {},
): Versioned {
  for (const record of records) {
    if (time && record.time - time >= ttl) value = defaults;
    time = Math.max(time, record.time);
    if (record.version > version! && upgrade) {
      value = upgrade(value, version!, record.version);
      version = record.version;
    }
    // Patches for another version would make nonsense of the value, but a deletion fits any.
    const patches = record.patches.filter((patch) => record.version === version || erases(patch));
    try {
      value = freeze(applyTolerantly(freeze(value), patches, { makesParents: true }));
    } catch (error) {
      throw damaged(key, error);
    }
  }
  return [value, version];
}
