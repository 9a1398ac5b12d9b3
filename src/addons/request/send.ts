import { StateError } from '../../plugin.js';
import { encodeBody } from './body.js';
import { reasonOfStatus, requestError, unanswered } from './failure.js';
import { isSignInPage } from './sign-in.js';

/** Timers take a longer delay as none at all. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/** The options of `fetch`, with a body that may be plain data. */
export interface FetchOptions extends Omit<RequestInit, 'body' | 'redirect'> {
  /** Plain data goes as JSON, or as multipart if it has files. Text, FormData and the like go as they are. */
  body?: unknown;
  /** How many milliseconds to wait for the whole answer. There is no limit unless given. */
  timeout?: number;
  /** `'ok'` accepts every redirect, and `'error'` none. Otherwise only one to a sign-in page fails. */
  redirect?: RequestRedirect | 'ok';
}

export function methodOf({ method, body }: FetchOptions): string {
  return method?.toUpperCase() ?? (body == null ? 'GET' : 'POST');
}

function toRequest(url: string | URL, options: FetchOptions): Parameters<typeof fetch> {
  const { timeout = 0, redirect } = options;
  const headers = new Headers(options.headers);
  if (!headers.has('Accept')) headers.set('Accept', 'application/json, */*;q=0.5');
  const signals = options.signal ? [options.signal] : [];
  if (timeout > 0 && timeout <= LONGEST_DELAY)
    signals.push(AbortSignal.timeout(Math.ceil(timeout)));
  const init: RequestInit = {
    ...options,
    body: encodeBody(options.body, headers),
    method: methodOf(options),
    headers,
    signal: signals.length > 1 ? AbortSignal.any(signals) : signals[0],
    // With `error`, fetch would give the same failure as for a lost connection.
    redirect: redirect === 'error' ? 'manual' : redirect === 'ok' ? 'follow' : redirect,
  };
  // fetch also gives that failure for a request that can never be sent, which this finds first.
  if (globalThis.location) new Request(url, { ...init, body: init.body && '', signal: null });
  return [url, init];
}

/** Gives `response` if its status is 2xx. Otherwise it becomes the cause of a `request` error. */
export function checkAnswer(response: Response, path: string): Response {
  if (response.ok) return response;
  const status = `${response.status} ${response.statusText}`.trim();
  const message = `${response.url || 'The server'} answered ${status}. Check the address, or try again.`;
  throw requestError(reasonOfStatus(response.status), message, { path, cause: response });
}

/** The error for a redirect that stands for a session which has run out. */
export function redirectError(url: string | URL, response: Response, path: string): StateError {
  const remedy = 'If a good request ends like that, set redirect="ok".';
  const message = `The request to ${url} was redirected, as to a sign-in page. ${remedy}`;
  return requestError('signed-out', message, { path, cause: response });
}

/** Sends a request and gives its 2xx answer. `path` is the one that an error is about. */
export async function send(url: string | URL, options: FetchOptions, path = ''): Promise<Response> {
  let request;
  try {
    request = toRequest(url, options);
  } catch (cause) {
    const message = `The request to ${url} cannot be made: ${(cause as Error).message}`;
    throw new StateError('request', message, { path, cause });
  }
  try {
    const response = await fetch(...request);
    const mayBeSignIn =
      response.redirected && options.redirect !== 'ok' && methodOf(options) !== 'GET';
    if (response.type === 'opaqueredirect' || (mayBeSignIn && (await isSignInPage(response)))) {
      throw redirectError(url, response, path);
    }
    return checkAnswer(response, path);
  } catch (cause) {
    throw cause instanceof StateError ? cause : unanswered(url, cause, path);
  }
}
