import { StateError } from '../../../src/errors.js';
import type { Address } from '../../interop.js';
import { formatPath } from '../../../src/path/format.js';
import type { Segment } from '../../../src/path/segments.js';
import { equal } from '../../../src/tree/equal.js';
import { valueAt, walk } from '../../../src/tree/lookup.js';
import { isContainer, isPlainObject } from '../../../src/tree/nodes.js';
import { containerFor, fill, makeRoomForRecords, slotAt } from './assign.js';
import type { FieldWrite } from './value.js';

function withoutSelectors(root: unknown, path: readonly Segment[]): Segment[] {
  const { steps } = walk(root, path);
  return path.map((segment, at) =>
    typeof segment === 'object' ? (steps[at] ?? segment) : segment,
  );
}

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
    const found = stored ?? containerFor(writes[0]!.path[0]);
    if (!isContainer(found)) {
      const key = formatPath(path);
      const message = `"${key}" holds a value that has no fields. Give <state-form> the key of an object.`;
      throw new StateError('path', message, { path: key });
    }
    let root = found;
    const due = writes.filter(
      (write) => !write.untouched || equal(valueAt(root, write.path), valueAt(seen, write.path)),
    );
    // Selectors become positions first, since they find nothing in a list that turns into an object.
    const paths = due.map((write) => withoutSelectors(root, write.path));
    for (const target of paths) root = makeRoomForRecords(root, target);
    // All slots are found before any is filled, since a write may change the id that leads to the others.
    const slots = paths.map((target) => slotAt(root, target));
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
