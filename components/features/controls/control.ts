/**
 * A form control. It is typed as an input because every kind, custom elements too, is used through
 * a part of that interface; each `Kind` knows which part.
 */
export type Control = HTMLInputElement;

const BUTTON = /^(submit|reset|button|image)$/;

export function isCustom(element: Element): boolean {
  return element.localName.includes('-');
}

/** Whether this is a custom element that cannot be asked for its value yet. */
export function awaitsDefinition(element: Element): boolean {
  return isCustom(element) && !element.matches(':defined');
}

/** Whether `element` holds a value that a person edits. One that is not defined yet may. */
export function isControl(element: Element): element is Control {
  if (BUTTON.test((element as Control).type)) return false;
  if (!isCustom(element)) return /^(input|select|textarea)$/.test(element.localName);
  return (
    'value' in element ||
    'checked' in element ||
    element.hasAttribute('data-bind-prop') ||
    awaitsDefinition(element)
  );
}

export function isDisabled(control: Control): boolean {
  if (!isCustom(control)) return control.matches(':disabled');
  return control.disabled || !!control.closest('fieldset[disabled]');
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
