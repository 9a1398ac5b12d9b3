import { formatPath } from '../../../src/path/format.js';
import { valueAt } from '../../../src/tree/lookup.js';
import { native } from '../../template/native.js';
import { isDisabled, isSecret, type Control } from '../controls/control.js';
import { dataTypeOf } from '../controls/convert.js';
import { isOpaque, peekEntries, readEntries } from '../controls/form-entries.js';
import { allReadable, Unreadable } from '../controls/unreadable.js';
import type { FormController } from './controller.js';
import type { FieldIndex } from './field-index.js';
import { readControls, readField, type Field } from './field.js';
import { awaitsWidget, isHidden } from './hidden.js';
import { problemOf, type Problem } from './messages.js';
import { parseName } from './names.js';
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

function entryOf(controller: FormController, field: Field, stored: unknown): FieldEntry {
  const { schema, isLive } = controller.element;
  const before = valueAt(stored, field.path);
  const controls = readControls(field);
  const hidden = controls.length > 0 && controls.every(isHidden);
  let untouched = hidden ? controls.every(awaitsWidget) : controller.bindings.isUntouched(field);
  let value = readField(field, before);
  if (controls.some(isOpaque)) {
    // Such an element may be unable to show the stored value, so what it has is what the user sees.
    if (value !== undefined) untouched = false;
    else if (!untouched) value = null;
  }
  // A schema expects text from a text field, also where its own output was a number.
  const retyped = (untouched || hidden) && !schema && isSpelling(field, value, before);
  if (before != null && (retyped || (untouched && isEcho(value, before)))) value = before;
  return { field, value, untouched, withheld: field.secret || (hidden && isLive) };
}

/** The entries that elements have given to `setFormValue` under names of their own choice. */
function unnamedEntries(form: HTMLFormElement): FieldEntry[] {
  const elements = [...native(form).elements] as Control[];
  const controls = elements.filter(isOpaque);
  if (!controls.length) return [];
  const known = elements.flatMap((one) => [one.getAttribute('name'), one.getAttribute('dirname')]);
  const entries = peekEntries(form);
  const secret = controls.some(isSecret);
  return [...new Set(entries.keys())]
    .filter((name) => !known.includes(name))
    .map((name) => {
      const values = readEntries(controls[0]!, entries.getAll(name));
      const value = values.length > 1 || name.endsWith('[]') ? allReadable(values) : values[0];
      const field = { name, path: parseName(name), controls, secret };
      return { field, value, untouched: false, withheld: secret };
    });
}

/** Reads every field that takes part in a submit. */
export function collect(controller: FormController, stored: unknown): FieldEntry[] {
  const { all, form } = controller.fields;
  const entries = all
    .filter((field) => !field.controls.every(isDisabled))
    .map((field) => entryOf(controller, field, stored))
    .filter(({ value }) => value !== undefined);
  return form ? [...entries, ...unnamedEntries(form)] : entries;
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
