import type { Links } from './format.js';

/** A record names at most this many keys, so that it stays small. */
export const MAX_LINKED = 16;

/** No log has this many records. A record that is further away belonged to a deleted log. */
const MAX_LENGTH = 2 ** 24;

/**
 * The links of the record that follows number `head`, whose links are `before`. `others` are the
 * keys that the new record's batches also write. Links add up, as a snapshot deletes the records
 * before it.
 */
export function nextLinks(before: Links, head: number | undefined, others: string[]): Links {
  if (others.length > MAX_LINKED) return {};
  const linked = [...new Set([...(before.linked ?? []), ...others])];
  const goesOn = before.linked && linked.length <= MAX_LINKED;
  const linkedSince = goesOn ? before.linkedSince : head;
  const links = { linked: goesOn ? linked : others };
  return linkedSince === undefined ? links : { ...links, linkedSince };
}

/**
 * The keys that were written together with the records behind number `head`, up to number `seq`,
 * which has `links`. Gives nothing where that is not known.
 */
export function linkedBetween(
  head: number | undefined,
  seq: number,
  { linked, linkedSince }: Links,
): readonly string[] | undefined {
  const isCovered =
    head === undefined
      ? linkedSince === undefined
      : head <= seq && head >= (linkedSince ?? seq - MAX_LENGTH);
  return isCovered && Array.isArray(linked) ? linked : undefined;
}
