/** One state of a list. */
export interface Keyed {
  readonly length: number;
  /** What identifies the item at a position, or `undefined` if nothing does. */
  keyAt(at: number): unknown;
}

/**
 * For each position of `after`, the position in `before` of the item with the same key, or -1.
 * Items with no key go by position. `isSame` is a quick test that saves looking at the keys.
 */
export function matchItems(
  before: Keyed,
  after: Keyed,
  isSame: (from: number, to: number) => boolean,
): number[] {
  const sources = new Array<number>(after.length).fill(-1);
  const fits = (from: number, to: number): boolean =>
    isSame(from, to) || before.keyAt(from) === after.keyAt(to);

  // An insertion or a removal leaves the end of the list as it was, so that is matched first.
  let oldEnd = before.length;
  let end = after.length;
  while (oldEnd && end && fits(oldEnd - 1, end - 1) && before.keyAt(oldEnd - 1) !== undefined) {
    sources[--end] = --oldEnd;
  }
  // Most other items are still at their old positions. The rest are looked up by key.
  const unmatched = new Map<unknown, number[]>();
  for (let at = end && oldEnd; at--;) {
    if (at < end && fits(at, at)) sources[at] = at;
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
