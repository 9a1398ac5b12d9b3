import { isPosition, type Segment } from '../../path/segments.js';
import { add, init, merge, write } from '../../store/operations.js';
import type { Operation } from '../../store/transaction.js';
import { merged } from '../../tree/merge.js';
import { isContainer, isPlainObject } from '../../tree/nodes.js';
import type { Patch, SetPatch } from '../../tree/patch.js';
import type { TolerantPatch } from '../../tree/tolerant.js';
import type { PersistedKey } from '../key-state.js';
import { encodePatch } from '../log/format.js';

// Most operations mean the same on any value. Their patches can be written down without the value,
// so they hold for a key that has not loaded, and for one that another tab has just changed.

/** An insertion at this position goes to the end of any list. */
const END = 2 ** 32;

/** The patches that replace what stands at the path of `patch`. */
function replacing(patch: SetPatch): TolerantPatch[] {
  const { path, value } = patch;
  const last = path.at(-1);
  const mayBeItem = typeof last === 'string' ? isPosition(last) : last !== undefined;
  if (mayBeItem || path.some((segment) => typeof segment === 'number')) {
    // Only the reader can tell whether a list grows or shrinks, so it makes the write itself.
    return [
      { op: 'list', path: [], edits: [], write: value === undefined ? { path } : { path, value } },
    ];
  }
  // A container that is set over another is merged into it, so the old one has to go first.
  return isContainer(value) ? [{ ...patch, value: null }, patch] : [patch];
}

/** The patches of an operation that needs no value to start from. Any other gives nothing. */
export function blindPatches(
  { run, path, argument }: Operation,
  key: PersistedKey,
): TolerantPatch[] | undefined {
  const stored = (patch: Patch): Patch[] =>
    key.storablePatches([patch]).map((storable) => encodePatch(storable, true));
  const set = (at: readonly Segment[], value: unknown): SetPatch[] =>
    stored({ op: 'set', path: at, value, previous: undefined }) as SetPatch[];

  /** Sets each object of `value` without its fields, and gives all else to `setOther`. */
  const setDeeply = (
    at: readonly Segment[],
    value: unknown,
    setOther: typeof replacing,
  ): TolerantPatch[] => {
    if (!isPlainObject(value)) return set(at, merged(undefined, value)).flatMap(setOther);
    const fields = Object.entries(value).flatMap(([name, field]) =>
      setDeeply([...at, name], field, setOther),
    );
    return [...set(at, {}), ...fields];
  };

  if (run === write) return set(path, argument).flatMap(replacing);
  if (run === merge) return setDeeply(path, argument, replacing);
  if (run === init) {
    return setDeeply(path, argument, (patch) => [patch]).map((patch) => ({
      ...patch,
      ifMissing: true,
    }));
  }
  if (run !== add) return undefined;
  const edits = (argument as unknown[]).map((item, i) => ({ to: END + i, item }));
  return stored({ op: 'list', path, edits });
}
