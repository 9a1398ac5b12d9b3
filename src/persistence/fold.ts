import type { Step } from '../path/segments.js';
import { nest, reach } from '../tree/draft.js';
import { valueAt } from '../tree/lookup.js';
import { applyLoosely } from '../tree/tolerant.js';
import type { PartingPatch } from './log/format.js';

/** Makes what is missing on the way to a patch's place, as its operation would have done. */
function withParents(value: unknown, patch: PartingPatch): unknown {
  const isList = patch.op === 'list';
  const adds = isList ? patch.edits.some(({ from }) => from === undefined) : 'value' in patch;
  const parent = isList ? patch.path : patch.path.slice(0, -1);
  const { steps, value: found } = reach({ value }, ['value', ...parent]);
  const missing = parent.slice(steps.length - 1);
  if (!adds || found !== undefined || missing.some((step) => typeof step !== 'string'))
    return value;
  const made = nest(missing as Step[], isList ? [] : {});
  return applyLoosely(value, { op: 'set', path: steps.slice(1), value: made, previous: undefined });
}

/** Applies a patch of a parting record to whatever the numbered records have come to. */
export function applyPartingPatch(value: unknown, patch: PartingPatch): unknown {
  if (patch.op === 'list') return applyLoosely(withParents(value, patch), patch);
  const current = valueAt(value, patch.path);
  const { ifMissing, countedFrom = current } = patch;
  if (ifMissing && current !== undefined) return value;
  if (patch.path.length) value = withParents(value, patch);
  if (typeof current !== 'number' || current === countedFrom) return applyLoosely(value, patch);
  const step = (patch.value as number) - (countedFrom as number);
  return applyLoosely(value, { ...patch, value: current + step });
}
