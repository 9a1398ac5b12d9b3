import { generateKeyBetween, generateNKeysBetween } from 'fractional-indexing';

/** A position grows with each insertion into one gap. A list is numbered afresh before this length. */
const MAX_LENGTH = 500;

/** No list gets down to the keys that start with A, and the lowest have no room before them. */
const SHAPE = /^[B-Za-z][\dA-Za-z]+$/;

export function isPosition(raw: unknown): raw is string {
  if (typeof raw !== 'string' || raw.length > MAX_LENGTH || !SHAPE.test(raw)) return false;
  try {
    generateKeyBetween(raw, null);
    return true;
  } catch {
    return false;
  }
}

/**
 * Fills the gaps in a list's positions, so that they ascend. An item behind a gap also gets a new
 * position where it shares its old one with the item before the gap.
 */
export function fillPositions(known: readonly (string | undefined)[]): string[] {
  const positions: string[] = [];
  for (let start = 0; start < known.length; start = positions.length) {
    if (known[start] !== undefined) {
      positions.push(known[start]!);
      continue;
    }
    const lower = positions.at(-1) ?? null;
    let end = start;
    while (end < known.length && (known[end] === undefined || known[end] === lower)) end++;
    for (const position of generateNKeysBetween(lower, known[end] ?? null, end - start)) {
      if (!isPosition(position)) return generateNKeysBetween(null, null, known.length);
      positions.push(position);
    }
  }
  return positions;
}
