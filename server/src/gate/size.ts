import * as Y from 'yjs';
import { isSuffix } from '../../../src/sync/document/names.js';
import { Refused } from '../errors.js';
import type { KeyDocument } from '../log/key-document.js';
import type { Update } from './update.js';

export interface SizeLimits {
  readonly maxDocument: number;
  readonly maxCells: number;
}

/** About what Yjs takes for a write whose content is gone, beside its name. */
const BYTES_PER_REMAINDER = 10;

function isMark({ content }: Y.Item): boolean {
  const [raw] = content instanceof Y.ContentAny ? content.arr : [];
  return (
    content.getLength() === 1 && Array.isArray(raw) && raw.length === 1 && raw[0] === 'deleted'
  );
}

/** The structs of an update that the document does not have. */
function newStructs({ doc }: KeyDocument, { structs }: Update): Update['structs'] {
  return structs.filter(({ id, length }) => id.clock + length > Y.getState(doc.store, id.client));
}

/** How many bytes of content an update deletes. Marks do not count. */
function freedBy({ store }: Y.Doc, { ds }: Update): number {
  const freed = new Y.UpdateEncoderV1();
  for (const [client, ranges] of ds.clients) {
    const items = store.clients.get(client) ?? [];
    for (const { clock, len } of ranges) {
      if (clock >= Y.getState(store, client)) continue;
      const end = clock + len;
      for (let i = Y.findIndexSS(items, clock); i < items.length; i++) {
        const item = items[i]!;
        if (item.id.clock + item.length > end) break;
        const isLive = item instanceof Y.Item && !item.deleted && !isMark(item);
        if (isLive && item.id.clock >= clock) item.content.write(freed, 0);
      }
    }
  }
  return freed.toUint8Array().length;
}

/** Only a write that follows no other carries its cell's name. */
function newNamesIn({ maps }: KeyDocument, structs: Update['structs']): Y.Item[] {
  return structs.filter(
    (struct): struct is Y.Item =>
      struct instanceof Y.Item &&
      !struct.origin &&
      !maps.values._map.has(struct.parentSub!) &&
      !maps.defaults._map.has(struct.parentSub!),
  );
}

function isValue(item: Y.Item): boolean {
  const name = item.parentSub ?? '';
  const isGone = item.content instanceof Y.ContentDeleted || isMark(item);
  return !isGone && !isSuffix(name.slice(name.lastIndexOf('/') + 1));
}

/** The document is too full for an edit that would fit beside less. */
export class Full extends Refused {
  /** About how many bytes would have to go. */
  readonly excess: number;

  constructor(message: string, excess: number) {
    super('too-large', message);
    this.excess = excess;
  }
}

/** Throws where an update would grow a document past a limit. Deleting is always allowed. */
export function checkSize(document: KeyDocument, update: Update, limits: SizeLimits): void {
  const { maxDocument, maxCells } = limits;
  const { cellCount } = document;
  const hasRoom = document.size + update.data.length <= maxDocument;
  if (hasRoom && cellCount + update.structs.length <= maxCells / 2) return;

  const structs = newStructs(document, update);
  const named = newNamesIn(document, structs);
  // The other half of the cells is for positions, sums and what has been deleted.
  if (named.filter(isValue).length > maxCells / 2) {
    throw new Refused('too-large', `An edit may add at most ${maxCells / 2} values.`);
  }
  if (named.length && cellCount + named.length > maxCells) {
    const excess = (cellCount + named.length - maxCells) * BYTES_PER_REMAINDER;
    throw new Full(`The key would have more than the ${maxCells} cells that are allowed.`, excess);
  }
  if (hasRoom) return;

  const added = new Y.UpdateEncoderV1();
  for (const struct of structs) struct.write(added, 0);
  const freed = freedBy(document.doc, update);
  const growth = added.toUint8Array().length - freed;
  const addsNoContent = (struct: Update['structs'][number]): boolean =>
    !(struct instanceof Y.Item) || struct.content instanceof Y.ContentDeleted || isMark(struct);
  if (growth <= 0 || (freed > 0 && !named.length && structs.every(addsNoContent))) return;
  if (document.size + growth <= maxDocument) return;
  const excess = document.measure() + growth - maxDocument;
  if (excess <= 0) return;
  throw new Full(`The key would be larger than the ${maxDocument} bytes that are allowed.`, excess);
}

/** About how many of a document's bytes stand for nothing that it shows. */
export function garbageIn({ doc, maps }: KeyDocument): number {
  let structs = 0;
  for (const items of doc.store.clients.values()) structs += items.length;
  let bytes = 0;
  for (const map of Object.values(maps)) {
    for (const [name, item] of map._map) {
      if (item.deleted || isMark(item)) bytes += name.length;
      else structs--;
    }
  }
  return bytes + structs * BYTES_PER_REMAINDER;
}
