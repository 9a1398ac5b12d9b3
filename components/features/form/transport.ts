import { send } from '../../../src/http/fetch.js';
import { toStateError } from '../../../src/errors.js';
import type { Step } from '../../../src/path/segments.js';
import { childOf, isContainer, stepsOf } from '../../../src/tree/nodes.js';
import type { FormValue } from './value.js';
import type { StateFormBase } from './state-form-base.js';

/** How long a server may take. An upload has no limit unless `timeout` gives one. */
const DEFAULT_TIMEOUT = 30_000;

type Pair = [name: string, value: string | Blob];

/** `value` as the names and values that the form itself would send; a list repeats its name. */
function toPairs(form: FormValue, value: unknown, steps: Step[] = [], name = ''): Pair[] {
  name = form.nodeAt(steps)?.entry?.field.name ?? name;
  if (value === undefined) return [];
  if (value instanceof Blob) return [[name, value]];
  if (value instanceof Date) return [[name, value.toJSON()]];
  if (!isContainer(value)) return [[name, String(value ?? '')]];
  return stepsOf(value).flatMap((step) => {
    const child = childOf(value, step);
    const item = isContainer(child) ? `${name}[${step}]` : name;
    const field = name ? `${name}.${step}` : String(step);
    return toPairs(form, child, [...steps, step], typeof step === 'number' ? item : field);
  });
}

/** Sends `data` to the element's `url`, and gives the 2xx answer. */
export async function sendForm(
  { url, method, timeout }: StateFormBase,
  form: FormValue,
  data: unknown,
  key: string,
): Promise<Response> {
  const pairs = toPairs(form, data);
  let address: URL;
  try {
    address = new URL(url!, document.baseURI);
  } catch (cause) {
    throw toStateError(cause, 'request', `<state-form url="${url}"> needs a valid address`, key);
  }
  let body: unknown;
  if (/^(get|head)$/i.test(method ?? '')) {
    for (const [name] of pairs) address.searchParams.delete(name);
    for (const [name, value] of pairs) {
      address.searchParams.append(name, value instanceof Blob ? (value as File).name : value);
    }
  } else if (pairs.some(([, value]) => value instanceof Blob)) {
    const multipart = (body = new FormData());
    for (const [name, value] of pairs) multipart.append(name, value);
  } else {
    body = data;
  }
  const limit = timeout ?? (body instanceof FormData ? 0 : DEFAULT_TIMEOUT);
  const signal = limit > 0 ? AbortSignal.timeout(limit) : null;
  return send(address, { method: method || 'POST', body, signal }, key);
}
