import * as Y from 'yjs';
import type { Layer } from '../../../src/sync/document/node.js';
import { equal } from '../../../src/tree/equal.js';
import type { KeyDocument, Stamp } from '../log/key-document.js';
import type { Update } from './update.js';

/** What one write has put into a cell. */
export interface Content {
  readonly item: Y.Item;
  readonly raw: unknown;
}

/** What an update does to one cell. A cell that is absent has no content. */
export interface CellChange {
  readonly layer: Layer;
  readonly name: string;
  readonly before: Content | undefined;
  /** What the sender has in the cell, if it has written that in this update. */
  readonly sent: Content | undefined;
  /** The writes that the update's own follow directly. Empty if it only removes the cell. */
  readonly origins: readonly (Y.ID | null)[];
  /** What the cell is to hold. It starts as Yjs's verdict, and each check may change it. */
  after: Content | undefined;
  stamp?: Stamp;
  isReverted?: boolean;
}

/** Stands for content that no device writes, and that Yjs might not take again. */
const FOREIGN = Symbol('foreign');

/** Within a transaction, an item that it has deleted still has its content. */
function contentOf(item: Y.Item | null): Content | undefined {
  if (!item || item.content instanceof Y.ContentDeleted) return undefined;
  const raw: unknown = item.content instanceof Y.ContentAny ? item.content.arr.at(-1) : {};
  const isForeign = raw === undefined || (typeof raw === 'object' && raw && !Array.isArray(raw));
  return { item, raw: isForeign ? FOREIGN : raw };
}

function liveContent(map: Y.Map<unknown>, name: string): Content | undefined {
  const item = map._map.get(name);
  return item && !item.deleted ? contentOf(item) : undefined;
}

export function isSame(one: Content | undefined, other: Content | undefined): boolean {
  if (one?.item === other?.item) return true;
  return !!one && !!other && one.raw !== FOREIGN && equal(one.raw, other.raw);
}

export function revert(change: CellChange): void {
  if (change.after?.item === change.before?.item) return;
  change.after = change.before;
  change.isReverted = true;
}

/** The cells that `update` has changed. Call it in the transaction that has applied the update. */
export function changesIn(
  { maps, doc }: KeyDocument,
  transaction: Y.Transaction,
  update: Update,
): CellChange[] {
  const isNew = ({ id }: Y.Item): boolean =>
    id.clock >= (transaction.beforeState.get(id.client) ?? 0);

  // Yjs may have put a write far to the left of a cell's last one, so these are found by their ids.
  const written = { values: new Map<string, Y.Item[]>(), defaults: new Map<string, Y.Item[]>() };
  for (const client of new Set(update.structs.map(({ id }) => id.client))) {
    const structs = doc.store.clients.get(client) ?? [];
    const known = transaction.beforeState.get(client) ?? 0;
    if (known >= Y.getState(doc.store, client)) continue;
    for (const item of structs.slice(Y.findIndexSS(structs, known))) {
      if (!(item instanceof Y.Item)) continue;
      const { parent, parentSub: name } = item;
      const layer = parent === maps.values ? 'values' : parent === maps.defaults && 'defaults';
      // Nothing reads or checks what stands outside the two maps.
      if (!layer || name === null) item.delete(transaction);
      else if (!written[layer].get(name)?.push(item)) written[layer].set(name, [item]);
    }
  }

  const changes: CellChange[] = [];
  for (const layer of ['values', 'defaults'] as const) {
    const map = maps[layer];
    for (const name of transaction.changed.get(map as never) ?? []) {
      if (name === null) continue;
      let last = map._map.get(name) ?? null;
      while (last && isNew(last)) last = last.left;
      const items = written[layer].get(name) ?? [];
      const kept = items.filter((item) => !Y.isDeleted(update.ds, item.lastId) && contentOf(item));
      changes.push({
        layer,
        name,
        before: contentOf(last),
        sent: contentOf(kept.find(({ deleted }) => !deleted) ?? kept.at(-1) ?? null),
        origins: items.map(({ origin }) => origin),
        after: liveContent(map, name),
      });
    }
  }
  return changes;
}

/** Makes the cell hold `after`, by an ordinary edit. */
export function writeBack({ maps }: KeyDocument, change: CellChange): void {
  const { name, after, isReverted } = change;
  const map = maps[change.layer];
  // A device knows that its write was taken back by a write of the gate's that follows it.
  if (!isReverted && isSame(liveContent(map, name), after)) return;
  const isKept = after && after.raw !== FOREIGN;
  if (isKept || isReverted) map.set(name, isKept ? after.raw : null);
  if (!isKept) map.delete(name);
}
