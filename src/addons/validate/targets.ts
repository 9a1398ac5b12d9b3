import {
  formatPath,
  isPlainObject,
  type ListEdit,
  type Patch,
  type Pattern,
  type Segment,
} from '../../plugin.js';

/** Gives the frozen value at a path. */
export type Get = (path: readonly Segment[]) => unknown;

const isWildcard = (part: Pattern[number] | undefined): part is Exclude<Pattern[number], Segment> =>
  typeof part === 'symbol';

/** The paths at and below `path` that the whole of `pattern` leads to. They may have no value. */
export function expand(pattern: Pattern, path: Segment[], get: Get): Segment[][] {
  const next = pattern[path.length];
  if (next === undefined) return [path];
  if (!isWildcard(next)) return expand(pattern, [...path, next], get);
  const value = get(path);
  const steps = Array.isArray(value)
    ? [...value.keys()]
    : isPlainObject(value)
      ? Object.keys(value)
      : [];
  return steps.flatMap((step) => expand(pattern, [...path, step], get));
}

/** The start of `path`, as far as `pattern` goes, or nothing if the two lead apart. */
function follow(pattern: Pattern, path: readonly Segment[], get: Get): Segment[] | undefined {
  const shared = path.slice(0, 1);
  for (const segment of path.slice(1, pattern.length)) {
    const part = pattern[shared.length]!;
    if (!isWildcard(part)) {
      // One list item has several names: its position, its id, and any other field.
      const isItem = typeof part === 'object' || typeof segment === 'object';
      const isSame = isItem
        ? get([...shared, part]) === get([...shared, segment])
        : String(part) === String(segment);
      if (!isSame) return undefined;
    }
    shared.push(segment);
  }
  return shared;
}

/** Where the item at `position` stands after `edits`, or -1 if it has gone. */
function positionAfter(position: number, edits: readonly ListEdit[]): number {
  const own = edits.find(({ from }) => from === position);
  if (own) return own.to ?? -1;
  let moved = position - edits.filter(({ from }) => from! < position).length;
  for (const { to } of edits) if (to! <= moved) moved++;
  return moved;
}

/** The paths that patches have written to, kept right as later patches move list items. */
class Written {
  readonly paths: Segment[][] = [];
  /** For each list, the paths that name one of its items by position, and the last such position. */
  readonly #byList = new Map<string, { paths: Segment[][]; last: number }>();

  add(path: Segment[]): void {
    this.paths.push(path);
    path.forEach((segment, depth) => {
      if (typeof segment !== 'number') return;
      const name = formatPath(path.slice(0, depth));
      const list = this.#byList.get(name) ?? { paths: [], last: 0 };
      list.paths.push(path);
      list.last = Math.max(list.last, segment);
      this.#byList.set(name, list);
    });
  }

  shift(listPath: readonly Segment[], edits: readonly ListEdit[]): void {
    const list = this.#byList.get(formatPath(listPath));
    // Appending moves nothing, so a batch of many additions stays linear.
    if (!list || !edits.some(({ from, to }) => from! <= list.last || to! <= list.last)) return;
    const depth = listPath.length;
    for (const path of list.paths) {
      if (path[depth] !== -1) path[depth] = positionAfter(path[depth] as number, edits);
    }
    const paths = this.paths.splice(0).filter((path) => !path.includes(-1));
    this.#byList.clear();
    for (const path of paths) this.add(path);
  }
}

/** The paths of `pattern` whose values `patches` may have changed. `get` sees all of them applied. */
export function touchedBy(pattern: Pattern, patches: readonly Patch[], get: Get): Segment[][] {
  const written = new Written();
  for (const patch of patches) {
    const { path } = patch;
    if (patch.op === 'list') written.shift(path, patch.edits);
    if (patch.op === 'set' || !isWildcard(pattern[path.length])) {
      written.add([...path]);
      continue;
    }
    for (const { from, to } of patch.edits) if (from === undefined) written.add([...path, to!]);
  }
  return written.paths.flatMap((path) => {
    const shared = follow(pattern, path, get);
    if (!shared) return [];
    // An item that a later patch has given another id can be found only by looking at them all.
    const lost = shared.findIndex(
      (step, i) => typeof step === 'object' && !get(shared.slice(0, i + 1)),
    );
    const isRenamed = lost > 0 && patches.some((other) => other.path[lost + 1] === 'id');
    return expand(pattern, isRenamed ? shared.slice(0, lost) : shared, get);
  });
}
