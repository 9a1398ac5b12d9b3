import { BOUND_VALUE } from '../../interop.js';
import { ATTRIBUTE } from '../../template/markers.js';
import type { Control } from '../controls/control.js';
import { hiddenDefaults } from '../controls/kinds/text.js';

// A hidden input holds either something of the server's, such as a CSRF token, or the value of a
// widget, such as a date picker. The first is never overwritten. The second is an ordinary field.

/** The names that frameworks and captchas give to their own hidden inputs. */
const TOKEN = /^_|csrf|xsrf|token|nonce|forgery|captcha|turnstile|(form_?|sess)key/i;
const BOUND = `[data-bind],[data-attr-value],[data-prop-value],[${ATTRIBUTE}value]`;

/** What has been seen of an input since it joined its form. */
interface InputHistory {
  readonly firstValue: string;
  /** Its value when the user first acted on the page. Scripts that set it before then edit nothing. */
  startValue: string;
  wasVisible: boolean;
  wasFilled: boolean;
  /** Whether a script has fired `input` or `change` on it. */
  hadEvent: boolean;
  isWidget: boolean;
}

const histories = new WeakMap<Control, InputHistory>();

/** Whether this is a hidden input that holds no widget's value. */
export function isHidden(control: Control): boolean {
  return control.type === 'hidden' && !histories.get(control)?.isWidget;
}

/** Takes note of an input's present state. `event` is one that tells of an edit. */
export function observeInput(control: Control, event?: Event): void {
  if (control.localName !== 'input') return;
  const history = histories.get(control) ?? {
    firstValue: control.defaultValue,
    startValue: control.defaultValue,
    wasVisible: false,
    wasFilled: false,
    hadEvent: false,
    isWidget: false,
  };
  history.wasVisible ||= control.type !== 'hidden';
  history.wasFilled ||= !!control.value;
  history.hadEvent ||= !!event;
  if (navigator.userActivation?.hasBeenActive === false) history.startValue = control.value;
  histories.set(control, history);
}

function mayBeWidget(control: Control): boolean {
  return !TOKEN.test(control.name) && !(BOUND_VALUE in control) && !control.matches(BOUND);
}

/** Whether a hidden input is empty only because no widget has put anything there yet. */
export function awaitsWidget(control: Control): boolean {
  return isHidden(control) && histories.get(control)?.wasFilled === false && mayBeWidget(control);
}

/**
 * Makes a hidden input an ordinary field once it proves to be a widget's. Only a live form needs to go by
 * changes of the value, as a submit stores the input either way.
 */
export function detectWidget(control: Control, isLive: boolean): void {
  const history = histories.get(control);
  if (!history || !isHidden(control)) return;
  const { firstValue, startValue, wasVisible, hadEvent } = history;
  const isEdited = hadEvent
    ? control.value !== firstValue
    : !firstValue && control.value !== startValue;
  history.isWidget =
    control.hasAttribute('data-store') ||
    (wasVisible && !TOKEN.test(control.name)) ||
    (isLive && isEdited && mayBeWidget(control));
  if (history.isWidget) hiddenDefaults.set(control, firstValue);
}
