import { StateError } from '../../errors.js';
import { copyOut } from '../../tree/copy.js';
import { valueAt } from '../../tree/lookup.js';
import { idOf } from '../../tree/ids.js';
import { childOf, freeze, isPlainObject, type Fields } from '../../tree/nodes.js';
import type { ExactPatch, Patch } from '../../tree/patch.js';

// The records in IndexedDB. docs/format.md describes them, and they are a promise: change them
// only with a new FORMAT and a way to read the old one.

export const FORMAT = 1;

/** The record that tells a wiped database from one whose keys were deleted. */
export const EPOCH = 'epoch';

/** The start of a receipt's key, `receipt:<id>`. A receipt says that an unload record was stored. */
export const RECEIPT = 'receipt:';

/** Stands in place of the number in the key of an unload record. */
export const UNLOAD = 'parting';

/**
 * Stands in place of a tab's id in the name of a companion log: what another module keeps about a
 * key, and what is deleted with that key. The stored format fixes its spelling.
 */
export const COMPANION = 'sync';

/** A key, or for a key that belongs to one tab, that tab's id and the key. */
export type LogName = string | [tab: string, key: string];

/** The key of a numbered record, or of an unload record, which a leaving page puts beside those. */
export type RecordKey =
  [name: LogName, seq: number] | [name: LogName, kind: typeof UNLOAD, id: string];

/** The first and the last key of a range of records. */
export type Bounds = [lower: IDBValidKey, upper: IDBValidKey];

interface Stamp {
  readonly format: number;
  /** The version of the data's shape. */
  readonly version: number;
  readonly time: number;
  /** Roughly the bytes that the record adds or makes obsolete. */
  readonly weight: number;
}

/** Which other keys a reader must look at too, so that it never sees half of a batch. */
export interface Links {
  /** Every batch that wrote to this log wrote only to these other keys. Missing where unknown. */
  readonly linked?: readonly string[];
  /** `linked` covers the records behind the one with this number. Missing where it covers all. */
  readonly linkedSince?: number;
}

export type LogRecord = Stamp &
  Links &
  ({ readonly value: unknown } | { readonly patches: Patch[] });

export type PatchRecord = Extract<LogRecord, { patches: unknown }>;

export function stamp(version: number, weight: number, time: number): Stamp {
  return { format: FORMAT, version, time, weight };
}

/** All records of a log, or those from number `from` on, or those from there up to number `to`. */
export function rangeOf(name: LogName, from?: number, to?: number): IDBKeyRange {
  return IDBKeyRange.bound(from === undefined ? [name] : [name, from], [name, to ?? []]);
}

/** The bounds of all logs whose keys start with `prefix`: those for all tabs, and for `tab`. */
export function boundsOfPrefix(prefix: string, tab?: string): Bounds[] {
  // A list sorts after any text, so `[[]]` sorts after the name of any log.
  if (!prefix) return [[[''], [[[]]]]];
  const last = `${prefix}\uffff`;
  const bounds: Bounds[] = [[[prefix], [last]]];
  return tab ? [...bounds, [[[tab, prefix]], [[tab, last]]]] : bounds;
}

/** The records of a log that stand before number `seq`, and those behind it. */
export function rangesAround(name: LogName, seq: number): [IDBKeyRange, IDBKeyRange] {
  return [IDBKeyRange.bound([name], [name, seq - 1]), rangeOf(name, seq + 1)];
}

/**
 * A patch as it is stored: without the old values, which the reader has. An unload record may be
 * applied to another state, so there enough of each item stays to find it again.
 */
export function encodePatch(patch: Patch, isUnload: boolean): Patch {
  const { op, path } = patch;
  if (op === 'set') {
    return (patch.value === undefined ? { op, path } : { op, path, value: patch.value }) as Patch;
  }
  const edits = patch.edits.map(({ from, to, item }) => {
    if (from === undefined) return { to, item };
    const place = to === undefined ? { from } : { from, to };
    const id = idOf(item);
    return isUnload ? { ...place, item: id === undefined ? item : { id } } : place;
  });
  return { op, path, edits } as Patch;
}

/** A stored patch of `key`, with its old values filled in from the tree that it will change. */
export function decodePatch(root: Fields, key: string, patch: ExactPatch): ExactPatch {
  const path = [key, ...patch.path];
  const current = valueAt(root, path);
  if (patch.op === 'set') return { ...patch, path, previous: freeze(current) };
  const edits = patch.edits.map((edit) =>
    edit.from === undefined ? edit : { ...edit, item: freeze(childOf(current, edit.from)) },
  );
  return { ...patch, path, edits };
}

export function damaged(key: string, cause: unknown): StateError {
  return new StateError(
    'storage',
    `The stored data of "${key}" is damaged (${String(cause)}), and was left as it is. ` +
      `clear("${key}") deletes it.`,
    { path: key, cause },
  );
}

function isOptionalIndex(value: unknown): boolean {
  return value === undefined || (Number.isInteger(value) && (value as number) >= 0);
}

function isPatch(patch: unknown): boolean {
  if (!isPlainObject(patch) || !Array.isArray(patch.path)) return false;
  if (patch.op === 'set') return true;
  const isEdit = (edit: unknown): boolean =>
    isPlainObject(edit) && isOptionalIndex(edit.from) && isOptionalIndex(edit.to);
  return patch.op === 'list' && Array.isArray(patch.edits) && patch.edits.every(isEdit);
}

/** Checks what was read from disk, and freezes its patches, which memory will share. */
export function checkRecord(key: string, record: unknown): LogRecord {
  // A test runner's sandbox or a content script gets its records from another realm.
  if (!(record instanceof Object)) record = copyOut(record);
  const fields = isPlainObject(record) ? record : {};
  const { format, version, time, weight, value, patches } = fields;
  if (typeof format === 'number' && format > FORMAT) {
    throw new StateError(
      'version',
      `"${key}" is stored in format ${format}, and this Statekeep reads format ${FORMAT}. ` +
        'Load a newer Statekeep.',
      { path: key },
    );
  }
  const hasBody = value !== undefined || (Array.isArray(patches) && patches.every(isPatch));
  if (format !== FORMAT || ![version, time, weight].every(Number.isFinite) || !hasBody) {
    throw damaged(key, 'a record of unknown shape');
  }
  freeze(patches);
  return record as LogRecord;
}
