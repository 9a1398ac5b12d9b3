import { StateError } from '../errors.js';
import { formatPath } from '../path/format.js';
import type { Segment } from '../path/segments.js';
import { copyOut, isPrimitive } from './copy.js';
import { equal } from './equal.js';
import { isContainer, typeOf } from './nodes.js';

type ChangeFunction = (copy: unknown) => unknown;

/** Whether `change` has edited `copy`, which was a copy of `value`. */
function hasEdited(change: ChangeFunction, value: unknown, copy: unknown): boolean {
  const fresh = copyOut(value);
  // Some leaves, such as a VideoFrame, do not even equal an untouched copy.
  if (!equal(value, copy) && equal(value, fresh)) return true;

  // A comparison misses `user => user.name = 'Ada'` where that is the name already. So the
  // function runs once more, on a proxy that notes assignments.
  let didAssign = false;
  const watched = (node: unknown): unknown => {
    if (!isContainer(node)) return node;
    return new Proxy(node, {
      get: (_, name) => watched(Reflect.get(node, name)),
      set: (_, name, next) => (didAssign = Reflect.set(node, name, next)),
      deleteProperty: (_, name) => (didAssign = Reflect.deleteProperty(node, name)),
    });
  };
  try {
    change(watched(fresh));
  } catch {
    // Some functions cannot work on a proxy, such as one that clones its argument.
  }
  return didAssign;
}

/**
 * Runs a user's function on a private copy of `value`. Gives what it returns or, if that is nothing,
 * the copy as it left it: either is yet to be copied in.
 */
export function changeCopy(
  value: unknown,
  change: ChangeFunction,
  path: readonly Segment[],
): unknown {
  const refuse = (problem: string): StateError => {
    const text = formatPath(path);
    return new StateError('value', `The function for "${text}" ${problem}.`, { path: text });
  };
  const copy = copyOut(value);
  const result = change(copy);
  if (result === undefined) return copy;
  if (!isPrimitive(result)) {
    if (typeOf(result) === 'Promise') throw refuse('is async. Await first, then make the change');
  } else if (!isPrimitive(value) && hasEdited(change, value, copy)) {
    throw refuse(
      `edits its argument and also returns ${String(result)}, which would replace it. ` +
        'Put the edit in braces: (list) => { list.push(item); }',
    );
  }
  return result;
}
