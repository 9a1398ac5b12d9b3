import { isPlainObject, typeOf, type Fields } from '../../tree/nodes.js';

// What it takes to keep a value in localStorage, which holds only text and may refuse that.

/** Makes the values that JSON has no form for, by their tag. */
const TAGS: Record<string, (content: never) => unknown> = {
  $date: (text) => new Date(text),
  $number: Number,
  $bigint: BigInt,
  $map: (entries) => new Map(entries),
  $set: (items) => new Set(items),
};

/** A replacer for `JSON.stringify`. */
export function encode(this: Fields, name: string, json: unknown): unknown {
  const value = this[name];
  const type = typeOf(value).toLowerCase();
  if (Object.is(value, -0)) return { $number: '-0' };
  if (type === 'date') return { $date: json };
  if (type === 'map' || type === 'set') return { [`$${type}`]: [...(value as Set<unknown>)] };
  const isInexact = type === 'bigint' || (type === 'number' && !Number.isFinite(value));
  return isInexact ? { [`$${type}`]: String(value) } : json;
}

/** The reviver for `JSON.parse` that undoes `encode`. */
export function decode(_: string, value: unknown): unknown {
  const tag = isPlainObject(value) && Object.keys(TAGS).find((name) => name in value);
  return tag ? TAGS[tag]!(value[tag] as never) : value;
}

/** localStorage may be absent, forbidden or full. The database is then the only copy. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
