import { keepShape, UNUSED } from '../keep-shape.js';
import type { Step } from '../path/segments.js';
import { equal } from './equal.js';
import { idOf, type List } from './ids.js';
import { longestIncreasing } from './increasing.js';
import { matchItems } from './match-items.js';
import { childOf, freeze, isPlainObject, MAX_HOLES, type Fields } from './nodes.js';
import type { ExactPatch, ListEdit } from './patch.js';

/** Makes a part of the new value fit to enter the tree at `path`. It must not keep `path`. */
export type Admit = (value: unknown, path: readonly Step[]) => unknown;

/**
 * The edits for two distant items that have changed places, if that is all. A list that was read and
 * reordered holds the tree's own items, so this needs neither their ids nor a comparison.
 */
function findSwap(before: List, after: List): ListEdit[] | undefined {
  if (before.length !== after.length) return undefined;
  let low = 0;
  let high = before.length - 1;
  while (low < high && Object.is(before[low], after[low])) low++;
  while (low < high && Object.is(before[high], after[high])) high--;
  const [first, last] = [before[low], before[high]];
  if (high - low < 2 || after[low] !== last || after[high] !== first) return undefined;
  if (idOf(first) === undefined || idOf(last) === undefined || idOf(first) === idOf(last))
    return undefined;
  for (let i = low + 1; i < high; i++) if (!Object.is(before[i], after[i])) return undefined;
  return [
    { from: high, to: low, item: freeze(last) },
    { from: low, to: high, item: freeze(first) },
  ];
}

/** One walk over two values. */
class Differ {
  readonly patches: ExactPatch[] = [];
  readonly #path: Step[];
  readonly #admit: Admit;

  constructor(path: Step[], admit: Admit) {
    this.#path = path;
    this.#admit = admit;
  }

  compare(before: unknown, after: unknown): void {
    if (Array.isArray(before) && Array.isArray(after)) return this.#compareLists(before, after);
    if (isPlainObject(before) && isPlainObject(after)) return this.#compareObjects(before, after);
    const value = this.#admit(after, this.#path);
    // An instance of a class has become a plain object.
    if (isPlainObject(before) && isPlainObject(value)) return this.#compareObjects(before, value);
    if (equal(before, value)) return;
    this.patches.push({ op: 'set', path: [...this.#path], value, previous: freeze(before) });
  }

  #compareChildren(before: unknown, after: unknown, step: Step): void {
    if (Object.is(before, after)) return;
    this.#path.push(step);
    this.compare(before, after);
    this.#path.pop();
  }

  #compareObjects(before: Fields, after: Fields): void {
    let shared = 0;
    for (const name of Object.keys(after)) {
      const old = childOf(before, name);
      if (old !== undefined) shared++;
      this.#compareChildren(old, after[name], name);
    }
    const names = Object.keys(before);
    if (shared === names.length) return;
    for (const name of names) {
      if (!Object.hasOwn(after, name)) this.#compareChildren(before[name], undefined, name);
    }
  }

  #compareLists(before: List, after: List): void {
    const path = this.#path;
    // A list that has grown so much may be sparse, which must be found out before any loop over it.
    if (after.length - before.length > MAX_HOLES) after = this.#admit(after, path) as List;
    const swap = findSwap(before, after);
    if (swap) return void this.patches.push({ op: 'list', path: [...path], edits: swap });
    const sources = matchItems(before, after);
    const inOrder = longestIncreasing(sources);
    const kept = new Uint8Array(before.length);
    for (const from of sources) if (from >= 0) kept[from] = 1;

    const edits: ListEdit[] = [];
    for (let from = 0; from < before.length; from++) {
      if (!kept[from]) edits.push({ from, item: freeze(before[from]) });
    }
    for (let to = 0; to < sources.length; to++) {
      const from = sources[to]!;
      path.push(to);
      if (from < 0) edits.push({ to, item: this.#admit(after[to], path) });
      else if (!inOrder[to]) edits.push({ from, to, item: freeze(before[from]) });
      path.pop();
    }
    if (edits.length) this.patches.push({ op: 'list', path: [...path], edits });
    sources.forEach((from, to) => from < 0 || this.#compareChildren(before[from], after[to], to));
  }
}

keepShape(new Differ([], UNUSED));

/**
 * The patches that turn `before`, which stands at `path`, into `after`. They leave alone whatever
 * is equal, which is how unchanged parts keep their identity. Only the parts of `after` that differ
 * go through `admit`.
 */
export function diff(
  before: unknown,
  after: unknown,
  path: Step[] = [],
  admit: Admit = freeze,
): ExactPatch[] {
  if (Object.is(before, after)) return [];
  if (typeof before !== 'object' && typeof after !== 'object') {
    return [{ op: 'set', path, value: admit(after, path), previous: before }];
  }
  const differ = new Differ(path, admit);
  differ.compare(before, after);
  return differ.patches;
}
