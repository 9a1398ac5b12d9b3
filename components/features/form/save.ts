import { StateError } from '../../../src/errors.js';
import type { Address } from '../../../src/interop.js';
import { formatPath } from '../../../src/path/format.js';
import { equal } from '../../../src/tree/equal.js';
import { valueAt } from '../../../src/tree/lookup.js';
import { isContainer, isPlainObject } from '../../../src/tree/nodes.js';
import { containerFor, fill, slotAt } from './assign.js';
import type { FieldWrite } from './value.js';

/**
 * Applies `writes` in one operation. After a conflict it runs again on the other tab's value, so
 * that tab's other fields survive. `seen` is the value that the form was showing.
 */
export async function applyWrites(
  { store, path }: Address,
  writes: FieldWrite[],
  seen?: unknown,
): Promise<unknown> {
  if (!writes.length) return store.peek(path);
  if (!writes[0]!.path.length) return (await store.write(path, writes[0]!.value)).data;
  const { data } = await store.update<unknown>(path, (stored) => {
    const root = stored ?? containerFor(writes[0]!.path[0]);
    if (!isContainer(root)) {
      const key = formatPath(path);
      const message = `"${key}" holds a value that has no fields. Give <state-form> the key of an object.`;
      throw new StateError('path', message, { path: key });
    }
    const due = writes.filter(
      (write) => !write.untouched || equal(valueAt(root, write.path), valueAt(seen, write.path)),
    );
    // All slots are found before any is filled, since a write may change the id that leads to the others.
    const slots = due.map((write) => slotAt(root, write.path));
    slots.forEach((slot, index) => fill(slot, due[index]!.value));
    return root;
  });
  return data;
}

/** Replaces the value. An item keeps the field that identifies it, so that its row stays. */
export async function replace({ store, path }: Address, value: unknown): Promise<unknown> {
  const last = path.at(-1);
  const whole = typeof last === 'object' && isPlainObject(value) ? { ...last, ...value } : value;
  return (await store.write(path, whole)).data;
}
