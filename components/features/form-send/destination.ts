import { native } from '../../template/native.js';
import type { StateFormBase } from '../form/state-form-base.js';
import { isRealAction, overrideOf, type Submit } from '../form/submit-button.js';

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
