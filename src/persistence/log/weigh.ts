import { isCollection } from '../../tree/leaves.js';
import { isPlainObject } from '../../tree/nodes.js';
import type { Patch } from '../../tree/patch.js';

/**
 * What a record costs beyond its content. It is set well above the real bytes, because loading
 * pays for each record too, and this is what bounds their number.
 */
const RECORD_WEIGHT = 256;

/** Roughly the bytes that a value takes on disk. */
export function weigh(value: unknown): number {
  if (typeof value === 'string') return value.length + 2;
  if (typeof value !== 'object' || value === null) return 4;
  let weight = 4;
  if (isPlainObject(value)) {
    for (const name in value) weight += name.length + weigh(value[name]);
  } else if (Array.isArray(value) || isCollection(value)) {
    for (const item of value) weight += weigh(item);
  } else {
    weight += (value as ArrayBuffer).byteLength ?? (value as Blob).size ?? 8;
  }
  return weight;
}

/** What a patch removes counts too: it stays on disk until the next snapshot. */
export function weighPatches(patches: readonly Patch[]): number {
  let weight = RECORD_WEIGHT;
  for (const patch of patches) {
    weight += weigh(patch.path) + 16;
    if (patch.op === 'set') {
      weight += weigh(patch.value) + weigh(patch.previous);
      continue;
    }
    for (const { from, to, item } of patch.edits) {
      const isMove = from !== undefined && to !== undefined;
      weight += 16 + (isMove ? 0 : weigh(item));
    }
  }
  return weight;
}
