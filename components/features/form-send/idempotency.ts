import { hashOf } from '../../../src/addons/request/hash.js';
import { randomId } from '../../../src/random-id.js';
import { attempt } from '../../../src/persistence/web-storage.js';
import type { FormRequest } from '../../plugin/types.js';
import type { Accepted } from '../form/store-submit.js';

/** The statuses with which a proxy says that it has no answer from the server. */
const NO_ANSWER = [502, 503, 504];

interface Unanswered {
  key: string;
  fingerprint: string;
}

/** The last submit of each form that got no answer, with all of its value, secrets too. */
const unanswered = new WeakMap<Element, Unanswered>();

function textOf(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => {
    if (part instanceof Blob) return [(part as File).name, part.size];
    return typeof part === 'bigint' ? String(part) : part;
  });
}

/**
 * Sends a submit with an `Idempotency-Key`. The same submit has the same key until an answer comes,
 * also after a reload and in another tab. What tells it there leaves out the secrets.
 */
export async function sendIdempotently(
  element: Element,
  { key: path, form, data }: Accepted,
  request: FormRequest,
  send: () => Promise<Response>,
): Promise<Response> {
  const slot = `statekeep:idempotency:${hashOf(`${path} ${request.url}`)}`;
  const fingerprint = textOf([request.method, request.url, data]);
  const storable = hashOf(textOf([request.method, form.storable(data)]));
  const own = unanswered.get(element);
  const [storedKey, storedHash] = attempt(() => localStorage.getItem(slot))?.split(' ') ?? [];
  const kept = own
    ? own.fingerprint === fingerprint && own.key
    : storedHash === storable && storedKey;
  const key = kept || randomId();
  unanswered.set(element, { key, fingerprint });
  attempt(() => localStorage.setItem(slot, `${key} ${storable}`));
  request.headers.set('Idempotency-Key', key);

  const forget = (): void => {
    unanswered.delete(element);
    attempt(() => localStorage.removeItem(slot));
  };
  try {
    const response = await send();
    forget();
    return response;
  } catch (error) {
    const { cause } = error as Error;
    if (cause instanceof Response && !NO_ANSWER.includes(cause.status)) forget();
    throw error;
  }
}
