import * as Y from 'yjs';
import { FIRST_GATE_CLIENT } from '../protocol.js';
import { contentOf, lastWrite } from './losers.js';

/** A write of this device that still stands, and that the server never had. */
interface OwnWrite {
  readonly cell: string;
  readonly id: Y.ID;
  readonly content: unknown;
}

function documentOf(updates: readonly Uint8Array[]): Y.Doc {
  const doc = new Y.Doc();
  for (const update of updates) Y.applyUpdate(doc, update);
  return doc;
}

/** The writes that stand in `own`, and that `theirs` lacks. */
function writesBeyond(own: Y.Doc, theirs: Y.Doc): OwnWrite[] {
  const cells = own.getMap('values');
  return [...cells.keys()].flatMap((cell) => {
    const write = lastWrite(cells, cell)!;
    return lacks(theirs, write.id) ? { cell, id: write.id, content: contentOf(write) } : [];
  });
}

function lacks(doc: Y.Doc, { client, clock }: Y.ID): boolean {
  return clock >= Y.getState(doc.store, client);
}

/**
 * Does for a sealed document what the server's gate no longer can. Gives the update that settles
 * each pair of concurrent writes by time, where Yjs alone would go by the writers' random ids.
 */
export function settle(
  own: readonly Uint8Array[],
  sealed: readonly Uint8Array[],
  isLater: (write: OwnWrite) => boolean,
): Uint8Array {
  const [merged, theirs] = [documentOf(own), documentOf(sealed)];
  const winners = writesBeyond(merged, theirs).map((write): OwnWrite => {
    const rival = lastWrite(theirs.getMap('values'), write.cell);
    const loses = rival && !rival.deleted && lacks(merged, rival.id) && !isLater(write);
    return loses ? { cell: write.cell, id: rival.id, content: contentOf(rival) } : write;
  });
  for (const update of sealed) Y.applyUpdate(merged, update);
  const before = Y.encodeStateVector(merged);
  merged.clientID = FIRST_GATE_CLIENT;
  const cells = merged.getMap('values');
  merged.transact(() => {
    for (const { cell, id, content } of winners) {
      const current = lastWrite(cells, cell)!;
      if (current.deleted || !Y.compareIDs(current.id, id)) cells.set(cell, content);
    }
  });
  return Y.encodeStateAsUpdate(merged, before);
}
