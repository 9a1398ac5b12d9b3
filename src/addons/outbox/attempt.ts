import { toFormData } from '../request/body.js';
import type { RequestError } from '../request/failure.js';
import { issuesOf } from '../request/issues.js';
import { send } from '../request/send.js';
import type { OutboxItem } from './item.js';

const FIRST_PAUSE = 1000;
const LONGEST_PAUSE = 5 * 60_000;

/** No item waits longer than this, whatever the server says or the clock does. */
export const LONGEST_WAIT = 24 * 60 * 60_000;

/** A request that hangs would hold up all later ones. A file gets more time, for a slow line. */
const TIMEOUT = 30_000;
const BYTES_A_MILLISECOND = 10;

function bytesIn(value: unknown): number {
  if (value instanceof Blob) return value.size;
  if (typeof value !== 'object' || !value) return 0;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  return Object.values(value).reduce((sum: number, child) => sum + bytesIn(child), 0);
}

export function timeoutOf({ options, entries, body }: OutboxItem): number {
  return options?.timeout ?? TIMEOUT + bytesIn(entries ?? body) / BYTES_A_MILLISECOND;
}

/** Sends an item, and gives the JSON of its 2xx answer, if that has any. */
export async function attempt(item: OutboxItem, headers: Headers, path: string): Promise<unknown> {
  const { url, method, body, entries, options } = item;
  const response = await send(
    url,
    {
      ...options,
      method,
      headers,
      body: entries ? toFormData(entries) : body,
      timeout: timeoutOf(item),
      redirect: options?.redirect === 'ok' ? 'ok' : 'error',
    },
    path,
  );
  return response.json().catch(() => undefined);
}

/** The pause that a `Retry-After` asks for: it has seconds, or a time by the server's clock. */
function askedPause({ headers }: Response): number {
  const text = headers.get('Retry-After') ?? '';
  if (/^\d+$/.test(text)) return Number(text) * 1000;
  return Date.parse(text) - (Date.parse(headers.get('Date') ?? '') || Date.now());
}

/** What an item becomes after a try that has failed with `error`. */
export async function afterFailure(
  { tries }: OutboxItem,
  error: RequestError,
): Promise<Partial<OutboxItem>> {
  const { reason, summary, message, cause } = error;
  const response = cause instanceof Response ? cause : undefined;
  if (reason === 'signed-out') {
    // The page's author must learn of the setting, if a good request is redirected.
    return { state: 'waiting', reason, error: response?.status ? summary : message };
  }
  if (reason && reason !== 'refused') {
    const asked = response ? askedPause(response) : NaN;
    const pause = asked > 0 ? asked : Math.min(FIRST_PAUSE * 2 ** (tries - 1), LONGEST_PAUSE);
    const due = Date.now() + Math.min(pause, LONGEST_WAIT);
    return { state: 'waiting', reason, error: summary, due, isAsked: asked > 0 };
  }

  const issues = issuesOf(await response?.json().catch(() => undefined), (name) => [name]);
  const errors = new Map<string, string[]>();
  for (const { path, message } of issues) {
    errors.set(path.join('.'), [...(errors.get(path.join('.')) ?? []), message]);
  }
  const texts = [...errors].map(([field, all]) => `${field && `${field}: `}${all.join(' ')}`);
  return {
    state: 'failed',
    reason: 'refused',
    error: texts.join(' ') || (summary ?? message),
    errors: Object.fromEntries(errors),
  };
}
