import { isCustom } from '../../../template/dom.js';
import { native } from '../../../template/native.js';
import type { Control } from '../control.js';
import { allReadable } from '../unreadable.js';
import { custom } from './custom.js';
import type { Kind } from './kind.js';
import { readText, toText } from './text.js';

type Restorable = Control & { formStateRestoreCallback?(state: unknown, reason: string): void };

/** Whether this is a form-associated custom element that tells its value only to `setFormValue`. */
export function isOpaque(element: Element): boolean {
  return (
    isCustom(element) &&
    !!(element.constructor as { formAssociated?: boolean }).formAssociated &&
    !('value' in element || 'checked' in element || element.hasAttribute('data-bind-prop'))
  );
}

/** The entries of a form's controls. The page's `formdata` listeners do not run, as nothing is sent. */
export function peekEntries(form: HTMLFormElement, submitter?: HTMLElement): FormData {
  const root = native(native(form).getRootNode());
  const silence = (event: Event): void => event.stopImmediatePropagation();
  root.addEventListener('formdata', silence, true);
  try {
    return new FormData(form, submitter);
  } finally {
    root.removeEventListener('formdata', silence, true);
  }
}

/** All that the control's form has under the control's name. */
function entriesOf(control: Control): FormDataEntryValue[] {
  const id = control.getAttribute('form');
  const root = control.getRootNode() as Partial<Document>;
  const form = id ? root.getElementById?.(id) : control.closest('form');
  const name = control.getAttribute('name');
  return form instanceof HTMLFormElement && name ? peekEntries(form).getAll(name) : [];
}

/** Entries as the values to store. */
export function readEntries(control: Control, entries = entriesOf(control)): unknown[] {
  return entries.map((entry) => (typeof entry === 'string' ? readText(control, entry) : entry));
}

/** An element whose value can be read only from its form. It reads as `undefined` while it has none. */
export const opaque: Kind = {
  events: (control) => custom.events(control),
  raw: entriesOf,
  read(control) {
    const values = readEntries(control);
    return values.length > 1 ? allReadable(values) : values[0];
  },
  show(control: Restorable, value) {
    // This is how a browser's autofill gives such an element a value.
    if (value == null || Array.isArray(value)) return;
    const state = value instanceof File ? value : toText(control, value);
    control.formStateRestoreCallback?.(state, 'autocomplete');
  },
};
