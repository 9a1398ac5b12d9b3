import { MAX_DEPTH, StateError } from '../errors.js';
import { keepShape } from '../keep-shape.js';
import { formatPath } from '../path/format.js';
import type { Segment } from '../path/segments.js';
import { cloneLeaf, takeDate } from './leaves.js';
import { valueAt } from './lookup.js';
import {
  childOf,
  freeze,
  isContainer,
  isFrozen,
  isPlainObject,
  MAX_HOLES,
  setChild,
  typeOf,
  type Fields,
} from './nodes.js';

const FEW_MOVED = 8;

const SPARSE_REMEDY = 'To look items up by a number, use an object';

/** A `'partial'` copy keeps `undefined` fields, which tell a merge to delete. */
type Purpose = 'stored' | 'partial';

/** Tells the frozen nodes that have come from a tree, and so need no check and no copy. */
type IsStored = (node: object) => boolean;

/** One walk over a value that comes from outside. It knows where it stands, for its errors. */
class Copier {
  readonly #trail: Segment[];
  readonly #start: number;
  readonly #parents: unknown[] = [];
  readonly #purpose: Purpose;
  readonly #isStored: IsStored | undefined;

  constructor(path: readonly Segment[], purpose: Purpose, isStored?: IsStored) {
    this.#isStored = isStored;
    this.#trail = [...path];
    this.#start = path.length;
    this.#purpose = purpose;
  }

