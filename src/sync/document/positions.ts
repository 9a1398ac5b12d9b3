import { generateKeyBetween, generateNKeysBetween } from 'fractional-indexing';

/** A position grows with each insertion into one gap. A list is numbered afresh before this length. */
const MAX_LENGTH = 500;

/** No list gets down to the keys that start with A, and the lowest have no room before them. */
const SHAPE = /^[B-Za-z][\dA-Za-z]+$/;

/** The positions of the items before and behind a gap. `null` stands for an end of the list. */
type Gap = readonly [lower: string | null, upper: string | null];

export function isPosition(raw: unknown): raw is string {
  if (typeof raw !== 'string' || raw.length > MAX_LENGTH || !SHAPE.test(raw)) return false;
  try {
    generateKeyBetween(raw, null);
    return true;
  } catch {
    return false;
  }
}

/** `count` ascending keys between two others, of which none ends in 0. So each can end a position. */
function endingsBetween(lower: string | null, upper: string | null, count: number): string[] {
  return generateNKeysBetween(lower, upper, count).map((key, i, keys) =>
    key.endsWith('0') ? generateKeyBetween(key, keys[i + 1] ?? upper) : key,
  );
}

/** The positions that continue the run in which `neighbour` stands, if that has this device's tag. */
function continueRun(
  neighbour: string | null,
  [lower, upper]: Gap,
  count: number,
  tag: string,
): string[] | undefined {
  const at = neighbour?.lastIndexOf(tag) ?? -1;
  if (at < 2) return undefined;
  const prefix = neighbour!.slice(0, at + tag.length);
  // Between two items of a run, others may choose any position. Only its ends are this device's own.
  if (lower?.startsWith(prefix) && upper?.startsWith(prefix)) return undefined;
  const endingOf = (position: string | null): string | null =>
    position?.startsWith(prefix) ? position.slice(prefix.length) : null;
  try {
    const run = endingsBetween(endingOf(lower), endingOf(upper), count).map((end) => prefix + end);
    return (lower ?? '') < run[0]! && (upper === null || run.at(-1)! < upper) ? run : undefined;
  } catch {
    // The neighbour holds the tag by chance, or another device has put it inside the run.
    return undefined;
  }
}

/**
 * The positions of `count` items that are added in one gap. All that a device adds side by side
 * share a prefix that ends in its tag, so nothing that others add at the same time sorts among them.
 */
function positionsIn(gap: Gap, count: number, tag: string | undefined): string[] {
  const [lower, upper] = gap;
  if (!tag) return generateNKeysBetween(lower, upper, count);
  const continued = continueRun(lower, gap, count, tag) ?? continueRun(upper, gap, count, tag);
  if (continued) return continued;
  let start = generateKeyBetween(lower, upper);
  // A longer key with this start could sort behind `upper`.
  while (upper?.startsWith(start)) start = generateKeyBetween(lower, start);
  return endingsBetween(null, null, count).map((ending) => start + tag + ending);
}

/**
 * Fills the gaps in a list's positions, so that they ascend. An item behind a gap also gets a new
 * position where it shares its old one with the item before the gap. `tag` names the device.
 */
export function fillPositions(known: readonly (string | undefined)[], tag?: string): string[] {
  const positions: string[] = [];
  for (let start = 0; start < known.length; start = positions.length) {
    if (known[start] !== undefined) {
      positions.push(known[start]!);
      continue;
    }
    const lower = positions.at(-1) ?? null;
    let end = start;
    while (end < known.length && (known[end] === undefined || known[end] === lower)) end++;
    for (const position of positionsIn([lower, known[end] ?? null], end - start, tag)) {
      if (!isPosition(position)) return generateNKeysBetween(null, null, known.length);
      positions.push(position);
    }
  }
  return positions;
}
