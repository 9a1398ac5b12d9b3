import { isCustom } from '../../template/dom.js';
import { native } from '../../template/native.js';
import type { Control } from './control.js';
import { readText } from './kinds/text.js';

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
export function entriesOf(control: Control): FormDataEntryValue[] {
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
