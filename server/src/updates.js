import * as Y from 'yjs';

/** @typedef {ReturnType<typeof Y.decodeUpdate>} Update */

/** Far deeper than any cell, and far less deep than what overflows the stack when it is encoded. */
const MAX_NESTING = 1000;

/**
 * @param {unknown} value
 * @param {number} [depth]
 * @returns {void}
 */
export function checkNesting(value, depth = 0) {
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) return;
  if (depth > MAX_NESTING) throw new RangeError('A value is nested too deeply.');
  for (const inner of Object.values(value)) checkNesting(inner, depth + 1);
}

/**
 * Decodes an update. Throws also where Yjs would fail halfway through applying it, or could not
 * save or load the document afterwards.
 *
 * @param {Uint8Array} bytes
 * @returns {Update}
 */
export function readUpdate(bytes) {
  const update = Y.decodeUpdate(bytes);
  for (const struct of update.structs) {
    if (!struct.length) throw new RangeError('An item is empty.');
    if (!(struct instanceof Y.Item)) continue;
    const { id, origin, rightOrigin, parent, content } = struct;
    for (const other of [origin, rightOrigin, parent]) {
      if (other instanceof Y.ID && other.client === id.client && other.clock >= id.clock) {
        throw new RangeError('An item depends on a later one.');
      }
    }
    // These two hold objects of Yjs's own, which have cycles.
    if (content instanceof Y.ContentDoc) checkNesting(content.opts);
    else if (!(content instanceof Y.ContentType)) checkNesting(content);
  }
  for (const ranges of update.ds.clients.values()) {
    if (ranges.some(({ len }) => !len)) throw new RangeError('A deletion is empty.');
  }
  return update;
}

/**
 * About how many bytes an update adds to a document: its new items, less the content it deletes.
 *
 * @param {Y.Doc} document
 * @param {Update} update
 * @returns {number}
 */
export function growthOf({ store }, { structs, ds }) {
  const [added, freed] = [new Y.UpdateEncoderV1(), new Y.UpdateEncoderV1()];
  for (const struct of structs) {
    const known = Math.max(0, Y.getState(store, struct.id.client) - struct.id.clock);
    if (known < struct.length) struct.write(added, known);
  }
  for (const [client, ranges] of ds.clients) {
    const items = store.clients.get(client) ?? [];
    let end = 0;
    for (const { clock, len } of ranges) {
      // Ranges that overlap must not count twice.
      if (clock < end || clock >= Y.getState(store, client)) continue;
      end = clock + len;
      for (let i = Y.findIndexSS(items, clock); items[i]?.id.clock < end; i++) {
        const item = items[i];
        const isWhole = item.id.clock >= clock && item.id.clock + item.length <= end;
        if (item instanceof Y.Item && !item.deleted && isWhole) item.content.write(freed, 0);
      }
    }
  }
  return added.toUint8Array().length - freed.toUint8Array().length;
}
