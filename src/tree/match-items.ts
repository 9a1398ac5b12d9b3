import { equal } from './equal.js';
import { findItem, hasUniqueIds, idOf, type List } from './ids.js';

/** With no more changed items than this, pairing by position is good enough. */
const FEW_CHANGES = 8;

/** How many equal items in a row show that two lists are in step again. */
const RUN = 3;

/** Where each item of `after` stood in `before`, or -1; nothing unless all ids are unique. */
function matchById(before: List, after: List): number[] | undefined {
  if (!before.length || !after.length || !hasUniqueIds(before)) return undefined;
  const taken = new Uint8Array(before.length);
  const newIds = new Set<unknown>();
  const sources: number[] = [];
  for (let to = 0; to < after.length; to++) {
    // An item that is the very same, and in its place, needs no look at its id.
    if (to < before.length && after[to] === before[to]) {
      if (taken[to]!++) return undefined;
      sources.push(to);
      continue;
    }
    const id = idOf(after[to]);
    if (id === undefined) return undefined;
    const from = id === idOf(before[to]) ? to : findItem(before, 'id', id);
    if (from < 0 ? newIds.size === newIds.add(id).size : taken[from]!++) return undefined;
    sources.push(from);
  }
  return sources;
}

/** Without ids: an equal tail is recognised, and the rest is paired by position. */
function matchByPosition(before: List, after: List): number[] {
  const shorter = Math.min(before.length, after.length);
  const shift = before.length - after.length;
  let head = 0;
  while (shift && head < shorter && equal(before[head], after[head])) head++;
  let tail = 0;
  while (shift && head + tail < shorter && equal(before.at(-1 - tail), after.at(-1 - tail))) tail++;
  return Array.from(after, (_, to) => {
    if (to >= after.length - tail) return to + shift;
    return to < before.length - tail ? to : -1;
  });
}

/**
 * Without ids, where items came and went in several places, as after `push` and `shift`. At each
 * difference it looks ahead for where the lists agree again. Its budget keeps the work linear.
 */
function matchByContent(before: List, after: List): number[] {
  let budget = before.length + after.length;
  const agree = (from: number, to: number): boolean => {
    const length = Math.min(RUN, before.length - from, after.length - to);
    for (let i = 0; i < length; i++) if (!equal(before[from + i], after[to + i])) return false;
    return length > 0;
  };
  const sources: number[] = [];
  for (let from = 0; sources.length < after.length;) {
    const to = sources.length;
    let removed = 0;
    let inserted = 0;
    if (from < before.length && !equal(before[from], after[to])) {
      for (let gap = 1; !removed && !inserted && budget-- > 0; gap++) {
        if (agree(from + gap, to + gap)) break;
        if (agree(from + gap, to)) removed = gap;
        else if (agree(from, to + gap)) inserted = gap;
      }
    }
    from += removed;
    while (inserted--) sources.push(-1);
    sources.push(from < before.length ? from++ : -1);
  }
  return sources;
}

/** For each item of `after`, the position in `before` of the item that it continues, or -1. */
export function matchItems(before: List, after: List): number[] {
  const byId = matchById(before, after);
  if (byId) return byId;
  const changes = (sources: number[]): number =>
    sources.filter((from, to) => from < 0 || !equal(before[from], after[to])).length;
  const byPosition = matchByPosition(before, after);
  const count = Math.min(before.length, after.length) > FEW_CHANGES ? changes(byPosition) : 0;
  if (count <= FEW_CHANGES) return byPosition;
  const byContent = matchByContent(before, after);
  return changes(byContent) < count / 2 ? byContent : byPosition;
}
