import { StateError } from '../errors.js';
import { formatPath } from '../path/format.js';
import type { Segments } from '../path/segments.js';
import { changeCopy } from '../tree/change-copy.js';
import { copyIn } from '../tree/copy.js';
import { diff } from '../tree/diff.js';
import { deleteAt, requireMatches, setAt, type WorkingTree } from '../tree/working-tree.js';
import { valueAt, walk } from '../tree/lookup.js';
import { merged, withDefaults } from '../tree/merge.js';
import { childOf, freeze, isContainer, isPlainObject, stepsOf, typeOf } from '../tree/nodes.js';
import type { Predicate, Updater } from './types.js';

// What each operation does to a working tree. Values arrive copied and frozen, and leave frozen.

export function read({ root }: WorkingTree, path: Segments): unknown {
  return freeze(valueAt(root, path));
}

export function has({ root }: WorkingTree, path: Segments): boolean {
  return valueAt(root, path) !== undefined;
}

export function keys({ root }: WorkingTree, path: Segments): string[] {
  return stepsOf(valueAt(root, path)).map(String);
}

export function write(tree: WorkingTree, path: Segments, value: unknown): unknown {
  if (value === undefined) return deleteAt(tree, path);
  const steps = setAt(tree, path, value);
  return typeof value === 'object' ? freeze(valueAt(tree.root, steps)) : value;
}

export function update(tree: WorkingTree, path: Segments, updater: Updater): unknown {
  // A missing item is reported here, as the updater would only fail on `undefined`.
  const { steps, value: found } = walk(tree.root, path);
  requireMatches(path, steps.length, found);
  const value = steps.length < path.length ? undefined : found;
  const result = changeCopy(value, updater, path);
  if (!isContainer(value) || !isContainer(result)) return write(tree, path, copyIn(result, path));
  // Most of a changed copy is as it was, so only what differs is checked and copied in.
  for (const patch of diff(value, result, steps, copyIn)) tree.apply(patch);
  return freeze(valueAt(tree.root, steps));
}

/** Where it merges into an object, its result is a function that gives that object on demand. */
export function merge(tree: WorkingTree, path: Segments, partial: unknown): unknown {
  if (!isPlainObject(partial) || !isPlainObject(valueAt(tree.root, path))) {
    return write(tree, path, merged(undefined, partial));
  }
  // By steps, as the merge may change the field that a selector in the path looks at.
  const steps = walk(tree.root, path).steps as unknown as Segments;
  for (const name of Object.keys(partial)) merge(tree, [...steps, name], partial[name]);
  return tree.capture(steps);
}

export function init(tree: WorkingTree, path: Segments, defaults: unknown): unknown {
  const { steps, value } = walk(tree.root, path);
  // A stored `null` on the way is a value, and defaults never overwrite one.
  if (steps.length < path.length && value === null) return undefined;
  return write(tree, path, withDefaults(read(tree, path), defaults));
}

function wrongKind(call: string, path: Segments, value: unknown): StateError {
  const text = formatPath(path);
  const message = `${call}() needs a list, but "${text}" is of type ${typeOf(value)}. Use write().`;
  return new StateError('path', message, { path: text });
}

export function add(tree: WorkingTree, path: Segments, items: readonly unknown[]): unknown {
  const list = valueAt(tree.root, path);
  if (list === undefined || list === null) setAt(tree, path, items);
  else if (!Array.isArray(list)) throw wrongKind('add', path, list);
  else if (items.length) {
    const edits = items.map((item, i) => ({ to: list.length + i, item }));
    tree.apply({ op: 'list', path: walk(tree.root, path).steps, edits });
  }
  return items;
}

/** Moves a list item. A position beyond either end is that end. */
export function move(tree: WorkingTree, path: Segments, position: unknown): unknown {
  const text = formatPath(path);
  if (typeof position !== 'number' || Math.trunc(position) !== position) {
    const message = `move() of "${text}" needs a whole number as the position, not ${typeof position === 'number' ? position : typeOf(position)}.`;
    throw new StateError('value', message, { path: text });
  }
  const { steps, parent, value } = walk(tree.root, path);
  requireMatches(path, steps.length, value);
  const from = steps.length === path.length && steps.pop();
  if (typeof from !== 'number' || value === undefined) {
    const message = `move() needs an item of a list, as in "todos[id=7]", and "${text}" is none.`;
    throw new StateError('path', message, { path: text });
  }
  const to = Math.max(0, Math.min(position, (parent as unknown[]).length - 1));
  const item = freeze(value);
  if (to !== from) tree.apply({ op: 'list', path: steps, edits: [{ from, to, item }] });
  return item;
}

/** The matching items or entries, each with its position or name. */
function matching(parent: unknown, predicate: Predicate): [string | number, unknown][] {
  const found: [string | number, unknown][] = [];
  for (const step of stepsOf(parent)) {
    const item = freeze(childOf(parent, step));
    if (predicate(item, step)) found.push([step, item]);
  }
  return found;
}

export function where({ root }: WorkingTree, path: Segments, predicate: Predicate): unknown {
  const list = valueAt(root, path);
  return Object.freeze(matching(Array.isArray(list) && list, predicate).map(([, item]) => item));
}

export function remove(tree: WorkingTree, path: Segments, predicate: Predicate): unknown {
  const parent = valueAt(tree.root, path);
  if (!isContainer(parent) && parent !== undefined && parent !== null) {
    throw wrongKind('remove', path, parent);
  }
  const { steps } = walk(tree.root, path);
  const found = matching(parent, predicate);
  if (isPlainObject(parent)) {
    for (const [name, previous] of found) {
      tree.apply({ op: 'set', path: [...steps, name], value: undefined, previous });
    }
  } else if (found.length) {
    const edits = found.map(([from, item]) => ({ from: from as number, item }));
    tree.apply({ op: 'list', path: steps, edits });
  }
  return Object.freeze(found.map(([, item]) => item));
}
