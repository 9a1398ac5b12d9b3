import { native } from '../../template/native.js';
import { hasRealAction, overrideOf, type Submit } from './destination.js';
import { belongsTo } from './find.js';
import { isHandedOver, pauseSubmit } from './hand-over.js';
import type { StateFormBase } from './state-form-base.js';

/** The attributes by which a form asks htmx to send it. */
const HTMX_REQUEST = /^(data-)?hx-(get|post|put|patch|delete)$/;
const PREVENTING_HANDLER = /^data-on-submit\.(.+\.)?prevent(\.|$)/;

const CANCELLED =
  'A submit listener on the <form> called preventDefault(), so <state-form> stored nothing. ' +
  'If that was not meant to cancel the submit, remove the call: the element prevents the default itself.';
const NO_ACTION =
  '<state-form> only stores a <form method="post"> that has no action. ' +
  'To send it too, give the <form> an action, or <state-form> a url.';

/** What htmx tells before it sends a request. */
interface HtmxConfirm {
  triggeringEvent?: Event;
  issueRequest(): void;
}

/** Who has prevented the default of a submit event on its way to our listener. */
class Preventions {
  /** The calls of `preventDefault` by the listeners on the form. */
  onForm = 0;
  /** Whether a listener above the form has called it. */
  above: boolean;
  readonly #event: Event;
  #returnedFalse = false;

  constructor(event: Event) {
    this.#event = event;
    this.above = event.defaultPrevented;
    // `defaultPrevented` cannot tell a second call from the first, so the calls are counted.
    const prevent = event.preventDefault.bind(event);
    event.preventDefault = () => {
      this.#returnedFalse = this.returnedFalse;
      if (event.currentTarget === event.target) this.onForm++;
      else this.above = true;
      prevent();
    };
  }

  /** Whether `onsubmit` has returned false, which prevents the default with no call. */
  get returnedFalse(): boolean {
    return this.#returnedFalse || (this.#event.defaultPrevented && !this.onForm && !this.above);
  }
}

/**
 * Calls `onSubmit` for each submit of the element's form that the page has not cancelled, until
 * `signal` aborts. Only `onsubmit` and the listeners on the form itself can cancel. Those further up,
 * `data-on-submit.prevent` and htmx prevent the default on every submit, just to stay on the page.
 */
export function interceptSubmits(
  element: StateFormBase,
  onSubmit: (submit: Submit) => void,
  signal: AbortSignal,
): void {
  /** The submit that is being dispatched, and the request that `hx-boost` wants to send for it. */
  let current: { event: Event; boost?: () => void } | undefined;
  const warned = new Set<string>();

  function warn(message: string): void {
    if (!warned.has(message)) console.warn(message, element);
    warned.add(message);
  }

  function isCancelled(form: HTMLFormElement, preventions: Preventions): boolean {
    const names = native(form).getAttributeNames();
    const byHandlers = names.filter((name) => PREVENTING_HANDLER.test(name)).length;
    const byHtmx = current?.boost || names.some((name) => HTMX_REQUEST.test(name)) ? 1 : 0;
    return preventions.returnedFalse || preventions.onForm > byHandlers + byHtmx;
  }

  function decide(event: SubmitEvent, form: HTMLFormElement, preventions: Preventions): void {
    const button = event.submitter as HTMLButtonElement | null;
    // A button with `formmethod="dialog"` only closes its dialog.
    if (overrideOf(button, 'method') === 'dialog') return;
    if (isCancelled(form, preventions)) return native(form).onsubmit ? undefined : warn(CANCELLED);
    const submit: Submit = { form, button };
    if (!element.url && hasRealAction(submit)) {
      // The browser itself would not act on a prevented event, nor on one that a script has made.
      const browserSends = event.isTrusted && !event.defaultPrevented;
      submit.handOver = current?.boost ?? (browserSends ? pauseSubmit(event, submit) : undefined);
    } else if (!element.url && native(form).method === 'post' && !event.defaultPrevented) {
      warn(NO_ACTION);
    }
    event.preventDefault();
    onSubmit(submit);
  }

  function onCapture(event: SubmitEvent): void {
    const form = event.target as HTMLFormElement;
    if (isHandedOver(event) || !belongsTo(element, form)) return;
    current = { event };
    const preventions = new Preventions(event);
    // Our listener goes last on the form itself. So the author's listeners still see the fields, a
    // component library can refuse an invalid form, and stopping propagation causes no navigation.
    // It is added once the event has reached the form, as templates add theirs while it is on its way.
    const listen = (capture: boolean, listener: () => void): void => {
      const options = { capture, once: true, signal };
      native(form).addEventListener('submit', (heard) => heard === event && listener(), options);
    };
    listen(true, () => listen(false, () => decide(event, form, preventions)));
  }

  /** `hx-boost` sends every form, prevented or not. Its request waits until the submit asks for it. */
  function holdBoost(event: Event): void {
    const { detail, target } = event as CustomEvent<HtmxConfirm>;
    if (!current || detail.triggeringEvent !== current.event || target !== current.event.target)
      return;
    if (
      native(target as Element)
        .getAttributeNames()
        .some((name) => HTMX_REQUEST.test(name))
    )
      return;
    event.preventDefault();
    event.stopImmediatePropagation();
    current.boost = () => detail.issueRequest();
  }

  element.addEventListener('submit', onCapture, { capture: true, signal });
  element.addEventListener('htmx:confirm', holdBoost, { capture: true, signal });
}
