import { formatPath, overlap } from '../path/format.js';
import type { Segments, Step } from '../path/segments.js';
import { nest } from '../tree/working-tree.js';
import { valueAt } from '../tree/lookup.js';
import { withDefaults } from '../tree/merge.js';
import { childOf, freeze, isFrozen, isPlainObject, setChild } from '../tree/nodes.js';

interface Default {
  readonly path: Segments;
  readonly value: unknown;
}

/** `withDefaults`, but it edits its own unfrozen result in place, so that a run of calls is linear. */
function fillIn(value: unknown, defaults: unknown): unknown {
  if (value === undefined) return defaults;
  if (!isPlainObject(value) || !isPlainObject(defaults)) return value;
  const filled = isFrozen(value) ? { ...value } : value;
  for (const name of Object.keys(defaults)) {
    setChild(filled, name, fillIn(childOf(filled, name), defaults[name]));
  }
  return filled;
}

/** Remembers what `init` was given, for `reset` and for keys that expire. The first one counts. */
export class Defaults {
  /** By key, then by path. */
  readonly #given = new Map<string, Map<string, Default>>();

  keys(): Iterable<string> {
    return this.#given.keys();
  }

  remember(path: Segments, value: unknown): void {
    const defaults = this.#given.get(path[0]) ?? new Map<string, Default>();
    this.#given.set(path[0], defaults);
    const text = formatPath(path);
    defaults.set(text, { path, value: withDefaults(defaults.get(text)?.value, value) });
  }

  /** The default of `path`, put together from those given above, at and below it. */
  at(path: Segments): unknown {
    let result: unknown;
    for (const given of this.#given.get(path[0])?.values() ?? []) {
      const deeper = given.path.slice(path.length);
      if (!overlap(path, given.path) || deeper.some((part) => typeof part === 'object')) continue;
      const value = nest(deeper as Step[], valueAt(given.value, path.slice(given.path.length)));
      result = fillIn(result, value);
    }
    return freeze(result);
  }
}
