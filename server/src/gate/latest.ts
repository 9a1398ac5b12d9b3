import * as Y from 'yjs';
import type { AgeRun } from '../../../src/sync/protocol.js';
import type { Stamp } from '../log/key-document.js';
import type { CellChange } from './changes.js';

// Of two writes that have not seen each other, Yjs keeps that of the higher client id. This keeps
// the later one.

/** When a write was made, on the server's clock, or 0 if that is not known. */
export type TimeOf = (write: Y.ID) => number;

/** A device says how old its writes are. So its clock may be wrong, and no write is from the future. */
export function timesFrom(ages: readonly AgeRun[], arrival: number): TimeOf {
  const byClient = new Map<number, AgeRun[]>();
  for (const run of ages.toSorted((one, other) => one[1] - other[1])) {
    if (!byClient.get(run[0])?.push(run)) byClient.set(run[0], [run]);
  }
  return ({ client, clock }) => {
    const runs = byClient.get(client) ?? [];
    let [low, high] = [0, runs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (runs[middle]![1] > clock) high = middle;
      else low = middle + 1;
    }
    const age = runs[low]?.[2];
    return age === undefined ? 0 : Math.max(1, Math.round(arrival - Math.max(0, age)));
  };
}

/** Decides what a cell of `values` is to hold. `stamp` is that of its content before the update. */
export function keepLatest(change: CellChange, stamp: Stamp, timeOf: TimeOf): void {
  const { before, sent, origins } = change;
  // Whoever only removes a cell has seen it.
  if (!origins.length) return;
  const time = sent ? timeOf(sent.item.lastId) : 0;
  // The server's own clock may have been set back.
  const timeBefore = before ? Math.min(stamp.time, Date.now()) : 0;
  const hasSeen = origins.some(
    (origin) =>
      origin &&
      (Y.compareIDs(origin, before?.item.lastId ?? null) ||
        Y.compareIDs(origin, stamp.source ?? null)),
  );
  // A cell that has only vanished with its parent has no time, and never beats a write.
  const wins = !before || hasSeen || (!!sent && time >= timeBefore);
  change.after = wins ? sent : before;
  if (wins) change.stamp = { time: Math.max(time, timeBefore) };
}
