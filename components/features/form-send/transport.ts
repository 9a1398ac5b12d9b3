import { toFormData, type Pair } from '../../../src/addons/request/body.js';
import { redirectError, send } from '../../../src/addons/request/send.js';
import { StateError, toStateError } from '../../../src/errors.js';
import { readJson } from '../../../src/json/read.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import type { FormRequest } from '../../plugin/types.js';
import type { StateFormBase } from '../form/state-form-base.js';
import { MULTIPART, type Destination } from './destination.js';
import { encode, toQuery } from './entry-list.js';
import type { Payload } from './payload.js';

/** How long a server may take. An upload has no limit unless `timeout` gives one. */
const DEFAULT_TIMEOUT = 30_000;

function addressOf(url: string, key: string): URL {
  try {
    return new URL(url, document.baseURI);
  } catch (cause) {
    throw toStateError(cause, 'request', `<state-form url="${url}"> needs a valid address`, key);
  }
}

function headersOf({ headers }: StateFormBase, path: string): Headers {
  const what = 'The headers of <state-form>';
  const given =
    headers && typeof headers === 'string'
      ? readJson(headers, { what, code: 'template', path })
      : headers || {};
  if (!isPlainObject(given)) {
    throw new StateError('template', `${what} must be an object, like {"X-Token": "abc"}.`, {
      path,
    });
  }
  try {
    return new Headers(
      Object.entries(given).filter(([, value]) => value != null) as [string, string][],
    );
  } catch (cause) {
    throw toStateError(
      cause,
      'template',
      `${what} have a name or value that HTTP does not allow`,
      path,
    );
  }
}

/** Puts `entries` into the query, beside what the address has under other names. */
function addToQuery({ searchParams }: URL, entries: Pair[]): void {
  for (const [name] of entries) searchParams.delete(name);
  for (const [name, value] of entries) {
    searchParams.append(name, value instanceof Blob ? (value as File).name : value);
  }
}

/** The request for a submit. `key` is the path that an error is about. */
export function requestOf(
  element: StateFormBase,
  { url, method, enctype }: Destination,
  { entries, json }: Payload,
  key: string,
): FormRequest {
  const address = addressOf(url, key);
  const headers = headersOf(element, key);
  const files = entries.map(([, value]) => value).filter((value) => value instanceof Blob);
  let body: unknown;
  if (/^(get|head)$/i.test(method)) {
    if (enctype) address.search = toQuery(entries);
    else addToQuery(address, entries);
  } else if (enctype) {
    body = encode(entries, enctype);
    if (enctype !== MULTIPART && !headers.has('Content-Type')) headers.set('Content-Type', enctype);
  } else {
    body = files.length ? toFormData(entries) : json;
  }
  // Only the browser knows the boundary that the type of a multipart body must name.
  if (body instanceof FormData) headers.delete('Content-Type');
  return { url: address.href, method, headers, body };
}

/** Sends a form's request, and gives the 2xx answer. */
export async function sendForm(
  element: StateFormBase,
  { url, ...request }: FormRequest,
  key: string,
): Promise<Response> {
  const values = request.body instanceof FormData ? [...request.body.values()] : [];
  const isUpload = values.some((value) => value instanceof Blob && value.size > 0);
  const timeout = element.timeout ?? (isUpload ? 0 : DEFAULT_TIMEOUT);
  const redirect = redirectRuleOf(element);
  // To follow a redirect that it refuses, the form must first learn where that leads.
  const mustLook = redirect === 'error' && element.follow;
  const response = await send(
    url,
    { ...request, timeout, redirect: mustLook ? 'ok' : redirect },
    key,
  );
  if (mustLook && response.redirected) throw redirectError(url, response, key);
  return response;
}

function redirectRuleOf(element: Element): 'ok' | 'error' | undefined {
  const rule = element.getAttribute('redirect')?.toLowerCase();
  if (rule === undefined || rule === 'ok' || rule === 'error') return rule;
  console.warn(`<state-form redirect="${rule}"> does nothing. Use "ok" or "error".`);
  return undefined;
}

/** The page that `follow` leads to: that of an answer which was redirected within this origin. */
export function pageToFollow(
  { follow }: StateFormBase,
  { redirected, url }: Response,
): string | undefined {
  return follow && redirected && new URL(url).origin === location.origin ? url : undefined;
}
