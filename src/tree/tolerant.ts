import type { Segment, Step } from '../path/segments.js';
import { applyAll } from './apply.js';
import { diff } from './diff.js';
import { deleteAt, nest, scratchTree, setAt } from './working-tree.js';
import { equal } from './equal.js';
import { findItem, hasUniqueIds, idOf, type List } from './ids.js';
import { valueAt, walk } from './lookup.js';
import { freeze, isContainer, stepsOf, typeOf } from './nodes.js';
import { invertAll, type ListEdit, type Patch, type SetPatch } from './patch.js';
import type { SharedTexts } from './shared-text.js';

/** A patch that may also say what its operation meant. */
export type TolerantPatch = Patch & {
  /** It sets a default, so it applies only where there is no value. */
  readonly ifMissing?: true;
  /** It counts up or down from this number, and takes the same step from any other. */
  readonly countedFrom?: number;
  /** In place of the patch, this `write` is made. It knows nothing of the value that it meets. */
  readonly write?: { readonly path: readonly Segment[]; readonly value?: unknown };
};

/** What to do where the value is no longer the one that a patch was made for. */
interface Tolerance {
  /** Skips a `set` where the value is not the patch's `previous`, instead of overwriting it. */
  readonly keepsNewerValues?: boolean;
  /** Skips the insertion of an item whose id is in the list already. */
  readonly skipsDuplicates?: boolean;
  /** Makes the missing parents of what a patch adds, instead of skipping the patch. */
  readonly makesParents?: boolean;
  /** In these strings, only the patch's own change is made. */
  readonly texts?: SharedTexts;
  /** Receives the patches that were really applied. */
  readonly applied?: Patch[];
}

/** Where the item of an edit stands now: found by id, else by value, its old position first. */
function findEdited(list: List, { from, item }: ListEdit, taken: Set<number>): number {
  const id = idOf(item);
  const matches = (other: unknown, position: number): boolean =>
    !taken.has(position) && (id === undefined ? equal(other, item) : idOf(other) === id);
  if (from! < list.length && matches(list[from!], from!)) return from!;
  return id !== undefined && hasUniqueIds(list)
    ? findItem(list, 'id', id)
    : list.findIndex(matches);
}

/** The edits that do to `list` what `edits` did to the list that they were made for. */
function refit(list: List, edits: readonly ListEdit[], skipsDuplicates = false): ListEdit[] {
  const taken = new Set<number>();
  const found = edits.flatMap((edit) => {
    if (edit.from === undefined) {
      const id = idOf(edit.item);
      return skipsDuplicates && id !== undefined && findItem(list, 'id', id) >= 0 ? [] : edit;
    }
    const from = findEdited(list, edit, taken);
    if (from < 0 || taken.has(from)) return [];
    taken.add(from);
    return { ...edit, from, item: freeze(list[from]) };
  });
  let end = list.length - taken.size;
  return found.map((edit) =>
    edit.to === undefined ? edit : { ...edit, to: Math.min(edit.to, end++) },
  );
}

class TolerantApplier {
  value: unknown;
  readonly #tolerance: Tolerance;

  constructor(value: unknown, tolerance: Tolerance) {
    this.value = value;
    this.#tolerance = tolerance;
  }

