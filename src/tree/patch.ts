import type { Segment, Step } from '../path/segments.js';

/** Replaces the value at `path`. A `value` of `undefined` deletes a field. */
export interface SetPatch<S extends Segment = Segment> {
  readonly op: 'set';
  readonly path: readonly S[];
  readonly value: unknown;
  readonly previous: unknown;
}

/**
 * One item that left a list (`from` only), entered it (`to` only) or moved in it (both).
 * `from` is its position in the list before the whole patch, `to` its position after it.
 */
export interface ListEdit {
  readonly from?: number;
  readonly to?: number;
  readonly item: unknown;
}

/**
 * Removes, inserts and moves items of the list at `path`; all others keep their order.
 * Edits that have a `to` stand in ascending order of it.
 */
export interface ListPatch<S extends Segment = Segment> {
  readonly op: 'list';
  readonly path: readonly S[];
  readonly edits: readonly ListEdit[];
}

/**
 * The one form that a change takes. Each patch applies to the state that the one before it left.
 * In the patches that users see, a path names a list item as `{ id }` where the list's ids are
 * unique, and by position elsewhere.
 */
export type Patch<S extends Segment = Segment> = SetPatch<S> | ListPatch<S>;

/** A patch whose path holds only field names (strings) and list positions (numbers). */
export type ExactPatch = Patch<Step>;

/** The patch that takes back `patch`. */
export function invert<S extends Segment>(patch: Patch<S>): Patch<S> {
  if (patch.op === 'set') return { ...patch, value: patch.previous, previous: patch.value };
  const edits = patch.edits.map(({ from, to, item }) => ({ from: to, to: from, item }));
  return { ...patch, edits: edits.sort((a, b) => (a.to ?? -1) - (b.to ?? -1)) };
}

/** The patches that take back all of `patches`, the last one first. */
export function invertAll<S extends Segment>(patches: readonly Patch<S>[]): Patch<S>[] {
  return patches.map(invert).reverse();
}
