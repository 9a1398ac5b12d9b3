import { StateError, toStateError } from '../errors.js';
import { isPlainObject } from '../tree/nodes.js';
import { readJson } from '../json/read.js';

/** The options of `fetch`, with a body that may be plain data. */
export interface FetchOptions extends Omit<RequestInit, 'body'> {
  /** Objects, lists, numbers and booleans go as JSON; text, FormData and the like as they are. */
  body?: unknown;
}

function methodOf({ method, body }: FetchOptions): string {
  return method?.toUpperCase() ?? (body == null ? 'GET' : 'POST');
}

function toInit(options: FetchOptions): RequestInit {
  let { body } = options;
  const headers = new Headers(options.headers);
  if (!headers.has('Accept')) headers.set('Accept', 'application/json, */*;q=0.5');
  if (isPlainObject(body) || Array.isArray(body) || /number|boolean/.test(typeof body)) {
    body = JSON.stringify(body);
    if (!headers.has('Content-Type')) headers.set('Content-Type', 'application/json');
  }
  return { ...options, method: methodOf(options), headers, body: body as BodyInit };
}

/** Gives `response` if its status is 2xx. Otherwise it becomes the cause of a `request` error. */
export function checkAnswer(response: Response, path: string): Response {
  if (response.ok) return response;
  const status = `${response.status} ${response.statusText}`.trim();
  const message = `${response.url || 'The server'} answered ${status}. Check the address, or try again.`;
  throw new StateError('request', message, { path, cause: response });
}

/** Sends a request and gives its 2xx answer. `path` is the one that an error is about. */
export async function send(url: string | URL, options: FetchOptions, path = ''): Promise<Response> {
  try {
    return checkAnswer(await fetch(url, toInit(options)), path);
  } catch (cause) {
    throw toStateError(cause, 'request', `The request to ${url} failed`, path);
  }
}

/** The JSON of an answer, whatever type it claims, or `undefined` where it has no content. */
export async function readAnswer(
  response: Response,
  path = '',
  mayBeEmpty = true,
): Promise<unknown> {
  const what = `The answer from ${response.url || 'the server'}`;
  try {
    const bytes = new Uint8Array(await response.arrayBuffer());
    const charset = /charset="?([\w-]+)/i.exec(response.headers.get('Content-Type') ?? '')?.[1];
    if (!bytes.length && (mayBeEmpty || response.status !== 200)) return undefined;
    return readJson(bytes, { what, code: 'request', path, charset });
  } catch (cause) {
    throw toStateError(cause, 'request', `${what} broke off`, path);
  }
}

/** Sends a request and gives the JSON of its answer. Every failure is a `request` error. */
export async function fetchJson(
  url: string | URL,
  options: FetchOptions,
  path = '',
): Promise<unknown> {
  return readAnswer(await send(url, options, path), path, methodOf(options) !== 'GET');
}
