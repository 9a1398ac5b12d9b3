import '../controls/register.js';
import { isCustom } from '../../template/dom.js';
import { register } from '../../template/registry.js';
import type { Control } from '../controls/control.js';
import { constraints } from '../controls/slots.js';

/** The controls that are marked as invalid because of their trimmed text. */
const marked = new WeakSet<Control>();

/** Why the trimmed text would not be valid, or `''`. A copy of the control gives the browser's words. */
function problemOfTrimmed(control: Control): string {
  const trimmed = control.value.trim();
  const { validationMessage } = Object.assign(control.cloneNode() as Control, { value: trimmed });
  // A browser checks the length only of what a person has typed.
  const isShort = trimmed && trimmed.length < control.minLength;
  return (
    validationMessage ||
    (isShort ? `Use at least ${control.minLength} characters, besides the spaces around them.` : '')
  );
}

/** Makes a control with `data-trim` as valid as the text that it stores. */
function checkTrimmed(control: Control, isFinished: boolean): void {
  if (marked.delete(control)) control.setCustomValidity('');
  const hasSpace = !isCustom(control) && control.value !== control.value?.trim();
  if (!hasSpace || control.validity.customError) return;
  const problem = problemOfTrimmed(control);
  if (problem) {
    marked.add(control);
    control.setCustomValidity(problem);
  } else if (isFinished && !control.validity.valid) {
    // Only the spaces break a pattern, and nothing else can make the browser accept the field.
    control.value = control.value.trim();
  }
}

constraints.fill({
  check(control, isFinished) {
    if (control.hasAttribute('data-trim')) checkTrimmed(control, isFinished);
  },
  problemOf(control) {
    if (!control.validity) return '';
    if (control.validity.customError) control.setCustomValidity('');
    const hasSpace = control.hasAttribute('data-trim') && control.value !== control.value.trim();
    return hasSpace ? problemOfTrimmed(control) : control.validationMessage;
  },
});
// A control's binding looks for this attribute, which has no work of its own.
register({ bindings: { 'bind-valid': () => () => {} } });
