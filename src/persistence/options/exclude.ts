import { ANY, type Pattern, type Segment, type Step } from '../../path/segments.js';
import { applyAll } from '../../tree/apply.js';
import { pathByIdentity, valueAt } from '../../tree/lookup.js';
import { placeIn } from '../../tree/tolerant.js';
import { childOf, freeze, isPlainObject, stepsOf } from '../../tree/nodes.js';
import type { ExactPatch, Patch } from '../../tree/patch.js';

/** What is left of the patterns one level down. An empty one says that the level is excluded. */
function below(patterns: readonly Pattern[], segment: Segment): Pattern[] {
  return patterns.filter(([first]) => first === ANY || first === segment).map((p) => p.slice(1));
}

function* excludedPaths(value: unknown, patterns: readonly Pattern[]): Generator<Step[]> {
  const names = patterns.map(([first]) => first);
  for (const step of names.includes(ANY) ? stepsOf(value) : new Set(names as string[])) {
    const child = childOf(value, step);
    if (child === undefined) continue;
    const rest = below(patterns, step);
    if (rest.every((pattern) => pattern.length)) {
      for (const path of excludedPaths(child, rest)) yield [step, ...path];
    } else if (isPlainObject(value)) {
      yield [step];
    }
  }
}

function set(path: Step[], value: unknown): ExactPatch {
  return { op: 'set', path, value, previous: undefined };
}

export function holdsExcluded(value: unknown, patterns: readonly Pattern[]): boolean {
  return !excludedPaths(value, patterns).next().done;
}

/** `value` as it may be stored. It is the same object where nothing had to go. */
export function withoutExcluded(value: unknown, patterns: readonly Pattern[]): unknown {
  const removals = Array.from(excludedPaths(value, patterns), (path) => set(path, undefined));
  return removals.length ? freeze(applyAll(freeze(value), removals)) : value;
}

/** `value` with the excluded parts of `memory` put back, wherever their parents still exist. */
export function withExcluded(
  value: unknown,
  memory: unknown,
  patterns: readonly Pattern[],
): unknown {
  for (const path of excludedPaths(memory, patterns)) {
    const parent = placeIn(value, pathByIdentity<Segment[]>(memory, path.slice(0, -1)));
    if (!parent || !isPlainObject(parent.current)) continue;
    const patch = set([...parent.path, path.at(-1)!], freeze(valueAt(memory, path)));
    value = applyAll(value, [patch]);
  }
  return value;
}

/** The part of a patch that may be stored, if any, with its path made relative to its key. */
export function storablePart<S extends Segment>(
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
