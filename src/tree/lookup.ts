import { fieldOf, isPosition, type Pattern, type Segment, type Step } from '../path/segments.js';
import { findItem, hasUniqueIds, idOf } from './ids.js';
import { childOf, isContainer, ownChild, stepsOf, type Container } from './nodes.js';
import type { ExactPatch, Patch } from './patch.js';

/**
 * What `segment` means in `parent`: a number for a list position, a string for anything else, and
 * `undefined` for a selector that matches nothing.
 */
export function locate(parent: unknown, segment: Segment): Step | undefined {
  if (!Array.isArray(parent)) return typeof segment === 'object' ? undefined : String(segment);
  if (typeof segment === 'number') return segment;
  if (typeof segment === 'string') return isPosition(segment) ? Number(segment) : segment;
  const field = fieldOf(segment);
  const position = findItem(parent, field, segment[field]);
  return position < 0 ? undefined : position;
}

/** The value that `path` leads to. It may still be unfrozen: `freeze` it before handing it out. */
export function valueAt(root: unknown, path: readonly Segment[]): unknown {
  let value = root;
  for (let depth = 0; depth < path.length; depth++) {
    const step = locate(value, path[depth]!);
    if (step === undefined) return undefined;
    value = childOf(value, step);
  }
  return value;
}

/**
 * Goes down `path` as far as there are containers. Gives the steps that it took, the value that it
 * came to, and that value's parent. Unlike `valueAt`, which reads use, it allocates.
 */
export function walk(
  root: unknown,
  path: readonly Segment[],
): { steps: Step[]; parent: unknown; value: unknown } {
  // The steps overwrite a copy of the path, as a list that grows would reserve far more room.
  const steps = [...path] as Step[];
  let parent: Container | undefined;
  let value = root;
  for (let depth = 0; depth < path.length; depth++) {
    const step = isContainer(value) ? locate(value, path[depth]!) : undefined;
    if (step === undefined) return { steps: steps.slice(0, depth), parent, value };
    parent = value as Container;
    value = ownChild(parent, (steps[depth] = step));
  }
  return { steps, parent, value };
}

/** The concrete paths that a pattern stands for below `root`. They need not lead to a value. */
export function expandPattern(root: unknown, pattern: Pattern): Segment[][] {
  let paths: Segment[][] = [[]];
  for (const segment of pattern) {
    paths = paths.flatMap((path) => {
      // Another loaded copy of the library has a wildcard symbol of its own.
      const next = typeof segment === 'symbol' ? stepsOf(valueAt(root, path)) : [segment];
      return next.map((step) => [...path, step]);
    });
  }
  return paths;
}

function mayBePosition(segment: Segment): boolean {
  return typeof segment === 'number' || (typeof segment === 'string' && isPosition(segment));
}

/** `path` with positions turned into ids where lists have them, so that it survives a reorder. */
export function pathByIdentity<P extends readonly Segment[]>(root: unknown, path: P): P {
  if (!path.some(mayBePosition)) return path;
  const result = [...path];
  let parent = root;
  for (let depth = 0; depth < path.length && isContainer(parent); depth++) {
    const step = locate(parent, path[depth]!);
    const child = step === undefined ? undefined : ownChild(parent, step);
    if (Array.isArray(parent) && typeof path[depth] !== 'object') {
      const id = idOf(child);
      if (id !== undefined && hasUniqueIds(parent)) result[depth] = { id };
    }
    parent = child;
  }
  return result as readonly Segment[] as P;
}

/** A patch that is about to be applied to `root`, in the form that holds on other states too. */
export function patchByIdentity(root: unknown, patch: ExactPatch): Patch {
  const path: Segment[] = pathByIdentity(root, patch.path as Segment[]);
  if (path === patch.path) return patch;
  if (patch.op === 'set') {
    // An id cannot name the item whose id the patch changes: the inverse would not find it.
    const item = path.length - (path.at(-1) === 'id' ? 2 : 1);
    if (item >= 0) path[item] = patch.path[item]!;
  }
  return { ...patch, path };
}