  apply(patch: TolerantPatch): void {
    if (patch.write) return this.#write(patch.write.path, patch.write.value);
    if (patch.ifMissing && valueAt(this.value, patch.path) !== undefined) return;
    if (this.#tolerance.makesParents) this.#makeParents(patch);
    const { steps, parent, value: current } = walk(this.value, patch.path);
    const isPastEnd = Array.isArray(parent) && !((steps.at(-1) as number) < parent.length);
    if (steps.length < patch.path.length || isPastEnd) return;

    if (patch.op === 'set') return this.#set(patch, steps, current);
    if (!Array.isArray(current)) return;
    const edits = refit(current, patch.edits, this.#tolerance.skipsDuplicates);
    if (edits.length) this.#commit({ ...patch, edits }, steps);
  }

  #set(patch: SetPatch & TolerantPatch, steps: Step[], current: unknown): void {
    const { value, previous, countedFrom } = patch;
    if (typeof current === 'number' && countedFrom !== undefined && countedFrom !== current) {
      return this.#commit({ ...patch, value: current + ((value as number) - countedFrom) }, steps);
    }
    if (equal(current, previous)) return this.#commit(patch, steps);
    const text = this.#tolerance.texts?.get(patch.path[0] as string)?.(patch.path.slice(1));
    if (text && [previous, value, current].every((version) => typeof version === 'string')) {
      const merged = text.merge(previous as string, value as string, current as string);
      return this.#commit({ ...patch, value: merged, previous: current }, steps);
    }

    // A patch that creates or deletes a container adds or takes only its own content.
    if (isContainer(current) && typeOf(previous ?? value) === typeOf(current)) {
      const empty = Array.isArray(current) ? [] : {};
      if (typeOf(value ?? empty) === typeOf(empty)) {
        const path = [...patch.path] as Step[];
        for (const inner of diff(previous ?? empty, value ?? empty, path)) this.apply(inner);
        if (value != null || stepsOf(valueAt(this.value, steps)).length) return;
      }
    }
    if (!this.#tolerance.keepsNewerValues) this.#commit(patch, steps);
  }

  #write(path: readonly Segment[], value: unknown): void {
    const tree = scratchTree();
    tree.root.value = this.value;
    try {
      if (value === undefined) deleteAt(tree, ['value', ...path]);
      else setAt(tree, ['value', ...path], value);
    } catch {
      // The write does not fit the value. Its caller, who would get a `path` error, is gone.
    }
    this.value = tree.root.value;
  }

  #makeParents(patch: TolerantPatch): void {
    const isList = patch.op === 'list';
    const adds = isList
      ? patch.edits.some(({ from }) => from === undefined)
      : patch.value !== undefined && patch.path.length > 0;
    const parent: readonly Segment[] = isList ? patch.path : patch.path.slice(0, -1);
    const { steps, value: found } = walk(this.value, parent);
    const missing = parent.slice(steps.length);
    // A write replaces a `null` on its way, but to a default that is a value.
    const isFree = found === undefined || (found === null && !patch.ifMissing);
    if (!adds || !isFree || missing.some((step) => typeof step !== 'string')) return;
    const value = nest(missing as Step[], isList ? [] : {});
    this.value = applyTolerantly(this.value, [
      { op: 'set', path: steps, value, previous: undefined },
    ]);
  }

  #commit(patch: Patch, path: Step[]): void {
    this.value = applyAll(this.value, [{ ...patch, path }]);
    this.#tolerance.applied?.push(patch);
  }
}

/**
 * Applies patches, whose paths start at `value`, although `value` may have changed since they were
 * made. What others added stays, and a patch whose target is gone does nothing. Gives the result;
 * as with `applyAll`, unfrozen nodes change in place.
 */
export function applyTolerantly(
  value: unknown,
  patches: readonly TolerantPatch[],
  tolerance: Tolerance = {},
): unknown {
  const applier = new TolerantApplier(value, tolerance);
  for (const patch of patches) applier.apply(patch);
  return applier.value;
}

/**
 * Takes back `patches`, and leaves what others have written since. Gives the new value and the
 * patches that led to it. With `hasOtherWriters`, an item whose id is back already is not added
 * again, as when two tabs undo one removal.
 */
export function revert(
  value: unknown,
  patches: readonly Patch[],
  hasOtherWriters: boolean,
  texts?: SharedTexts,
): [value: unknown, applied: Patch[]] {
  const applied: Patch[] = [];
  const tolerance = { keepsNewerValues: true, skipsDuplicates: hasOtherWriters, texts, applied };
  return [applyTolerantly(value, invertAll(patches), tolerance), applied];
}
