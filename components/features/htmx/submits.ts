import { native } from '../../template/native.js';
import type { OtherSender } from '../form/other-sender.js';

// htmx listens on the form itself, and sends it whether or not the default is prevented. The only way
// to stop that is the event which it fires before each request.

const REQUEST_ATTRIBUTE = /^(data-)?hx-(get|post|put|patch|delete)$/;

const HTMX_CONFIRM = 'htmx:confirm';

type HtmxConfirm = CustomEvent<{ triggeringEvent?: Event; issueRequest(): void }>;

/** Whether a form itself asks htmx to send it. `hx-boost` sends the others unasked. */
function asksForHtmx(form: HTMLFormElement): boolean {
  return native(form)
    .getAttributeNames()
    .some((name) => REQUEST_ATTRIBUTE.test(name));
}

/** Keeps htmx from sending the request of `confirm`, and gives the function that lets it. */
function holdRequest(confirm: HtmxConfirm): () => void {
  const { detail, target } = confirm;
  confirm.preventDefault();
  confirm.stopImmediatePropagation();
  return () => {
    // The page's own listeners have not heard the event yet, and may want to ask the user.
    const again = new CustomEvent(HTMX_CONFIRM, { detail, bubbles: true, cancelable: true });
    if (native(target!).dispatchEvent(again)) detail.issueRequest();
  };
}

export const htmxSubmits: OtherSender = {
  sends: asksForHtmx,
  intercept(element, current, signal) {
    const onConfirm = (event: Event): void => {
      const confirm = event as HtmxConfirm;
      const submit = current();
      if (!submit || confirm.detail.triggeringEvent !== submit.event) return;
      if (event.target !== submit.form) return;
      if (!asksForHtmx(submit.form)) submit.release = holdRequest(confirm);
      else if (submit.isCancelled) holdRequest(confirm);
    };
    element.addEventListener(HTMX_CONFIRM, onConfirm, { capture: true, signal });
  },
};
