import { equal } from '../../tree/equal.js';
import { childOf, isPlainObject } from '../../tree/nodes.js';
import { canTravel, encodeValue, kindOf } from './cells.js';
import { HIDDEN_ID } from './names.js';

// Items without an id of their own get a hidden one, and are found again by content or by place.

/** JSON would make `null` of NaN and of the infinities, and 0 of -0. */
function exactly(_: string, value: unknown): unknown {
  return typeof value === 'number' ? [Object.is(value, -0) ? '-0' : `${value}`] : value;
}

/** A text that equal values share, on all devices. What cannot travel is left out. */
export function fingerprint(value: unknown): string {
  if (Array.isArray(value)) return `[${value.filter(canTravel).map(fingerprint).join()}]`;
  if (!isPlainObject(value))
    return canTravel(value) ? JSON.stringify(encodeValue(value), exactly) : '';
  const names = Object.keys(value).filter((name) => name !== '__proto__' && canTravel(value[name]));
  return `{${names.sort().map((name) => JSON.stringify(name) + fingerprint(value[name]))}}`;
}

/** Two rounds of the FNV-1a hash, with different primes. */
export function hash(text: string): string {
  let [first, second] = [2166136261, 2166136261];
  for (let i = 0; i < text.length; i++) {
    first = Math.imul(first ^ text.charCodeAt(i), 16777619);
    second = Math.imul(second ^ text.charCodeAt(i), 2654435761);
  }
  return ((first >>> 11) * 2 ** 32 + (second >>> 0)).toString(36);
}

/**
 * Gives hidden ids that follow from content, and from how often that content came before. Devices
 * that bring the same list to a room at the same time so give its items the same ids.
 */
export function contentIds(): (item: unknown) => string {
  const seen = new Map<string, number>();
  return (item) => {
    const digest = hash(fingerprint(item));
    const repeat = seen.get(digest) ?? 0;
    seen.set(digest, repeat + 1);
    return `${HIDDEN_ID}${digest}-${repeat}`;
  };
}

/** Gives a function that takes the first of `entries` with the given content, each entry once. */
export function takerByContent<T>(
  entries: readonly T[],
  contentOf: (entry: T) => unknown,
): (content: unknown) => T | undefined {
  const waiting = new Map<string, T[]>();
  for (const entry of entries.toReversed()) {
    const print = fingerprint(contentOf(entry));
    if (!waiting.get(print)?.push(entry)) waiting.set(print, [entry]);
  }
  return (content) => (waiting.size ? waiting.get(fingerprint(content))?.pop() : undefined);
}

/** One stretch of a list, before and after a change. */
export interface Matching {
  readonly before: readonly { readonly value: unknown; readonly isLocal?: boolean }[];
  readonly after: readonly unknown[];
  /** For each item of `after`, the index in `before` of the item that it continues, or -1. */
  readonly sources: number[];
  /** The indexes in `after` that are still to be matched. */
  readonly open: Set<number>;
  /** The indexes in `before` that are still to be matched. */
  readonly free: Set<number>;
}

function link({ sources, open, free }: Matching, from: number, to: number): void {
  sources[to] = from;
  open.delete(to);
  free.delete(from);
}

export function matchByContent(matching: Matching): void {
  const { before, after, open, free } = matching;
  // In a row of fixed length, such as a game's board, equal items must not change places.
  if (before.length === after.length) {
    for (const to of open) {
      if (free.has(to) && equal(before[to]!.value, after[to])) link(matching, to, to);
    }
  }
  if (!open.size) return;
  const take = takerByContent([...free], (from) => before[from]!.value);
  for (const to of open) {
    const from = take(after[to]);
    if (from !== undefined) link(matching, from, to);
  }
}

/** Comparing each changed item with each other one is quadratic, so it stops at this many pairs. */
const MAX_PAIRS = 40_000;

function sharedFields(a: unknown, b: unknown): number {
  if (!isPlainObject(a) || !isPlainObject(b)) return 0;
  return Object.keys(a).filter((name) => equal(a[name], childOf(b, name))).length;
}

/** An object continues the one with which it shares more fields than with any other. */
export function matchByLikeness(matching: Matching): void {
  const { before, after, open, free } = matching;
  if (open.size * free.size > MAX_PAIRS) return;
  const pairs = [...open].flatMap((to) =>
    [...free].map((from) => ({ from, to, shared: sharedFields(before[from]!.value, after[to]) })),
  );
  const best = (rivals: typeof pairs): (typeof pairs)[number] | undefined => {
    const [first, second] = rivals.sort((a, b) => b.shared - a.shared);
    return first?.shared && first.shared !== second?.shared ? first : undefined;
  };
  for (const to of [...open]) {
    const pair = best(pairs.filter((other) => other.to === to));
    if (pair && pair === best(pairs.filter((other) => other.from === pair.from))) {
      link(matching, pair.from, to);
    }
  }
}

/** An item continues the one of its kind that stood behind the same neighbour. */
export function matchByPlace(matching: Matching): void {
  const { before, after, sources, open, free } = matching;
  let from = 0;
  after.forEach((item, to) => {
    const old = before[from];
    const isAlike = old && !old.isLocal && canTravel(item) && kindOf(old.value) === kindOf(item);
    if (open.has(to) && free.has(from) && isAlike) link(matching, from, to);
    if (sources[to]! >= 0) from = sources[to]! + 1;
  });
}
