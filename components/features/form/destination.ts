import { native } from '../../template/native.js';
import type { StateFormBase } from './state-form-base.js';

/** One press of a submit button, or its like. */
export interface Submit {
  readonly form: HTMLFormElement;
  readonly button: HTMLButtonElement | null;
  /** The entries of that button. */
  readonly pressed: [name: string, value: string][];
  /** Lets the browser send the form to its `action`, where it is to do so. */
  handOver?: (() => void) | undefined;
}

/** Where and how a form with a `url` is sent. */
export interface Destination {
  url: string;
  method: string;
  /** The encoding of HTML's entries. Without one, the form's value is sent. */
  enctype: string | undefined;
}

export const URL_ENCODED = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';
export const PLAIN_TEXT = 'text/plain';

/** The pressed button's `formmethod` or `formenctype`, in lower case. */
export function overrideOf(button: Element | null, name: 'method' | 'enctype'): string | undefined {
  return button?.getAttribute(`form${name}`)?.toLowerCase();
}

/** Whether an `action` names a place to send to. Pages that handle a submit themselves use the others. */
function isRealAction(action: string | null | undefined): action is string {
  // Browsers skip white space in a scheme.
  return !/^(#|javascript:|$)/i.test(action?.replace(/\s/g, '') ?? '');
}

export function closesDialog({ form, button }: Submit): boolean {
  return (overrideOf(button, 'method') ?? native(form).method) === 'dialog';
}

export function hasRealAction(submit: Submit): boolean {
  const { form, button } = submit;
  const action = button?.getAttribute('formaction') || native(form).getAttribute('action');
  return isRealAction(action) && !closesDialog(submit);
}

function enctypeOf(element: StateFormBase, { form, button }: Submit): string | undefined {
  const written =
    overrideOf(button, 'enctype') ?? element.enctype ?? native(form).getAttribute('enctype');
  const enctype = written?.toLowerCase();
  if (enctype === undefined || enctype.startsWith('application/json')) return undefined;
  // HTML takes any other value for the default.
  return enctype === MULTIPART || enctype === PLAIN_TEXT ? enctype : URL_ENCODED;
}

export function destinationOf(element: StateFormBase, submit: Submit): Destination {
  const { form, button } = submit;
  const action = button?.getAttribute('formaction');
  const enctype = enctypeOf(element, submit);
  const ofForm =
    enctype && /^get$/i.test(native(form).getAttribute('method') ?? '') ? 'get' : 'post';
  // HTML takes an unknown `formmethod` for GET.
  const ofButton = overrideOf(button, 'method')?.replace(
    /^(?!(post|put|patch|delete|head)$).*/s,
    'get',
  );
  return {
    url: isRealAction(action) ? action : element.url!,
    method: ofButton ?? (element.method || ofForm),
    enctype,
  };
}
