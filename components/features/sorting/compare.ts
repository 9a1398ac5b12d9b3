/** Orders text by `collator`, and lists item by item. Missing values come last in both directions. */
export function compareValues(
  a: unknown,
  b: unknown,
  collator: Intl.Collator,
  direction: number,
): number {
  if (typeof a === 'string' && typeof b === 'string') return collator.compare(a, b) * direction;
  if (isMissing(a) || isMissing(b)) return +isMissing(a) - +isMissing(b);
  if (Array.isArray(a) && Array.isArray(b)) {
    let order = 0;
    for (let i = 0; !order && i < a.length && i < b.length; i++)
      order = compareValues(a[i], b[i], collator, direction);
    return order || (a.length - b.length) * direction;
  }
  // Mixed types are kept apart, as `<` gives no consistent order between them.
  if (typeof a !== typeof b) return typeof a < typeof b ? -direction : direction;
  return (a as number) < (b as number) ? -direction : (a as number) > (b as number) ? direction : 0;
}

function isMissing(value: unknown): boolean {
  return value == null || Number.isNaN(value);
}
