import * as Y from 'yjs';
import type { RefusedRecord } from '../../../src/sync/protocol.js';
import type { Edit } from '../log/entries.js';
import { newGateClient, type KeyDocument, type Stamp } from '../log/key-document.js';
import { revertBadCells } from './cells.js';
import { changesIn, writeBack, type CellChange } from './changes.js';
import { keepLatest, type TimeOf } from './latest.js';
import { reviewRecords, type Judge } from './records.js';
import { checkSize, type SizeLimits } from './size.js';
import { checkComplete, checkRivals, type Update } from './update.js';

export interface Passed {
  /** The only form of the update that may be stored or relayed. Missing if it changes nothing. */
  readonly edit: Edit | undefined;
  /** Whether the edit holds anything that the sender does not have. */
  readonly isCorrected: boolean;
  readonly refused: RefusedRecord[];
}

/** The stamp of what a cell holds once its change is written back, or nothing if it is absent. */
function stampAfter(document: KeyDocument, change: CellChange): Stamp | undefined {
  const { name, after, before } = change;
  if (change.layer !== 'values' || !after) return undefined;
  const stamp = after.item === before?.item ? document.stampOf(name) : change.stamp;
  const isRepeated = document.maps.values._map.get(name) !== after.item;
  const source = stamp?.source ?? (isRepeated ? after.item.lastId : undefined);
  return { time: stamp?.time ?? 0, source };
}

/**
 * The one way by which a device's update enters a document. It is applied, settled, judged and
 * corrected in one transaction. So the clocks have no gap, every device gets the corrections as
 * ordinary edits, and the update that Yjs gives at the end no longer has the values that were refused.
 *
 * A `Refused` is thrown before anything is applied. After any other error, drop the document.
 */
export function passGate(
  document: KeyDocument,
  update: Update,
  { limits, timeOf, judge }: { limits: SizeLimits; timeOf: TimeOf; judge?: Judge },
): Passed {
  const { doc } = document;
  checkSize(document, update, limits);
  checkRivals(update);
  checkComplete(doc, update);
  const known = Y.getState(doc.store, doc.clientID);
  const isForged = ({ id, length }: Update['structs'][number]): boolean =>
    id.client === doc.clientID && id.clock + length > known;
  if (update.structs.some(isForged)) doc.clientID = newGateClient();

  let isCorrected = false;
  let refused: RefusedRecord[] = [];
  const edit = document.edit((transaction) => {
    Y.applyUpdate(doc, update.data);
    if (doc.store.pendingStructs || doc.store.pendingDs) throw new Error('An update has a gap.');
    // Observers must take this for a remote change. Afterwards, Yjs would draw a new client id for one.
    doc.once('afterTransaction', () => (transaction.local = true));
    const [clock, deletions] = [Y.getState(doc.store, doc.clientID), deletionsIn(transaction)];

    const changes = changesIn(document, transaction, update);
    for (const change of changes) {
      if (change.layer === 'values') keepLatest(change, document.stampOf(change.name), timeOf);
    }
    revertBadCells(changes, !!judge);
    if (judge) refused = reviewRecords(document, changes, judge);

    const stamps: [string, Stamp][] = [];
    for (const change of changes) {
      writeBack(document, change);
      const stamp = stampAfter(document, change);
      if (stamp) stamps.push([change.name, stamp]);
    }
    isCorrected =
      clock !== Y.getState(doc.store, doc.clientID) || deletions !== deletionsIn(transaction);
    return stamps;
  });
  return { edit, isCorrected, refused };
}

function deletionsIn({ deleteSet }: Y.Transaction): number {
  return [...deleteSet.clients.values()].reduce((sum, ranges) => sum + ranges.length, 0);
}
