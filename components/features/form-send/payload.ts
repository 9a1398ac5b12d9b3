import { toPairs, type Pair } from '../../../src/addons/request/body.js';
import type { Segment } from '../../../src/path/segments.js';
import { locate } from '../../../src/tree/lookup.js';
import { childOf, isPlainObject, setChild } from '../../../src/tree/nodes.js';
import type { Field } from '../form/field.js';
import { precedes } from '../form/find.js';
import type { Submit } from '../form/submit-button.js';
import type { FormValue } from '../form/value.js';

/** What a form sends. It has `json` unless it sends HTML's own entries. */
export interface Payload {
  entries: Pair[];
  json?: unknown;
}

/** A copy of `data` with `value` at `path`. A list there gets it as one more item. */
function withValue(data: unknown, [segment, ...rest]: readonly Segment[], value: string): unknown {
  if (segment === undefined) return Array.isArray(data) ? [...(data as unknown[]), value] : value;
  const copy = Array.isArray(data) ? [...(data as unknown[])] : { ...(data as object) };
  const step = locate(copy, segment);
  if (step !== undefined) setChild(copy, step, withValue(childOf(copy, step), rest, value));
  return copy;
}

/** The form's `data` and the pressed button, both as JSON and as entries. */
export function payloadOf(
  form: FormValue,
  data: unknown,
  submit: Submit,
  fields: Field[],
): Payload {
  const { pressed } = submit;
  const entries = toPairs(data, (steps) => form.nodeAt(steps)?.entry?.field.name);
  const [name, value] = pressed[0] ?? [];
  const namesake = fields.find((field) => field.name === name);
  if (!namesake) {
    const json = isPlainObject(data) ? { ...Object.fromEntries(pressed), ...data } : data;
    return { entries: [...pressed, ...entries], json };
  }
  // Servers take the first or the last entry of a name, so the order of the markup must hold.
  const isFirst = precedes(submit.button!, namesake.controls[0]!);
  return {
    entries: isFirst ? [...pressed, ...entries] : [...entries, ...pressed],
    json: withValue(data, namesake.path, value!),
  };
}