  /** `present` is what the tree has in the same place. */
  copy(value: unknown, present?: unknown): unknown {
    if (isPrimitive(value) || (value === present && isShareable(value))) return value;
    if (typeof value !== 'object') throw this.#refuse(`a ${typeof value}`);
    if (this.#isStored && isShareable(value) && this.#isStored(value as object)) return value;
    if (this.#trail.length > MAX_DEPTH) throw this.#tooDeep();
    if (this.#parents.includes(value))
      throw this.#refuse('a reference to its own parent (a cycle)');
    this.#parents.push(value);
    const copy = this.#copyObject(value as object, present);
    this.#parents.pop();
    return copy;
  }

  #child(step: Segment, value: unknown, present?: unknown): unknown {
    if (isPrimitive(value)) return value;
    this.#trail.push(step);
    const copy = this.copy(value, present);
    this.#trail.pop();
    return copy;
  }

  #copyObject(value: object, present: unknown): unknown {
    if (Array.isArray(value)) return this.#copyList(value, Array.isArray(present) ? present : []);
    // An instance of a class becomes its own fields, as it would in IndexedDB.
    if (!isPlainObject(value)) {
      const leaf = typeOf(value) === 'Object' ? undefined : this.#copyLeaf(value);
      if (leaf && !isPlainObject(leaf)) return freeze(leaf);
      if (hidesItsState(value)) {
        throw this.#refuse(`a ${value.constructor.name} that has only private state`);
      }
    }

    const fields: Fields = { ...value };
    // IndexedDB drops fields that are named by symbols, so memory does too.
    for (const symbol of Object.getOwnPropertySymbols(fields)) delete fields[symbol as never];
    for (const name in fields) {
      const field = fields[name];
      if (field === undefined && this.#purpose === 'stored') delete fields[name];
      if (isPrimitive(field) || !Object.hasOwn(fields, name)) continue;
      setChild(fields, name, this.#child(name, field, childOf(present, name)));
    }
    return Object.freeze(fields);
  }

  #copyList(list: unknown[], present: readonly unknown[]): unknown {
    const items: unknown[] = [];
    let known: Set<unknown> | undefined;
    let searches = 0;
    const isAllFrozen = isFrozen(present as unknown[]);
    let holes = 0;
    for (let i = 0; i < list.length; i++) {
      const item = list[i];
      if (item === undefined && !(i in list) && ++holes > MAX_HOLES) {
        throw this.#refuse(`a sparse list, with over ${MAX_HOLES} empty positions`, SPARSE_REMEDY);
      }
      // A list that was read and reordered still holds the tree's own items.
      let isOwn = isAllFrozen && item === present[i] && isContainer(item);
      if (!isOwn && present.length && isShareable(item)) {
        // A few moved items are found sooner by searching than by building a set.
        isOwn =
          item === present[i] ||
          (++searches <= FEW_MOVED
            ? present.includes(item)
            : (known ??= new Set(present)).has(item));
      }
      items.push(isOwn ? item : this.#child(i, item));
    }
    return Object.freeze(items);
  }

  #copyLeaf(value: object): object {
    if (typeOf(value) === 'Date') return takeDate(value as Date);
    try {
      return cloneLeaf(value, (entry, position) => this.#child(position, entry));
    } catch (cause) {
      if (cause instanceof StateError) throw cause;
      throw this.#refuse(`an object of type ${typeOf(value)}`, undefined, cause);
    }
  }

  #refuse(what: string, remedy = 'Store plain data in its place', cause?: unknown): StateError {
    const path = formatPath(this.#trail);
    const message = `"${path}" is ${what}, which cannot be stored. ${remedy}.`;
    return new StateError('value', message, { path, cause });
  }

  #tooDeep(): StateError {
    const path = formatPath(this.#trail.slice(0, this.#start));
    const message = `The value for "${path}" lies more than ${MAX_DEPTH} levels deep. Flatten it.`;
    return new StateError('limit', message, { path });
  }
}

keepShape(new Copier([], 'stored'));

export function isPrimitive(value: unknown): boolean {
  const type = typeof value;
  return value === null || (type !== 'object' && type !== 'function' && type !== 'symbol');
}

/** Whether a node of the tree may stand in a copy: it is checked already, and can never change. */
function isShareable(node: unknown): boolean {
  return !Object.isExtensible(node) && isContainer(node);
}

/** A checked, frozen copy of a value that is bound for `path`. */
export function copyIn<T>(value: T, path: readonly Segment[], purpose: Purpose = 'stored'): T {
  return isPrimitive(value) ? value : (new Copier(path, purpose).copy(value) as T);
}

/** Like `copyIn`, but the parts that `root` has handed out from there are used as they are. */
export function copyInto(
  root: Fields,
  value: unknown,
  path: readonly Segment[],
  isStored?: IsStored,
): unknown {
  return isPrimitive(value)
    ? value
    : new Copier(path, 'stored', isStored).copy(value, valueAt(root, path));
}

/** Whether an instance has no fields to store, and yet its class says that it holds something. */
function hidesItsState(instance: object): boolean {
  if (Object.keys(instance).length) return false;
  // A class's source shows its private fields, compiled or not, and members that stand in for fields.
  const signs =
    /\.#[\w$]|[pP]rivate\w*\(this|\.[gs]et\(this\b|\bget\s+[\w$[]|\b(toJSON|toString|valueOf)\(|Symbol\.iterator/;
  let prototype = Object.getPrototypeOf(instance) as Fields;
  for (; Object.getPrototypeOf(prototype); prototype = Object.getPrototypeOf(prototype) as Fields) {
    if (signs.test(String(prototype.constructor))) return true;
  }
  return 'toJSON' in instance;
}

function copyLeafOut(leaf: object): unknown {
  return cloneLeaf(leaf, (entry) => copyOut(entry));
}

/** A changeable copy of a value from the tree. Unless told otherwise, it shares nothing with it. */
export function copyOut<T>(value: T, copyLeaf = copyLeafOut): T {
  if (isPrimitive(value)) return value;
  if (Array.isArray(value)) {
    const items = [...value];
    for (let i = 0; i < items.length; i++) items[i] = copyOut(items[i], copyLeaf);
    return items as T;
  }
  if (!isPlainObject(value)) return copyLeaf(value as object) as T;
  const fields = { ...value };
  for (const name in fields) {
    if (isPrimitive(fields[name]) || !Object.hasOwn(fields, name)) continue;
    setChild(fields, name, copyOut(fields[name], copyLeaf));
  }
  return fields;
}
