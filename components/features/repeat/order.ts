/** Orders two values that are both present: text by `collator`, lists item by item. */
export function compareValues(a: unknown, b: unknown, collator: Intl.Collator): number {
  if (typeof a === 'string' && typeof b === 'string') return collator.compare(a, b);
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.reduce((order: number, item, i) => order || compareValues(item, b[i], collator), 0);
  }
  // Mixed types are kept apart, as `<` gives no consistent order between them.
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

export function isMissing(value: unknown): boolean {
  return value == null || Number.isNaN(value);
}

/** Where `item` belongs in `sorted`. */
export function positionFor<T>(sorted: T[], item: T, compare: (a: T, b: T) => number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compare(sorted[middle]!, item) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
