import { copyOut } from '../../tree/copy.js';
import { cloneLeaf, isCollection } from '../../tree/leaves.js';

/** For each unusual leaf that has been checked, what is stored in its place: itself, or a copy. */
export const checkedLeaves = new WeakMap<object, object>();

/** An unfrozen copy of `value`, in which `replace` has given each leaf but the Maps and Sets. */
export function mapLeaves<T>(value: T, replace: (leaf: object) => unknown): T {
  return copyOut(value, (leaf) =>
    isCollection(leaf) ? cloneLeaf(leaf, (entry) => mapLeaves(entry, replace)) : replace(leaf),
  );
}

/** An unfrozen copy of `value`, as IndexedDB should get it. */
export function withCheckedLeaves<T>(value: T): T {
  return mapLeaves(value, (leaf) => checkedLeaves.get(leaf) ?? leaf);
}
