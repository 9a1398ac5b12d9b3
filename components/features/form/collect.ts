import { formatPath } from '../../../src/path/format.js';
import { valueAt } from '../../../src/tree/lookup.js';
import { isDisabled } from '../controls/control.js';
import { dataTypeOf } from '../controls/convert.js';
import { Unreadable } from '../controls/unreadable.js';
import type { FormController } from './controller.js';
import type { FieldIndex } from './field-index.js';
import { isHidden, readField, type Field } from './field.js';
import { problemOf, type Problem } from './messages.js';
import type { SchemaIssue } from './schema.js';
import type { FieldEntry, FormValue } from './value.js';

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
  return typeof stored !== 'object' && value === String(stored) && !dataTypeOf(controls[0]!);
}

/** Reads every field that takes part in a submit. */
export function collect(controller: FormController, stored: unknown): FieldEntry[] {
  const { element, fields } = controller;
  return fields.all.flatMap((field) => {
    if (field.controls.every(isDisabled)) return [];
    const before = valueAt(stored, field.path);
    const untouched = controller.isUntouched(field);
    const hidden = field.controls.every(isHidden);
    let value = readField(field, before);
    // A schema expects text from a text field, also where its own output was a number.
    const retyped = (untouched || hidden) && !element.schema && isSpelling(field, value, before);
    if (before != null && (retyped || (untouched && isEcho(value, before)))) value = before;
    const withheld = field.secret || (hidden && element.isLive);
    return value === undefined ? [] : [{ field, value, untouched, withheld }];
  });
}

export function unreadableIn(entries: FieldEntry[]): Problem[] {
  return entries.flatMap(({ field, value }) =>
    value instanceof Unreadable ? [problemOf(field, value.message)] : [],
  );
}

/** Gives an issue to the field that it stands at or in, or else to the fields below it. */
export function problemOfIssue(issue: SchemaIssue, fields: FieldIndex, form: FormValue): Problem {
  const { message, path = [] } = issue;
  const steps = path.map((part) => String(typeof part === 'object' ? part.key : part));
  const keyAt = (length: number): string => {
    const start = steps.slice(0, length);
    return formatPath(form.nodeAt(start)?.path ?? start);
  };
  for (let length = steps.length; length > 0; length--) {
    const field = fields.byPath.get(keyAt(length));
    if (field) return { ...problemOf(field, message), external: true };
  }
  const key = keyAt(steps.length);
  const below = fields.all.find((field) => formatPath(field.path.slice(0, steps.length)) === key);
  return { key, message, controls: key && below ? below.controls : [], external: true };
}
