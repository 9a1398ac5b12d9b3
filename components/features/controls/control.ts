import { isCustom } from '../../template/dom.js';
import { native } from '../../template/native.js';

/**
 * A form control. It is typed as an input because every kind, custom elements too, is used through
 * a part of that interface; each `Kind` knows which part.
 */
export type Control = HTMLInputElement;

export function isDisabled(control: Control): boolean {
  if (!isCustom(control)) return control.matches(':disabled');
  return control.disabled || isInDisabledFieldset(control);
}

/** A disabled fieldset leaves what stands in its first legend enabled. */
function isInDisabledFieldset(element: Element): boolean {
  const fieldset =
    element.parentElement && native(element.parentElement).closest('fieldset[disabled]');
  if (!fieldset) return false;
  const legend = fieldset.querySelector(':scope > legend');
  return !legend?.contains(element) || isInDisabledFieldset(fieldset);
}

/** Whether a control is marked as holding what must not be stored. A form marks its own. */
export function isSecret(control: Control): boolean {
  return control.hasAttribute('data-secret') && !control.hasAttribute('data-store');
}

/** Marks a control as invalid, for the browser and for assistive technology; `''` lifts that. */
export function setProblem(control: Control, message: string): void {
  // A custom element need not take part in validation.
  control.setCustomValidity?.(message);
  if (message) control.setAttribute('aria-invalid', 'true');
  else control.removeAttribute('aria-invalid');
}

/** Whether `element` is editable, or has the attribute that can make it so. */
export function isEditable(element: Element): boolean {
  return native(element)
    .getAttributeNames()
    .some((name) => name.endsWith('contenteditable'));
}

/** Whether this is a `<select>`, whose choices may change. */
export function isSelect(control: Element): boolean {
  return control.localName === 'select';
}

/** Whether a control holds a password, card details or a one-time code, going by its present state. */
export function looksSecret(control: Control): boolean {
  const purpose = `${control.getAttribute('autocomplete')} ${control.autocomplete}`;
  return (
    control.hasAttribute('data-secret') ||
    /^password$/i.test(control.type ?? control.getAttribute('type')) ||
    /(^|\s)(cc-|(current|new)-password|one-time-code)/i.test(purpose)
  );
}
