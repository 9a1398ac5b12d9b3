import * as Y from 'yjs';

// A cell's name holds ids and fields, which may be the very text that someone has deleted. So a sealed
// document can have blanks in place of the names of what it does not show. A device that has held
// such a cell knows its name by the ids of its writes.

/** No valid name starts with this. */
export const BLANK = '?';

function itemsOf(doc: Y.Doc): Y.Item[] {
  return [...doc.store.clients.values()].flat().filter((struct) => struct instanceof Y.Item);
}

/** The document as one update, with other names for its cells. `doc` cannot be used afterwards. */
export function encodeRenamed(doc: Y.Doc, names: ReadonlyMap<string, string>): Uint8Array {
  for (const item of itemsOf(doc)) item.parentSub = names.get(item.parentSub!) ?? item.parentSub;
  return Y.encodeStateAsUpdate(doc);
}

/** Fills in each blank of a sealed document for which `nameOf` knows the cell of one of its writes. */
export function withNames(
  sealed: Uint8Array,
  nameOf: (write: Y.ID) => string | undefined,
): Uint8Array {
  const doc = new Y.Doc();
  Y.applyUpdate(doc, sealed);
  const names = new Map<string, string>();
  for (const { parentSub: blank, id } of itemsOf(doc)) {
    if (!blank?.startsWith(BLANK) || names.has(blank)) continue;
    const name = nameOf(id);
    if (name) names.set(blank, name);
  }
  return names.size ? encodeRenamed(doc, names) : sealed;
}
