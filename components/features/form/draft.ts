import { pathByIdentity, valueAt } from '../../../src/tree/lookup.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import { isDisabled } from '../controls/control.js';
import { Unreadable } from '../controls/unreadable.js';
import type { Write } from './data.js';
import { isHidden, readField, type Field } from './field.js';
import type { Target } from './host.js';
import { applyWrites } from './save.js';

function isDrafted({ secret, controls }: Field): boolean {
  return !secret && controls.some((control) => !isHidden(control) && !isDisabled(control));
}

function writesOf(field: Field, stored: unknown): Write[] {
  if (!isDrafted(field)) return [];
  const value = readField(field, valueAt(stored, field.path));
  return value instanceof Unreadable ? [] : [{ path: pathByIdentity(stored, field.path), value }];
}

/** Stores one field of a live form. Gives nothing where the field has no value for a draft. */
export function storeField(target: Target, field: Field): Promise<unknown> | undefined {
  const { store, path } = target;
  const stored: unknown = store.peek(path);
  const [write] = writesOf(field, stored);
  if (write?.value === undefined) return undefined;
  // Where its parent exists, that needs no copy of the rest.
  return isPlainObject(valueAt(stored, write.path.slice(0, -1)))
    ? store.write([...path, ...write.path], write.value)
    : applyWrites(target, [write]);
}

/** Gives a field of a live form an earlier value again; `undefined` removes it. */
export function takeBack(
  target: Target,
  field: Field,
  value: unknown,
): Promise<unknown> | undefined {
  if (!isDrafted(field)) return undefined;
  const path = pathByIdentity(target.store.peek(target.path), field.path);
  return applyWrites(target, [{ path, value }]);
}

/** Stores all the fields of a live form in one operation. */
export function storeFields(target: Target, fields: Field[]): Promise<unknown> {
  const stored: unknown = target.store.peek(target.path);
  const writes = fields.flatMap((field) => writesOf(field, stored));
  return applyWrites(target, writes);
}
