import { pathByIdentity, valueAt } from '../../../src/tree/lookup.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import type { Address } from '../../interop.js';
import { isDisabled } from '../controls/control.js';
import { Unreadable } from '../controls/unreadable.js';
import { readField, type Field } from '../form/field.js';
import { isHidden } from '../form/hidden.js';
import { applyWrites } from '../form/save.js';
import type { FieldWrite } from '../form/value.js';

function isStoredLive({ secret, controls }: Field): boolean {
  return !secret && controls.some((control) => !isHidden(control) && !isDisabled(control));
}

function writesOf(field: Field, stored: unknown): FieldWrite[] {
  if (!isStoredLive(field)) return [];
  const value = readField(field, valueAt(stored, field.path));
  return value instanceof Unreadable ? [] : [{ path: pathByIdentity(stored, field.path), value }];
}

/** Stores one field of a live form. Gives nothing where the field has no value to store. */
export function storeField(address: Address, field: Field): Promise<unknown> | undefined {
  const { store, path } = address;
  const stored: unknown = store.peek(path);
  const [write] = writesOf(field, stored);
  if (write?.value === undefined) return undefined;
  // A plain write is cheaper than `applyWrites`, which copies the form's whole value.
  return isPlainObject(valueAt(stored, write.path.slice(0, -1)))
    ? store.write([...path, ...write.path], write.value)
    : applyWrites(address, [write]);
}

/** Gives a field of a live form an earlier value again; `undefined` removes it. */
export async function restoreField(address: Address, field: Field, value: unknown): Promise<void> {
  const path = pathByIdentity(address.store.peek(address.path), field.path);
  if (isStoredLive(field)) await applyWrites(address, [{ path, value }]);
}

/** Stores all the fields of a live form in one operation. */
export function storeFields(address: Address, fields: Field[]): Promise<unknown> {
  const stored: unknown = address.store.peek(address.path);
  const writes = fields.flatMap((field) => writesOf(field, stored));
  return applyWrites(address, writes);
}
