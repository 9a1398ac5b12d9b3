import type { Segment } from '../../path/segments.js';
import { matchByContent, matchByLikeness, matchByPlace, type Matching } from './hidden-ids.js';
import { HIDDEN_ID, idOf, idSegment, isIdSegment } from './names.js';

// Which items of several versions of one list are the same item.

/** The segments of the items of lists that were read from related documents. */
export type KnownSegments = WeakMap<readonly unknown[], readonly string[]>;

/** The items of a list by their keys, in order. A key is the item's segment, where that is known. */
export type KeyedItems = Map<string, unknown>;

/** Starts the key of an item that was matched by its content or place, and may be mistaken. */
export const GUESSED = `${HIDDEN_ID}?`;

/** Gives each item its id's segment, if it is the first with that id. */
function ownKeys(list: readonly unknown[]): (string | undefined)[] {
  const taken = new Set<unknown>([undefined]);
  return list.map((item) => {
    const id = idOf(item);
    if (taken.has(id)) return undefined;
    taken.add(id);
    return idSegment(id!);
  });
}

function keyed(list: readonly unknown[], keys: readonly string[]): KeyedItems {
  return new Map(keys.map((key, at) => [key, list[at]]));
}

/** Keys the items of `list` like those of `base` that they continue. `side` marks the new ones. */
export function keysLike(
  base: KeyedItems,
  list: readonly unknown[],
  side: string,
  matchers = [matchByContent, matchByLikeness, matchByPlace],
): KeyedItems {
  const baseKeys = [...base.keys()];
  const places = new Map(baseKeys.map((key, at) => [key, at]));
  const keys = ownKeys(list);
  const matching: Matching = {
    before: [...base.values()].map((value) => ({ value })),
    after: list,
    sources: keys.map((key) => places.get(key!) ?? -1),
    open: new Set([...keys.keys()].filter((at) => !keys[at])),
    free: new Set([...baseKeys.keys()].filter((at) => !isIdSegment(baseKeys[at]!))),
  };
  for (const match of matchers) if (matching.open.size && matching.free.size) match(matching);
  const keyOf = (key: string | undefined, at: number): string =>
    key ?? baseKeys[matching.sources[at]!] ?? `${GUESSED}${side}${at}`;
  return keyed(list, keys.map(keyOf));
}

/** Keys `base` and the lists that were made from it. */
export function keyLists(
  base: readonly unknown[],
  sides: readonly (readonly unknown[])[],
  known?: KnownSegments,
): KeyedItems[] {
  const all = [base, ...sides];
  if (all.every((list) => !list.length || known?.has(list))) {
    return all.map((list) => keyed(list, known?.get(list) ?? []));
  }
  const first = keysLike(new Map(), base, 'base');
  return [first, ...sides.map((list, side) => keysLike(first, list, `${side}-`))];
}

/** The segment by which a path reaches an item. */
export function stepTo(key: string, item: unknown, at: number): Segment {
  return isIdSegment(key) ? { id: idOf(item)! } : at;
}
