import { StateError } from '../../../src/errors.js';
import { formatPath } from '../../../src/path/format.js';
import { isPosition, type Segment, type Step } from '../../../src/path/segments.js';
import { forgetIndex } from '../../../src/tree/ids.js';
import { locate, valueAt } from '../../../src/tree/lookup.js';
import { childOf, isContainer, setChild, type Container } from '../../../src/tree/nodes.js';
import { MAX_HOLES } from './names.js';

/** Fields come in any order, so a list is padded up to a field's position, by at most this much. */
const MAX_GAP = 10_000;

/** The place of one field in a value that is being built. */
export interface Slot {
  parent: Container;
  /** From the root, with positions in place of selectors. */
  steps: Step[];
}

export const NO_FIELDS = 'clashes with another: a plain value has no fields. Rename one of them';

export function fieldError(path: readonly Segment[], problem: string): StateError {
  const name = formatPath(path);
  return new StateError('path', `The field "${name}" ${problem}.`, { path: name });
}

/** A container of the kind that `segment` leads into. */
export function containerFor(segment: Segment | undefined, stored?: unknown): Container {
  segment ??= '';
  return typeof segment !== 'string' || (Array.isArray(stored) && !isPosition(segment)) ? [] : {};
}

/**
 * Turns each list on `path` into an object if the path has a record number there, far past its end.
 * The items keep their positions as names. Gives `value`, or the object that replaces it.
 */
export function makeRoomForRecords(value: Container, [segment, ...rest]: Segment[]): Container {
  if (segment === undefined) return value;
  const isRecordNumber = typeof segment === 'string' && isPosition(segment);
  if (Array.isArray(value) && isRecordNumber && Number(segment) - value.length > MAX_HOLES) {
    value = Object.fromEntries(Object.entries(value).filter(([, item]) => item !== null));
  }
  const step = locate(value, segment);
  const child = step === undefined ? undefined : childOf(value, step);
  if (isContainer(child)) setChild(value, step!, makeRoomForRecords(child, rest));
  return value;
}

/**
 * Finds where `path` leads in `root`, and makes what is missing on the way. Unlike `setAt`, it pads
 * lists, makes a list where `stored` has one, and with `makeItems` makes a selector's item.
 */
export function slotAt(
  root: Container,
  path: readonly Segment[],
  stored?: unknown,
  makeItems = false,
): Slot {
  const fail = (problem: string): never => {
    throw fieldError(path, problem);
  };
  const steps: Step[] = [];
  let parent = root;
  for (const [index, segment] of path.entries()) {
    const next = path[index + 1];
    let step = locate(parent, segment);
    if (Array.isArray(parent)) {
      // `locate` keeps an index of the list, which is about to change.
      forgetIndex(parent);
      if (typeof segment === 'object' && makeItems) step ??= parent.push({ ...segment }) - 1;
      if (typeof step === 'string') fail('names no position in its list. Rename it');
      if (typeof step === 'number' && step - parent.length > MAX_GAP) {
        fail('lies far past the end of its list. Number the fields from 0');
      }
      while (parent.length < Number(step))
        parent.push(next === undefined ? null : containerFor(next));
    }
    if (step === undefined)
      return fail('names an item that is not there. It may have been removed');
    steps.push(step);
    if (next === undefined) break;
    stored = valueAt(stored, [segment]);
    const child = childOf(parent, step) ?? containerFor(next, stored);
    if (!isContainer(child)) return fail(NO_FIELDS);
    setChild(parent, step, child);
    parent = child;
  }
  return { parent, steps };
}

/** Puts `value` in a slot; `undefined` deletes a field. */
export function fill({ parent, steps }: Slot, value: unknown): void {
  const step = steps.at(-1)!;
  if (value !== undefined || Array.isArray(parent)) setChild(parent, step, value ?? null);
  else delete parent[step];
}
