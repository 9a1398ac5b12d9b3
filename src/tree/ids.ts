import { isId, type Id } from '../path/segments.js';
import { childOf } from './nodes.js';
import type { ListEdit } from './patch.js';

export type List = readonly unknown[];

/**
 * Where each value of one field stands in a list. It knows exactly which values there are, but its
 * positions are hints: an insertion or removal does not renumber the items behind it.
 */
type Positions = Map<unknown, number>;

/** By list and field. `null` says that some item lacks the field, or that two share a value. */
const indexes = new WeakMap<List, Map<string, Positions | null>>();

/** How far from its hint an item is sought before the whole list is numbered afresh. */
const MAX_DRIFT = 64;

function build(list: List, field: string): Positions | null {
  const positions: Positions = new Map();
  for (let i = 0; i < list.length; i++) {
    const id = childOf(list[i], field);
    if (!isId(id) || positions.set(id, i).size <= i) return null;
  }
  return positions;
}

function positionsOf(list: List, field: string): Positions | null {
  let fields = indexes.get(list);
  if (!fields) indexes.set(list, (fields = new Map()));
  let positions = fields.get(field);
  if (positions === undefined) fields.set(field, (positions = build(list, field)));
  return positions;
}

export function idOf(item: unknown): Id | undefined {
  const id = childOf(item, 'id');
  return isId(id) ? id : undefined;
}

/** Whether every item has an `id` of its own. */
export function hasUniqueIds(list: List): boolean {
  return positionsOf(list, 'id') !== null;
}

/** The position of the first item whose `field` is `id`, or -1. */
export function findItem(list: List, field: string, id: unknown): number {
  // One search costs less than an index, so only the second search of a list builds that.
  const isFirstSearch = !indexes.has(list);
  if (isFirstSearch) indexes.set(list, new Map());
  const positions = isFirstSearch ? null : positionsOf(list, field);
  if (!positions) return list.findIndex((item) => childOf(item, field) === id);
  const hint = positions.get(id);
  if (hint === undefined) return -1;
  for (let drift = 0; drift <= MAX_DRIFT; drift++) {
    if (childOf(list[hint - drift], field) === id) return hint - drift;
    if (childOf(list[hint + drift], field) === id) return hint + drift;
  }
  forgetIndex(list, field);
  return positionsOf(list, field)?.get(id) ?? -1;
}

/** Hands a list's index on to the copy that takes its place. */
export function moveIndex(list: List, copy: List): void {
  const fields = indexes.get(list);
  if (fields) indexes.set(copy, fields);
  indexes.delete(list);
}

/** Drops what is known of one field of the items, or of all. */
export function forgetIndex(list: List, field?: string): void {
  if (field === undefined) indexes.delete(list);
  else indexes.get(list)?.delete(field);
}

/** Tells a list's index of one edit. Removals must be told before insertions. */
export function updateIndex(list: List, { to, item }: ListEdit): void {
  indexes.get(list)?.forEach((positions, field, fields) => {
    const id = childOf(item, field);
    if (to === undefined) {
      if (positions) positions.delete(id);
      else fields.delete(field); // The removed item may have been the odd one.
    } else if (positions) {
      if (isId(id) && !positions.has(id)) positions.set(id, to);
      else fields.set(field, null);
    }
  });
}
