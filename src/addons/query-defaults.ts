import { equal } from '../plugin.js';
import type { Route } from './route.js';

export type QueryDefaults = Record<string, unknown>;

/** `text` as a value of the type of `sample`, or `undefined` where it is none. */
function typed(text: string, sample: unknown): unknown {
  if (typeof sample === 'number') return text.trim() && Number.isFinite(+text) ? +text : undefined;
  if (typeof sample !== 'boolean') return text;
  return /^(true|1|)$/.test(text) || (/^(false|0)$/.test(text) ? false : undefined);
}

/** A route from the address, with its query's values typed and the missing ones filled in. */
export function withDefaults({ path, query }: Route, defaults: QueryDefaults): Route<unknown> {
  const values: QueryDefaults = { ...query };
  for (const [name, fallback] of Object.entries(defaults)) {
    const texts = Object.hasOwn(query, name) ? [query[name]!].flat() : undefined;
    if (!texts) values[name] = fallback;
    else if (!Array.isArray(fallback)) values[name] = typed(texts[0]!, fallback) ?? fallback;
    else values[name] = texts.filter(Boolean).flatMap((text) => typed(text, fallback[0]) ?? []);
  }
  return { path, query: values };
}

/** A route for the address, without the values that equal their defaults. */
export function withoutDefaults(
  route: Partial<Route<unknown>>,
  defaults: QueryDefaults,
): Partial<Route<unknown>> {
  const query = { ...route.query };
  for (const [name, fallback] of Object.entries(defaults)) {
    if (equal(query[name], fallback)) delete query[name];
    // An empty list must show in the address, or its default would come back.
    else if (equal(query[name], [])) query[name] = '';
  }
  return { ...route, query };
}
