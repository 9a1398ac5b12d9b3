import { isPlainObject, readJson, StateError, toStateError } from '../../plugin.js';

const MAX_BYTES = 256 * 1024 * 1024;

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

/** Reads a body, and stops as soon as that is known to be too large. */
async function readBytes(response: Response, what: string, path: string): Promise<Uint8Array> {
  const reader = response.body?.getReader();
  // A HEAD answer has no body, and a polyfill's Response has no stream.
  if (!reader) return new Uint8Array(await response.arrayBuffer());
  const announced = Number(response.headers.get('Content-Length'));
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let done = false; !done;) {
    if (announced > MAX_BYTES || size > MAX_BYTES) {
      void reader.cancel();
      const message = `${what} is over the limit of 256 MB. Ask the server for less at a time.`;
      throw new StateError('limit', message, { path });
    }
    const next = await reader.read();
    done = next.done;
    if (next.value) chunks.push(next.value);
    size += next.value?.length ?? 0;
  }
  const bytes = new Uint8Array(size);
  for (const chunk of chunks.reverse()) bytes.set(chunk, (size -= chunk.length));
  return bytes;
}

/** The JSON of an answer, whatever type it claims, or `undefined` where it has no content. */
export async function readAnswer(
  response: Response,
  path = '',
  mayBeEmpty = true,
): Promise<unknown> {
  const what = `The answer from ${response.url || 'the server'}`;
  try {
    const bytes = await readBytes(response, what, path);
    const charset = /charset="?([\w-]+)/i.exec(response.headers.get('Content-Type') ?? '')?.[1];
    if (!bytes.length && (mayBeEmpty || response.status !== 200)) return undefined;
    return readJson(bytes, { what, code: 'request', path, charset });
  } catch (cause) {
    throw toStateError(cause, 'request', `${what} broke off`, path);
  }
}

/** Sends a request and gives the JSON of its answer. A failure is a `request` or `limit` error. */
export async function fetchJson(
  url: string | URL,
  options: FetchOptions,
  path = '',
): Promise<unknown> {
  return readAnswer(await send(url, options, path), path, methodOf(options) !== 'GET');
}
