import { createWarner } from '../../../src/warn.js';
import { native } from '../../template/native.js';
import { handOvers } from './delivery-slots.js';
import { belongsTo } from './find.js';
import { otherSender, type SubmitInFlight } from './other-sender.js';
import type { StateFormBase } from './state-form-base.js';
import { buttonEntries, hasRealAction, overrideOf, type Submit } from './submit-button.js';

const PREVENTING_HANDLER = /^data-on-submit\.(.+\.)?prevent(\.|$)/;

const CANCELLED =
  'A submit listener on the <form> called preventDefault(), so <state-form> stored nothing. ' +
  'If that was not meant to cancel the submit, remove the call: the element prevents the default itself.';
const NO_ACTION =
  '<state-form> only stores a <form method="post"> that has no action. ' +
  'To send it too, give the <form> an action, or <state-form> a url.';

/**
 * A submit event on its way to our listener. Only `onsubmit` and the listeners on the form itself can
 * cancel it. Those further up, `data-on-submit.prevent` and other senders prevent the default of every submit,
 * just to stay on the page.
 */
class Dispatch implements SubmitInFlight {
  readonly event: SubmitEvent;
  readonly form: HTMLFormElement;
  release: (() => void) | undefined;
  /** `defaultPrevented` does not tell who prevented, so the calls on the form are counted. */
  #preventions = 0;

  constructor(event: SubmitEvent, form: HTMLFormElement) {
    this.event = event;
    this.form = form;
    const prevent = event.preventDefault.bind(event);
    event.preventDefault = () => {
      if (event.currentTarget === form) this.#preventions++;
      prevent();
    };
    // By returning false, `onsubmit` would prevent the default with no call. It is wrapped for one run.
    const handler = Reflect.get(HTMLFormElement.prototype, 'onsubmit', form);
    if (!handler) return;
    native(form).onsubmit = (heard) => {
      native(form).onsubmit = handler;
      if (handler.call(form, heard) === false) heard.preventDefault();
    };
  }

  get isCancelled(): boolean {
    const handlers = native(this.form)
      .getAttributeNames()
      .filter((name) => PREVENTING_HANDLER.test(name));
    const byOther = this.release || otherSender.value?.sends(this.form) ? 1 : 0;
    return this.#preventions > handlers.length + byOther;
  }
}

/** Without the feature there is nothing to carry on. The submit then fails, and names the feature. */
function pause(event: Event, submit: Submit): () => void {
  return handOvers.value?.pause(event, submit) ?? (() => {});
}

/** Calls `onSubmit` for each submit of the element's form that is not cancelled, until `signal` aborts. */
export function interceptSubmits(
  element: StateFormBase,
  onSubmit: (submit: Submit) => void,
  signal: AbortSignal,
): void {
  let latest: Dispatch | undefined;
  const warn = createWarner();

  function decide({ event, form, isCancelled, release }: Dispatch): void {
    const button = event.submitter as HTMLButtonElement | null;
    // A button with `formmethod="dialog"` only closes its dialog.
    if (overrideOf(button, 'method') === 'dialog') return;
    if (isCancelled) return native(form).onsubmit ? undefined : warn(CANCELLED);
    const submit: Submit = { form, button, pressed: buttonEntries(form, button) };
    if (!element.url && hasRealAction(submit)) {
      // The browser itself would not act on a prevented event, nor on one that a script has made.
      const browserSends = event.isTrusted && !event.defaultPrevented;
      submit.handOver = release ?? (browserSends ? pause(event, submit) : undefined);
    } else if (!element.url && native(form).method === 'post' && !otherSender.value?.sends(form)) {
      warn(NO_ACTION);
    }
    event.preventDefault();
    onSubmit(submit);
  }

  function onCapture(event: SubmitEvent): void {
    const form = event.target as HTMLFormElement;
    if (handOvers.value?.isHandedOver(event) || !belongsTo(element, form)) return;
    const dispatch = (latest = new Dispatch(event, form));
    const listen = (capture: boolean, listener: () => void): void => {
      const options = { capture, once: true, signal };
      native(form).addEventListener('submit', (heard) => heard === event && listener(), options);
    };
    // Our listener goes last on the form itself. So the author's listeners still see the fields, a
    // component library can refuse an invalid form, and stopping propagation causes no navigation.
    // It is added when the event reaches the form, since templates add theirs while it is on its way.
    listen(true, () => listen(false, () => decide(dispatch)));
  }

  element.addEventListener('submit', onCapture, { capture: true, signal });
  otherSender.value?.intercept(
    element,
    () => (latest?.event.eventPhase ? latest : undefined),
    signal,
  );
}
