import type { Step } from '../path/segments.js';
import { applyAll } from '../tree/apply.js';
import { diff } from '../tree/diff.js';
import { equal } from '../tree/equal.js';
import { findItem, idOf } from '../tree/ids.js';
import { valueAt } from '../tree/lookup.js';
import { applyLoosely, placeIn } from '../tree/tolerant.js';
import { freeze, isContainer, typeOf } from '../tree/nodes.js';
import { invert, type ListEdit, type Patch } from '../tree/patch.js';

/** Whether `edit` would bring in a second item with one id, as when two tabs undo one removal. */
function isTwin(list: unknown[], { from, item }: ListEdit): boolean {
  return from === undefined && idOf(item) !== undefined && findItem(list, 'id', idOf(item)) >= 0;
}

/** Whether every item that `edits` take stands where they say, and every place they fill exists. */
function fits(list: unknown[], edits: readonly ListEdit[]): boolean {
  let { length } = list;
  for (const { from, to } of edits) length += +(from === undefined) - +(to === undefined);
  return edits.every(
    ({ from, to = -1, item }) =>
      to < length && (from === undefined || (from < list.length && equal(list[from], item))),
  );
}

/**
 * Takes back `patches`, leaving whatever others have written since. Gives the new value and the
 * patches that really led to it. `contested` says that there have been such writes; without any,
 * two items with one id are the user's own doing and come back as they were.
 */
export function rewind(
  value: unknown,
  patches: readonly Patch[],
  contested: boolean,
): [value: unknown, applied: Patch[]] {
  const applied: Patch[] = [];

  const apply = (patch: Patch): void => {
    const place = placeIn(value, patch.path);
    if (!place) return;
    const { path, current } = place;
    const changesTo = (before: unknown, after: unknown): Patch[] =>
      diff(before, after, [...patch.path] as Step[]);

    if (patch.op === 'list') {
      if (!Array.isArray(current)) return;
      const edits = patch.edits.filter((edit) => !contested || !isTwin(current, edit));
      if (edits.length < patch.edits.length || !fits(current, edits)) {
        freeze(current);
        value = applyLoosely(value, { ...patch, edits });
        for (const made of changesTo(current, valueAt(value, path))) applied.push(made);
        return;
      }
    } else if (!equal(current, patch.previous)) {
      // Where others wrote into a list or object that this patch makes or removes, that stays.
      const empty = Array.isArray(current) ? [] : {};
      const sides = [patch.previous ?? empty, patch.value ?? empty] as const;
      if (isContainer(current) && sides.every((side) => typeOf(side) === typeOf(empty))) {
        changesTo(...sides).forEach(apply);
      }
      return;
    }
    value = applyAll(value, [{ ...patch, path }]);
    applied.push(patch);
  };

  for (const patch of [...patches].reverse()) apply(invert(patch));
  return [value, applied];
}
