/** An address as state. */
export interface Route<Value = string | string[]> {
  /** Starts with a slash. It is decoded, but for escapes that would change its meaning. */
  path: string;
  /** A name that stands more than once has a list of its values. */
  query: Record<string, Value>;
}

const withSlash = (path: string): string => (path[0] === '/' ? path : `/${path}`);

function decodePath(path: string): string {
  try {
    // A percent sign stays escaped where it would start an escape, so that no text is decoded twice.
    return decodeURI(path.replace(/%25(?=[\da-f]{2})/gi, '%2525'));
  } catch {
    return path;
  }
}

/** Reads `/path?query`. */
export function parseRoute(text: string): Route {
  const [path = ''] = text.split('?', 1);
  const params = new URLSearchParams(text.slice(path.length));
  const query: Route['query'] = {};
  for (const name of new Set(params.keys())) {
    const values = params.getAll(name);
    if (name !== '__proto__') query[name] = values.length > 1 ? values : values[0]!;
  }
  return { path: decodePath(withSlash(path)), query };
}

/** Writes `/path?query`. A `null` in the query is left out, and other values become text. */
export function formatRoute({ path, query }: Partial<Route<unknown>>): string {
  const params = new URLSearchParams();
  for (const [name, values] of Object.entries(query ?? {})) {
    for (const value of [values].flat()) if (value != null) params.append(name, String(value));
  }
  const escaped = encodeURI(withSlash(String(path ?? '')))
    .replace(/[?#]/g, encodeURIComponent)
    .replace(/%25(?=[\da-f]{2})/gi, '%');
  return String(params) ? `${escaped}?${params}` : escaped;
}
