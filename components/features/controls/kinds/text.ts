import { equal } from '../../../../src/tree/equal.js';
import { langOf } from '../../../template/language.js';
import type { Control } from '../control.js';
import { convert, dataTypeOf, MACHINE_LANG } from '../convert.js';
import { numberFields } from '../slots.js';
import { Unreadable } from '../unreadable.js';
import { INPUT_AND_CHANGE, type Kind } from './kind.js';

export const NUMERIC = /^(number|range)$/;

/** A hidden input's value is its default too, so the one from the markup has to be kept aside. */
export const hiddenDefaults = new WeakMap<Control, string>();

function defaultOf(control: Control): string {
  return hiddenDefaults.get(control) ?? control.defaultValue;
}

function langOfText(control: Control): string | undefined {
  return NUMERIC.test(control.type) || control.type === 'hidden' ? MACHINE_LANG : langOf(control);
}

/** Applies `data-trim` and `type` to the text of a control. */
export function readText(control: Control, text: string, type = dataTypeOf(control)): unknown {
  if (control.hasAttribute('data-trim')) text = text.trim();
  return type ? convert(text, type, langOfText(control)) : text;
}

/** The text that stands for `value` in a control. */
export function toText(control: Control, value: unknown): string {
  return typeof value === 'number' && dataTypeOf(control) === 'number'
    ? numberFields.get().show(value, langOfText(control))
    : String(value ?? '');
}

/** Assigning `value` would send the caret to the end; this keeps it beside the text that stays. */
function replaceText(control: Control, text: string): void {
  const { value: old, selectionStart: start, selectionEnd: end } = control;
  control.value = text;
  if (start === null || end === null) return;
  const changedBefore = !text.startsWith(old.slice(0, start)) && text.endsWith(old.slice(start));
  const shift = changedBefore || !old ? text.length - old.length : 0;
  control.setSelectionRange(start + shift, end + shift);
}

/** Every input that holds text, a number, a colour, a date or a time, and `<textarea>`. */
export const text: Kind = {
  events: () => INPUT_AND_CHANGE,
  // A number field that holds "-" or "1e" reports its value as empty.
  raw: (control) => (control.type === 'number' && control.validity.badInput ? null : control.value),
  read(control) {
    if (text.raw(control) === null) return new Unreadable('Enter a number.');
    const type = dataTypeOf(control) ?? (NUMERIC.test(control.type) ? 'number' : null);
    return readText(control, control.value, type);
  },
  show(control, value) {
    const next = value === undefined ? defaultOf(control) : toText(control, value);
    if (next === text.raw(control)) return;
    if ((control.getRootNode() as Document).activeElement !== control) control.value = next;
    // The focused control keeps the user's spelling of the same value, such as "1.50" for 1.5.
    else if (!equal(text.read(control, value), value)) replaceText(control, next);
  },
  touched(control) {
    if (control.type === 'hidden') return control.value !== defaultOf(control);
    // The browser tidies a default, and makes one up for a range or a colour. A copy shows how.
    if (control.value === control.defaultValue) return false;
    const copy = control.cloneNode(true) as Control;
    copy.value = control.defaultValue;
    return copy.value !== control.value;
  },
};
