import type { Segment, Step } from '../path/segments.js';
import { applyAll } from './apply.js';
import { diff } from './diff.js';
import { reach } from './draft.js';
import { equal } from './equal.js';
import { findItem, hasUniqueIds, idOf } from './ids.js';
import { freeze, isPlainObject, stepsOf } from './nodes.js';
import type { ListEdit, Patch, SetPatch } from './patch.js';

/**
 * The steps by which `path`, which starts at `value`, leads to its place now, and what stands
 * there. Gives nothing where a parent, or the item that the path ends in, is gone.
 */
export function placeIn(
  value: unknown,
  path: readonly Segment[],
): { path: Step[]; current: unknown } | undefined {
  const { steps, parent, value: current } = reach({ value }, ['value', ...path]);
  if (steps.length <= path.length) return undefined;
  if (Array.isArray(parent) && !((steps.at(-1) as number) < parent.length)) return undefined;
  return { path: steps.slice(1), current };
}

/** Where the item of an edit stands now: found by id, else by value, the old place first. */
function findEdited(
  list: readonly unknown[],
  { from, item }: ListEdit,
  taken: Set<number>,
): number {
  const id = idOf(item);
  const matches = (other: unknown, position: number): boolean =>
    !taken.has(position) && (id === undefined ? equal(other, item) : idOf(other) === id);
  if (from! < list.length && matches(list[from!], from!)) return from!;
  return id !== undefined && hasUniqueIds(list)
    ? findItem(list, 'id', id)
    : list.findIndex(matches);
}

/** The edits that do to `list` what `edits` did to the list that they were made for. */
function refit(list: readonly unknown[], edits: readonly ListEdit[]): ListEdit[] {
  const taken = new Set<number>();
  const found = edits.flatMap((edit) => {
    if (edit.from === undefined) return edit;
    const from = findEdited(list, edit, taken);
    if (from < 0 || taken.has(from)) return [];
    taken.add(from);
    return { ...edit, from };
  });
  let end = list.length - taken.size;
  return found.map((edit) =>
    edit.to === undefined ? edit : { ...edit, to: Math.min(edit.to, end++) },
  );
}

/** Creating or deleting a container adds or takes only the patch's own content. */
function setLoosely(current: unknown, { value, previous }: SetPatch): unknown {
  const content = previous === undefined ? value : value === undefined ? previous : undefined;
  const bothLists = Array.isArray(current) && Array.isArray(content);
  if (!bothLists && !(isPlainObject(current) && isPlainObject(content))) return value;
  const empty = bothLists ? [] : {};
  const result = diff(previous ?? empty, value ?? empty).reduce(applyLoosely, freeze(current));
  return value === undefined && !stepsOf(result).length ? undefined : result;
}

/**
 * Applies a patch, whose path starts at `value`, although `value` may have changed since the patch
 * was made. What others added stays, and a patch whose place is gone does nothing. Gives the
 * result; as with `applyAll`, unfrozen nodes change in place.
 */
export function applyLoosely(value: unknown, patch: Patch): unknown {
  const place = placeIn(value, patch.path);
  if (!place) return value;
  const { path, current } = place;

  if (patch.op === 'set') return applyAll(value, diff(current, setLoosely(current, patch), path));
  const edits = Array.isArray(current) ? refit(current, patch.edits) : [];
  return edits.length ? applyAll(value, [{ op: 'list', path, edits }]) : value;
}
