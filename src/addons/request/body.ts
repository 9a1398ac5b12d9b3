import { isPlainObject } from '../../plugin.js';

/** A name and its value, as a form sends them. */
export type Pair = [name: string, value: string | Blob];

function isContainer(value: unknown): value is object {
  return Array.isArray(value) || isPlainObject(value);
}

function hasFile(value: unknown): boolean {
  return value instanceof Blob || (isContainer(value) && Object.values(value).some(hasFile));
}

/**
 * `value` as the names and values that a form would send: `address.city`, `lines[0].qty`, and a
 * list of single values under one name. `nameAt` gives the names that a real form has for its fields.
 */
export function toPairs(
  whole: unknown,
  nameAt?: (steps: (string | number)[]) => string | undefined,
): Pair[] {
  function pairsOf(value: unknown, steps: (string | number)[], own: string): Pair[] {
    const name = nameAt?.(steps) ?? own;
    if (value === undefined) return [];
    if (value instanceof Blob) return [[name, value]];
    if (value instanceof Date) return [[name, value.toJSON()]];
    if (!isContainer(value)) return [[name, String(value ?? '')]];
    if (Array.isArray(value)) {
      return value.flatMap((item, i) =>
        pairsOf(item, [...steps, i], isContainer(item) ? `${name}[${i}]` : name),
      );
    }
    return Object.entries(value).flatMap(([field, child]) => {
      return pairsOf(child, [...steps, field], name ? `${name}.${field}` : field);
    });
  }
  return pairsOf(whole, [], '');
}

export function toFormData(pairs: Iterable<Pair>): FormData {
  const data = new FormData();
  for (const [name, value] of pairs) data.append(name, value);
  return data;
}

/** What `fetch` gets for a body. Plain data is JSON, unless it has files. It may change `headers`. */
export function encodeBody(body: unknown, headers: Headers): BodyInit {
  if (isContainer(body) && hasFile(body)) {
    // Only the browser knows the boundary that the type of a multipart body must name.
    headers.delete('Content-Type');
    // A part needs a name, which the items of a bare list lack.
    return toFormData(toPairs(Array.isArray(body) ? { items: body } : body));
  }
  if (!isContainer(body) && !/number|boolean/.test(typeof body)) return body as BodyInit;
  if (!headers.has('Content-Type')) headers.set('Content-Type', 'application/json');
  return JSON.stringify(body);
}
