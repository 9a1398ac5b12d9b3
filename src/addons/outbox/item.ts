import { randomId, StateError, type Segments } from '../../plugin.js';
import type { Pair } from '../request/body.js';
import type { FailureReason } from '../request/failure.js';
import type { QueuedRequest } from '../request/outbox-link.js';
import { methodOf } from '../request/send.js';

/** One request in an outbox. docs/offline.md describes it. It is a stored format, and so a promise. */
export interface OutboxItem {
  /** Also its `Idempotency-Key`. */
  readonly id: string;
  readonly method: string;
  readonly url: string;
  readonly body?: unknown;
  readonly state: 'waiting' | 'sending' | 'failed';
  readonly tries: number;
  /** Why the last try failed, as a sentence for visitors. */
  readonly error?: string;
  readonly reason?: FailureReason;
  /** The server's messages, by field. */
  readonly errors?: Record<string, string[]>;
  /** No try is made before this time, in milliseconds since 1970. */
  readonly due?: number;
  /** Whether the server has asked for that time. */
  readonly isAsked?: boolean;
  readonly headers?: Record<string, string>;
  /** The parts of a multipart body, in order. `body` then only shows them. */
  readonly entries?: Pair[];
  readonly options?: Pick<QueuedRequest, 'redirect' | 'timeout' | 'credentials'>;
  readonly user?: string;
  /** Whether it waits for a page that has given `configureOutbox` its `headers`. */
  readonly needsHeaders?: boolean;
  readonly key?: string;
  readonly result?: Segments;
}

const SECRET_NAME = /auth|token|secret|key|cookie|[cx]srf|session|pass|sign|jwt|credential|nonce/i;

export function absolute(url: string | URL): URL {
  return new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href);
}

export function secretError(outbox: string, what: string): StateError {
  const remedy = 'Send it without an outbox, or give tokens to configureOutbox({ headers }).';
  const message = `The outbox "${outbox}" would have to store ${what}, and stores no secret. ${remedy}`;
  return new StateError('request', message, { path: outbox });
}

/** The item for a request. It throws for one that has a secret. */
export function toItem(outbox: string, request: QueuedRequest): OutboxItem {
  const { key, result, redirect, timeout, credentials } = request;
  const url = absolute(request.url);
  const headers = new Headers(request.headers);
  if (url.password) throw secretError(outbox, 'the password in its address');
  headers.forEach((value, name) => {
    const isSecret = SECRET_NAME.test(name) || /^(bearer|basic) /i.test(value);
    if (isSecret && name !== 'idempotency-key') throw secretError(outbox, `the header "${name}"`);
  });

  let { body } = request;
  let entries: Pair[] | undefined;
  if (body instanceof FormData) body = Object.fromEntries((entries = [...body]));
  if (body instanceof URLSearchParams) {
    if (!headers.has('Content-Type'))
      headers.set('Content-Type', 'application/x-www-form-urlencoded');
    body = String(body);
  }
  // A path is enough for the page's own origin, unless it could be read as another host.
  const isOwn = url.origin === globalThis.location?.origin && !url.pathname.startsWith('//');
  return {
    id: randomId(),
    method: methodOf(request),
    url: isOwn ? url.pathname + url.search : url.href,
    body,
    state: 'waiting',
    tries: 0,
    headers: Object.fromEntries(headers),
    entries,
    options: { redirect, timeout, credentials },
    key,
    result,
  };
}
