import { StateError } from '../errors.js';
import { formatPath } from '../path/format.js';
import { fieldOf, type Segment, type Segments, type Step } from '../path/segments.js';
import { applyPatch } from './apply.js';
import { diff } from './diff.js';
import { locate, valueAt, walk } from './lookup.js';
import { freeze, typeOf, type Fields } from './nodes.js';
import type { ExactPatch } from './patch.js';

/** A tree that is being changed. It is read directly, and changed only through `apply`. */
export interface WorkingTree {
  readonly root: Fields;
  apply(patch: ExactPatch): void;
  /** Gives a function that gives, at any later time, the value which stands at `path` now. */
  capture(path: Segments): () => unknown;
}

/** An empty working tree whose changes reach no subscriber. */
export function scratchTree(): WorkingTree {
  const root = Object.create(null) as Fields;
  const capture = (path: Segments): (() => unknown) => {
    const value = freeze(valueAt(root, path));
    return () => value;
  };
  return { root, apply: (patch) => void applyPatch(root, patch), capture };
}

function cannotWrite(path: Segments, depth: number, problem: string): StateError {
  const text = formatPath(path);
  const message = `Cannot write "${text}": "${formatPath(path.slice(0, depth))}" ${problem}.`;
  return new StateError('path', message, { path: text });
}

/** Says so if a selector misses an item only because one has a number and the other a string. */
export function explainOtherType(list: unknown, selector: Segment | undefined): string | undefined {
  if (typeof selector !== 'object') return undefined;
  const field = fieldOf(selector);
  const wanted = selector[field];
  const other = { [field]: typeof wanted === 'string' ? Number(wanted) : String(wanted) };
  if (String(other[field]) !== String(wanted) || locate(list, other) === undefined)
    return undefined;
  const held = `${typeof other[field]} ${JSON.stringify(other[field])}`;
  return `has no item ${formatPath([selector])}, but one whose ${field} is the ${held}. Write ${formatPath([other])}`;
}

/** Throws if a selector stands in the part of `path`, from `depth` on, that does not exist. */
export function requireMatches(path: Segments, depth: number, found: unknown): void {
  const otherType = explainOtherType(found, path[depth]);
  if (otherType) throw cannotWrite(path, depth, otherType);
  for (; depth < path.length; depth++) {
    if (typeof path[depth] !== 'object') continue;
    throw cannotWrite(path, depth, `has no item ${formatPath([path[depth]!])}. Add it first`);
  }
}

/** `value` inside the parents that `steps` name: objects, except that position 0 makes a list. */
export function nest(steps: readonly Step[], value: unknown): unknown {
  return steps.reduceRight(
    (inner, step) => Object.freeze(step === 0 ? [inner] : { [step]: inner }),
    value,
  );
}

/** Deletes what `path` leads to, if anything. A list closes the gap. */
export function deleteAt(tree: WorkingTree, path: Segments): void {
  const { steps, parent, value } = walk(tree.root, path);
  if (steps.length < path.length) return;
  let patches: ExactPatch[] = [];
  if (!Array.isArray(parent)) {
    patches = diff(value, undefined, steps);
  } else if (positionIn(path, steps) < parent.length) {
    const from = steps.pop() as number;
    patches = [{ op: 'list', path: steps, edits: [{ from, item: freeze(value) }] }];
  }
  for (const patch of patches) tree.apply(patch);
}

/** The last of `steps`, which leads into a list and so must be a position. */
function positionIn(path: Segments, steps: readonly Step[]): number {
  const step = steps.at(-1);
  if (typeof step === 'number') return step;
  throw cannotWrite(path, steps.length - 1, 'is a list. Name an item by position or by [id=…]');
}

/**
 * Makes the value at `path` equal to `value`, which must be frozen, creating missing parents.
 * Returns the steps that lead to it now.
 */
export function setAt(tree: WorkingTree, path: Segments, value: unknown): readonly Step[] {
  const { steps, parent, value: found } = walk(tree.root, path);
  const depth = steps.length;
  const position = Array.isArray(parent) ? positionIn(path, steps) : undefined;

  let missing: Step[] | undefined;
  if (depth < path.length) {
    requireMatches(path, depth, found);
    if (found !== undefined && found !== null) {
      throw cannotWrite(
        path,
        depth,
        `is of type ${typeOf(found)}. Replace it with an object first`,
      );
    }
    missing = path.slice(depth) as Step[];
    value = nest(missing, value);
  }

  const length = position === undefined ? Infinity : (parent as unknown[]).length;
  if (position === length) {
    tree.apply({ op: 'list', path: steps.slice(0, -1), edits: [{ to: position, item: value }] });
  } else if (position! > length) {
    throw cannotWrite(path, depth - 1, `has ${length} items. Use add() to append`);
  } else {
    for (const patch of diff(found, value, steps)) tree.apply(patch);
  }
  return missing ? [...steps, ...missing] : steps;
}

/** Makes the value of a whole key equal to `value`; `undefined` deletes it. */
export function setKey(tree: WorkingTree, key: string, value: unknown): void {
  for (const patch of diff(tree.root[key], value, [key])) tree.apply(patch);
}
