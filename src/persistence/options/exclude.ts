import { StateError } from '../../errors.js';
import { matchesFamily } from '../../path/family.js';
import { parsePattern } from '../../path/parse.js';
import {
  ANY,
  isPosition,
  type Path,
  type Pattern,
  type Segment,
  type Step,
} from '../../path/segments.js';
import { applyAll } from '../../tree/apply.js';
import { expandPattern, pathByIdentity, valueAt, walk } from '../../tree/lookup.js';
import { freeze, isPlainObject } from '../../tree/nodes.js';
import type { ExactPatch, Patch } from '../../tree/patch.js';
import type { Option, OptionHost } from '../option.js';

/** `exclude`: fields that stay in this page's memory, unsaved and unshared. */
export function excludeOption({ core }: OptionHost): Option {
  return {
    checks: { exclude: [Array.isArray, 'a list of paths'] },
    declare: (key, { exclude = [] }) => ({
      exclude: exclude.flatMap((path) => parseExcluded(key, path)),
    }),
    settingOf: ({ exclude }) => exclude.length && exclude,
    storable: (value, { declaration }) => withoutExcluded(value, declaration.exclude),
    storablePatch: (patch, { declaration }) => storablePatch(patch, declaration.exclude),
    withUnstored: (value, memory, { declaration }) =>
      withExcluded(value, memory, declaration.exclude),
    // Memory has the only copy of an excluded field.
    holds: ({ name, declaration }) =>
      excludedPaths(core.memory.root[name], declaration.exclude).length > 0,
  };
}

function parseExcluded(key: string, path: Path): Pattern[] {
  const pattern = [...parsePattern(path)];
  while (pattern.at(-1) === ANY) pattern.pop();
  // Items move, and a secret must not reach disk because its item did.
  const isField = (part: unknown): boolean => typeof part === 'string' && !isPosition(part);
  if (!pattern.length || !pattern.every((part) => part === ANY || isField(part))) {
    const message = `"${key}" cannot exclude "${path}". Name a field, with * for any list item.`;
    throw new StateError('path', message, { path: key });
  }
  // A path may repeat the key in front. Keeping a secret off disk outweighs the rare field that is
  // named like its key, so both readings are excluded.
  const [first, ...rest] = pattern;
  return rest.length && first !== ANY && matchesFamily(key, first as string)
    ? [pattern, rest]
    : [pattern];
}

/** What is left of the patterns one level down. An empty one says that the level is excluded. */
function below(patterns: readonly Pattern[], segment: Segment): Pattern[] {
  return patterns.filter(([first]) => first === ANY || first === segment).map((p) => p.slice(1));
}

/** The paths of the excluded fields that `value` has, children before their parents. */
function excludedPaths(value: unknown, patterns: readonly Pattern[]): Step[][] {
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
function withExcluded(value: unknown, memory: unknown, patterns: readonly Pattern[]): unknown {
  for (const path of excludedPaths(memory, patterns)) {
    const parent = walk(value, pathByIdentity<Segment[]>(memory, path.slice(0, -1)));
    if (parent.steps.length < path.length - 1 || !isPlainObject(parent.value)) continue;
    const patch = set([...parent.steps, path.at(-1)!], freeze(valueAt(memory, path)));
    value = applyAll(value, [patch]);
  }
  return value;
}

/** The part of a patch that may be stored, if any. */
function storablePatch<S extends Segment>(
  patch: Patch<S>,
  patterns: readonly Pattern[],
): Patch<S> | undefined {
  for (const segment of patch.path) {
    patterns = below(patterns, segment);
    if (patterns.some((pattern) => !pattern.length)) return undefined;
  }
  if (patch.op === 'set') return { ...patch, value: withoutExcluded(patch.value, patterns) };
  const inItem = below(patterns, 0);
  const edits = patch.edits.map((edit) => ({ ...edit, item: withoutExcluded(edit.item, inItem) }));
  return { ...patch, edits };
}
