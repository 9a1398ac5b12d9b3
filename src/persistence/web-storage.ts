import { fromTagged, TAG, toTagged } from '../json/tagged.js';
import { equal } from '../tree/equal.js';
import { bytesOf } from '../tree/leaves.js';
import { isContainer, isPlainObject, type Fields } from '../tree/nodes.js';

// What it takes to keep a value in localStorage, which holds only text and may refuse that.

/** The types that have a short tag, as in `{ "$date": … }`. Released builds read only these. */
const SHORT_TYPES = ['Date', 'Number', 'BigInt', 'Map', 'Set'];

/** How a text in tagged JSON starts. It holds what short tags cannot hold exactly. */
export const TAGGED = 'tagged:';

const shortTagOf = (type: string): string => `$${type.toLowerCase()}`;
const same = (value: unknown): unknown => value;
const encode = (value: unknown): unknown => toTagged(value, encode);
const decode = (json: unknown): unknown => fromTagged(json, decode);

function fromShortTag(_: string, json: unknown): unknown {
  const type = isPlainObject(json) && SHORT_TYPES.find((type) => shortTagOf(type) in json);
  return type ? fromTagged({ [TAG]: type, value: json[shortTagOf(type)] }, same) : json;
}

export function fromText(text: string): unknown {
  return text.startsWith(TAGGED)
    ? decode(JSON.parse(text.slice(TAGGED.length)))
    : JSON.parse(text, fromShortTag);
}

/** The text of a value, if it has an exact one of at most `limit` characters. A Blob has none. */
export function toText(whole: unknown, limit: number): string | undefined {
  let length = 0;
  function toShortTag(this: Fields, name: string): unknown {
    const value = this[name];
    length +=
      1 + (typeof value === 'string' ? value.length : (bytesOf(value as object)?.length ?? 0));
    // A long value is not walked to its end.
    if (length > limit) throw new RangeError();
    const json = isContainer(value) ? undefined : (toTagged(value, same) as Fields | null);
    const type = json?.[TAG] as string;
    return SHORT_TYPES.includes(type) ? { [shortTagOf(type)]: json!.value } : value;
  }
  const ifExact = (text: string): string | undefined =>
    text.length <= limit && attempt(() => equal(fromText(text), whole)) ? text : undefined;
  return attempt(
    () =>
      ifExact(JSON.stringify(whole, toShortTag)) ?? ifExact(TAGGED + JSON.stringify(encode(whole))),
  );
}

/** localStorage may be absent, forbidden or full. The database is then the only copy. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
