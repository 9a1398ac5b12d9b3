import { formatPath } from '../../../src/path/format.js';
import { valueAt } from '../../../src/tree/lookup.js';
import { isDisabled } from '../controls/control.js';
import { typeOf } from '../controls/convert.js';
import { Unreadable } from '../controls/unreadable.js';
import type { Entry, FormValue } from './data.js';
import { isHidden, readField, type Field } from './field.js';
import type { Fields } from './fields.js';
import { isLive, type FormElement } from './host.js';
import type { Problem } from './messages.js';
import { stepsOfIssue, type SchemaIssue } from './schema.js';

/**
 * Whether `value` is only what an untouched control has made of `stored`. Controls drop line breaks,
 * clamp numbers and cannot show some values at all; none of that is an edit.
 */
function isEcho(value: unknown, stored: unknown): boolean {
  if (value == null || value === '' || value instanceof Unreadable) return true;
  return typeof value === typeof stored && Array.isArray(value) === Array.isArray(stored);
}

/** Whether `value` is a stored number or boolean that a control has turned into text. */
function isSpelling({ controls }: Field, value: unknown, stored: unknown): boolean {
  return typeof stored !== 'object' && value === String(stored) && !typeOf(controls[0]!);
}

/** Reads every field that takes part in a submit. */
export function collect(fields: Fields, stored: unknown, element: FormElement): Entry[] {
  return [...fields.all.values()].flatMap((field) => {
    if (field.controls.every(isDisabled)) return [];
    const before = valueAt(stored, field.path);
    const untouched = fields.isUntouched(field);
    const hidden = field.controls.every(isHidden);
    let value = readField(field, before);
    // A schema expects text from a text field, also where its own output was a number.
    const retyped = (untouched || hidden) && !element.schema && isSpelling(field, value, before);
    if (before != null && (retyped || (untouched && isEcho(value, before)))) value = before;
    const withheld = field.secret || (hidden && isLive(element));
    return value === undefined ? [] : [{ field, value, untouched, withheld }];
  });
}

export function problemOf(field: Field, message: string, controls = field.controls): Problem {
  return { key: formatPath(field.path), message, controls };
}

export function unreadableIn(entries: Entry[]): Problem[] {
  return entries.flatMap(({ field, value }) =>
    value instanceof Unreadable ? [problemOf(field, value.message)] : [],
  );
}

/** Gives an issue to the field that it stands at or in, or else to the fields below it. */
export function problemOfIssue(issue: SchemaIssue, fields: Fields, form: FormValue): Problem {
  const { message } = issue;
  const steps = stepsOfIssue(issue);
  const keyAt = (length: number): string => {
    const start = steps.slice(0, length);
    return formatPath(form.placeAt(start)?.path ?? start);
  };
  for (let length = steps.length; length > 0; length--) {
    const field = fields.all.get(keyAt(length));
    if (field) return { ...problemOf(field, message), foreign: true };
  }
  const key = keyAt(steps.length);
  const below = [...fields.all.values()].find(
    ({ path }) => formatPath(path.slice(0, steps.length)) === key,
  );
  return { key, message, controls: key && below ? below.controls : [], foreign: true };
}
