import { formatPath } from '../../../src/path/format.js';
import type { Segment, Step } from '../../../src/path/segments.js';
import { equal } from '../../../src/tree/equal.js';
import { pathByIdentity, valueAt } from '../../../src/tree/lookup.js';
import { childOf, isContainer, isPlainObject, setChild, stepsOf } from '../../../src/tree/nodes.js';
import { containerFor, fieldError, fill, NO_FIELDS, slotAt } from './assign.js';
import type { Field } from './field.js';

/** One field's part in a submit. */
export interface FieldEntry {
  field: Field;
  value: unknown;
  /** Whether the value only repeats what the form was showing. */
  untouched: boolean;
  /** Whether the value is sent, but not stored. */
  withheld: boolean;
}

/** One value to put below the form's `key`. */
export interface FieldWrite {
  path: readonly Segment[];
  value: unknown;
  /** Whether the write is skipped if the stored value has changed since the form was read. */
  untouched?: boolean;
}

/** A field in the form's value, or an object or list on the way to one. */
interface ValueNode {
  /** The path as the field names spell it, selectors included. */
  path: readonly Segment[];
  /** The field that ends here. */
  entry?: FieldEntry;
}

/** A copy that fields can be put into. Files, dates and the like are shared. */
function copyContainers<T>(value: T): T {
  if (Array.isArray(value)) return value.map(copyContainers) as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => [name, copyContainers(part)]),
  ) as T;
}

/** The fields of a form as one value, and the way back from its parts to the fields. */
export class FormValue {
  readonly data: unknown;
  readonly #entries: FieldEntry[];
  readonly #stored: unknown;
  /** By the path in `data`, as text. */
  readonly #nodes = new Map<string, ValueNode>();

  /** With `isWhole`, the value also has all that is stored and has no field. */
  constructor(entries: FieldEntry[], stored: unknown, isWhole: boolean) {
    const first = entries[0]?.field.path[0];
    const data =
      isWhole && isContainer(stored) ? copyContainers(stored) : containerFor(first, stored);
    for (const entry of entries) {
      const { path } = entry.field;
      const slot = slotAt(data, path, stored, true);
      const isStored = isWhole && !this.nodeAt(slot.steps);
      if (!isStored && isContainer(valueAt(data, slot.steps))) throw fieldError(path, NO_FIELDS);
      // A list is copied, so that a schema or a listener may change it.
      fill(slot, Array.isArray(entry.value) ? [...(entry.value as unknown[])] : entry.value);
      slot.steps.forEach((_, index) => {
        const key = formatPath(slot.steps.slice(0, index + 1));
        if (index === path.length - 1) this.#nodes.set(key, { path, entry });
        else if (!this.#nodes.has(key)) this.#nodes.set(key, { path: path.slice(0, index + 1) });
      });
    }
    this.data = data;
    this.#entries = entries;
    this.#stored = stored;
  }

  /** Whether a secret field has a value. */
  get hasSecrets(): boolean {
    return this.#entries.some(({ field, value }) => field.secret && value != null && value !== '');
  }

  nodeAt(steps: readonly Step[]): ValueNode | undefined {
    return this.#nodes.get(formatPath(steps));
  }

  /** `value` without what must not be stored, even where a schema has moved it to another name. */
  storable(value: unknown, steps: Step[] = []): unknown {
    const entry = this.nodeAt(steps)?.entry;
    if (entry) return entry.withheld ? undefined : value;
    if (!isContainer(value)) {
      const isSecret = (one: FieldEntry): boolean => one.field.secret && one.value === value;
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
  writes(value: unknown, steps: Step[] = [], path: readonly Segment[] = []): FieldWrite[] {
    const node = this.nodeAt(steps);
    // Rows are merged one by one, unless a schema has added or dropped some.
    const rows =
      Array.isArray(value) &&
      (!!node || !steps.length) &&
      value.length === valueAt(this.data, [...steps, 'length']);
    if (node?.entry || !(rows || isPlainObject(value))) {
      if (equal(value, valueAt(this.#stored, path))) return [];
      const untouched = node?.entry?.untouched;
      return [{ path: pathByIdentity(this.#stored, path), value, untouched }];
    }
    return stepsOf(value).flatMap((step) => {
      const below = [...steps, step];
      const known = this.nodeAt(below);
      const child = childOf(value, step);
      // Neither padding nor a row of nothing but secrets is the user's to store.
      if (rows && (!known || known.entry?.withheld || (!known.entry && child === null))) return [];
      return this.writes(child, below, known?.path ?? [...path, step]);
    });
  }
}
