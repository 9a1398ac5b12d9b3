import { formatPath } from '../../../src/path/format.js';
import type { Segment, Step } from '../../../src/path/segments.js';
import { equal } from '../../../src/tree/equal.js';
import { pathByIdentity, valueAt } from '../../../src/tree/lookup.js';
import { childOf, isContainer, isPlainObject, setChild, stepsOf } from '../../../src/tree/nodes.js';
import { containerFor, fieldError, fill, NO_FIELDS, slotAt } from './assign.js';
import type { Field } from './field.js';

/** One field's part in a submit. */
export interface Entry {
  field: Field;
  value: unknown;
  /** It only repeats what the form was showing. */
  untouched: boolean;
  /** It is sent, but not stored. */
  withheld: boolean;
}

/** One value to put below the form's `key`. */
export interface Write {
  path: readonly Segment[];
  value: unknown;
  /** It gives way to any change made since the form was read. */
  untouched?: boolean;
}

interface Place {
  /** As the field names spell it, selectors included. */
  path: readonly Segment[];
  /** The field that ends here. */
  entry?: Entry;
}

/** The fields of a form as one value, and the way back from its parts to the fields. */
export class FormValue {
  readonly data: unknown;
  readonly #entries: Entry[];
  readonly #stored: unknown;
  /** By the path in `data`, as text. */
  readonly #places = new Map<string, Place>();

  constructor(entries: Entry[], stored: unknown) {
    const first = entries[0]?.field.path[0];
    const data = containerFor(first, stored);
    for (const entry of entries) {
      const { path } = entry.field;
      const slot = slotAt(data, path, stored, true);
      if (isContainer(valueAt(data, slot.steps))) throw fieldError(path, NO_FIELDS);
      // A copy, so that a schema or a listener may change it.
      fill(slot, Array.isArray(entry.value) ? [...(entry.value as unknown[])] : entry.value);
      slot.steps.forEach((_, index) => {
        const key = formatPath(slot.steps.slice(0, index + 1));
        if (index === path.length - 1) this.#places.set(key, { path, entry });
        else if (!this.#places.has(key)) this.#places.set(key, { path: path.slice(0, index + 1) });
      });
    }
    this.data = data;
    this.#entries = entries;
    this.#stored = stored;
  }

  placeAt(steps: readonly Step[]): Place | undefined {
    return this.#places.get(formatPath(steps));
  }

  /** `value` without what must not be stored, even where a schema has moved it to another name. */
  storable(value: unknown, steps: Step[] = []): unknown {
    const entry = this.placeAt(steps)?.entry;
    if (entry) return entry.withheld ? undefined : value;
    if (!isContainer(value)) {
      const isSecret = (one: Entry): boolean => one.field.secret && one.value === value;
      return value && this.#entries.some(isSecret) ? undefined : value;
    }
    const kept = containerFor(undefined, value);
    let emptied = steps.length > 0 && stepsOf(value).length > 0;
    for (const step of stepsOf(value)) {
      const child = childOf(value, step);
      const part = this.storable(child, [...steps, step]);
      if (part === undefined && child !== undefined && !Array.isArray(kept)) continue;
      setChild(kept, step, Array.isArray(kept) ? (part ?? null) : part);
      emptied &&= part === undefined;
    }
    return emptied ? undefined : kept;
  }

  /** The writes that merge `value` into the stored one, and leave all else alone. */
  writes(value: unknown, steps: Step[] = [], path: readonly Segment[] = []): Write[] {
    const place = this.placeAt(steps);
    // Rows are merged one by one, unless a schema has added or dropped some.
    const rows =
      Array.isArray(value) &&
      (!!place || !steps.length) &&
      value.length === valueAt(this.data, [...steps, 'length']);
    if (place?.entry || !(rows || isPlainObject(value))) {
      if (equal(value, valueAt(this.#stored, path))) return [];
      const untouched = place?.entry?.untouched;
      return [{ path: pathByIdentity(this.#stored, path), value, untouched }];
    }
    return stepsOf(value).flatMap((step) => {
      const below = [...steps, step];
      const known = this.placeAt(below);
      const child = childOf(value, step);
      // Neither padding nor a row of nothing but secrets is the user's to store.
      if (rows && (!known || known.entry?.withheld || (!known.entry && child === null))) return [];
      return this.writes(child, below, known?.path ?? [...path, step]);
    });
  }
}
