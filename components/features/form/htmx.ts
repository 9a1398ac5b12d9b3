import { native } from '../../template/native.js';

// htmx listens on the form itself, and sends it whether or not the default is prevented. The only way
// to stop that is the event which it fires before each request.

const REQUEST_ATTRIBUTE = /^(data-)?hx-(get|post|put|patch|delete)$/;

export const HTMX_CONFIRM = 'htmx:confirm';

export type HtmxConfirm = CustomEvent<{ triggeringEvent?: Event; issueRequest(): void }>;

/** Whether a form itself asks htmx to send it. `hx-boost` sends the others unasked. */
export function asksForHtmx(form: HTMLFormElement): boolean {
  return native(form)
    .getAttributeNames()
    .some((name) => REQUEST_ATTRIBUTE.test(name));
}

/** Keeps htmx from sending the request of `confirm`, and gives the function that lets it. */
export function holdRequest(confirm: HtmxConfirm): () => void {
  const { detail, target } = confirm;
  confirm.preventDefault();
  confirm.stopImmediatePropagation();
  return () => {
    // The page's own listeners have not heard the event yet, and may want to ask the user.
    const again = new CustomEvent(HTMX_CONFIRM, { detail, bubbles: true, cancelable: true });
    if (native(target!).dispatchEvent(again)) detail.issueRequest();
  };
}
