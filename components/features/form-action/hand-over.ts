import { native } from '../../template/native.js';
import { hasOwnButton, needsEntry, type Submit } from '../form/submit-button.js';
import { OVERRIDES, rememberSubmitted } from './submitted.js';

const resumed = new WeakSet<Event>();

/** Whether `event` only carries on a submit that has been stored. */
export function isHandedOver(event: Event): boolean {
  return resumed.has(event);
}

/** Lets the listeners above the form hear the submit, and says whether they leave it to the browser. */
function resume({ form, button }: Submit): boolean {
  const event = new SubmitEvent('submit', { bubbles: true, cancelable: true, submitter: button });
  // It starts above the form, whose own listeners have run: `confirm()` must not ask twice.
  Object.defineProperty(event, 'target', { value: form });
  resumed.add(event);
  return native(form).parentNode?.dispatchEvent(event) ?? true;
}

/** A button to submit with, in place of one that the browser would not accept. */
function substituteFor(submit: Submit): HTMLButtonElement {
  const { button } = submit;
  const substitute = Object.assign(document.createElement('button'), { hidden: true });
  for (const name of OVERRIDES) {
    const value = button!.getAttribute(`form${name}`);
    if (value !== null) substitute.setAttribute(`form${name}`, value);
  }
  if (needsEntry(submit)) Object.assign(substitute, { name: button!.name, value: button!.value });
  return native(submit.form).appendChild(substitute);
}

/** Has the browser send the form. The event that this fires is kept from the page's listeners. */
function submitSilently(submit: Submit): void {
  const form = native(submit.form);
  // The stored value may have ended the condition that showed the form, and a browser sends none that is gone.
  const isGone = !form.isConnected;
  if (isGone) document.body.append(submit.form);
  const substitute = submit.button && !hasOwnButton(submit) ? substituteFor(submit) : undefined;
  const root = form.getRootNode();
  const top = root === form.ownerDocument ? form.ownerDocument.defaultView! : root;
  const silence = (event: Event): void => event.stopImmediatePropagation();
  top.addEventListener('submit', silence, true);
  form.requestSubmit(substitute ?? submit.button);
  top.removeEventListener('submit', silence, true);
  substitute?.remove();
  if (isGone) form.remove();
}

/**
 * Stops a submit event at its form, and gives the function that carries it on. Then Turbo, or another
 * listener further up, may take the submit, and otherwise the browser sends the form. That function
 * must be called in a later task, since a form ignores a submit while it is firing one.
 */
export function pauseSubmit(event: Event, submit: Submit): () => void {
  const wasStopped = event.cancelBubble;
  event.stopPropagation();
  const asSubmitted = rememberSubmitted(submit);
  return () =>
    asSubmitted(() => {
      if (wasStopped || resume(submit)) submitSilently(submit);
    });
}
