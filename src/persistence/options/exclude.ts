import { ANY, type Pattern, type Segment, type Step } from '../../path/segments.js';
import { applyAll } from '../../tree/apply.js';
import { expandPattern, pathByIdentity, valueAt, walk } from '../../tree/lookup.js';
import { freeze, isPlainObject } from '../../tree/nodes.js';
import type { ExactPatch, Patch } from '../../tree/patch.js';

/** What is left of the patterns one level down. An empty one says that the level is excluded. */
function below(patterns: readonly Pattern[], segment: Segment): Pattern[] {
  return patterns.filter(([first]) => first === ANY || first === segment).map((p) => p.slice(1));
}

/** The paths of the excluded fields that `value` has, children before their parents. */
export function excludedPaths(value: unknown, patterns: readonly Pattern[]): Step[][] {
  const exists = (path: Segment[]): boolean => {
    const end = walk(value, path);
    return end.steps.length === path.length && isPlainObject(end.parent) && end.value !== undefined;
  };
  const paths = patterns.flatMap((pattern) => expandPattern(value, pattern).filter(exists));
  return paths.sort((a, b) => b.length - a.length) as Step[][];
}

function set(path: Step[], value: unknown): ExactPatch {
  return { op: 'set', path, value, previous: undefined };
}

/** `value` as it may be stored. It is the same object where nothing had to go. */
export function withoutExcluded(value: unknown, patterns: readonly Pattern[]): unknown {
  const removals = excludedPaths(value, patterns).map((path) => set(path, undefined));
  return removals.length ? freeze(applyAll(freeze(value), removals)) : value;
}

/** `value` with the excluded parts of `memory` put back, wherever their parents still exist. */
export function withExcluded(
  value: unknown,
  memory: unknown,
  patterns: readonly Pattern[],
): unknown {
  for (const path of excludedPaths(memory, patterns)) {
    const parent = walk(value, pathByIdentity<Segment[]>(memory, path.slice(0, -1)));
    if (parent.steps.length < path.length - 1 || !isPlainObject(parent.value)) continue;
    const patch = set([...parent.steps, path.at(-1)!], freeze(valueAt(memory, path)));
    value = applyAll(value, [patch]);
  }
  return value;
}

/** The part of a patch that may be stored, if any, with its path made relative to its key. */
export function storablePatch<S extends Segment>(
  patch: Patch<S>,
  patterns: readonly Pattern[],
): Patch<S> | undefined {
  const path = patch.path.slice(1);
  if (!patterns.length) return { ...patch, path };
  for (const segment of path) {
    patterns = below(patterns, segment);
    if (patterns.some((pattern) => !pattern.length)) return undefined;
  }
  if (patch.op === 'set') return { ...patch, path, value: withoutExcluded(patch.value, patterns) };
  const inItem = below(patterns, 0);
  const edits = patch.edits.map((edit) => ({ ...edit, item: withoutExcluded(edit.item, inItem) }));
  return { ...patch, path, edits };
}

/** `storablePatch` for each of `patches`, without those of which nothing may be stored. */
export function storablePatches<S extends Segment>(
  patches: readonly Patch<S>[],
  patterns: readonly Pattern[],
): Patch<S>[] {
  return patches.map((patch) => storablePatch(patch, patterns)).filter((patch) => !!patch);
}
