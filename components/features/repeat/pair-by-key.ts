/** One state of a list. */
export interface Keyed {
  readonly items: readonly unknown[];
  readonly length: number;
  readonly isObject: boolean;
  /** What identifies the item at a position, or `undefined` if nothing does. */
  keyAt(at: number): unknown;
}

function haveSameKey(before: Keyed, from: number, after: Keyed, to: number): boolean {
  // The very same item needs no look at its key, unless the key is its name in an object.
  const isSame = !after.isObject && before.items[from] === after.items[to];
  return isSame || before.keyAt(from) === after.keyAt(to);
}

/**
 * For each position of `after`, the position in `before` of the item with the same key, or -1.
 * Items with no key go by position.
 */
export function pairByKey(before: Keyed, after: Keyed): number[] {
  const sources = new Array<number>(after.length).fill(-1);

  // An insertion or a removal leaves the end of the list as it was, so that is matched first.
  let oldEnd = before.length;
  let end = after.length;
  while (oldEnd && end && haveSameKey(before, oldEnd - 1, after, end - 1)) {
    if (before.keyAt(oldEnd - 1) === undefined) break;
    sources[--end] = --oldEnd;
  }
  // Most other items are still at their old positions. The rest are looked up by key.
  const unmatched = new Map<unknown, number[]>();
  for (let at = end && oldEnd; at--;) {
    if (at < end && haveSameKey(before, at, after, at)) sources[at] = at;
    else {
      const key = before.keyAt(at);
      const others = unmatched.get(key);
      if (others) others.push(at);
      else unmatched.set(key, [at]);
    }
  }
  for (let at = 0; at < end && unmatched.size; at++) {
    if (sources[at]! < 0) sources[at] = unmatched.get(after.keyAt(at))?.pop() ?? -1;
  }
  return sources;
}
