import { formatRoute, parseRoute, type Route } from './route.js';

export interface AddressOptions {
  /** Where the route stands: after the `#` (the default), or in the address's own path and query. */
  mode?: 'hash' | 'path';
  /** In `'path'` mode: the start of every address, such as `/shop`. The route's path is without it. */
  base?: string;
  /** In `'hash'` mode: whether a path is a route even though an element has that id. */
  isRoute?: (path: string) => boolean;
}

/** The field of `history.state` in which an anchor's entry keeps its hash and its route. */
const ANCHOR = 'statekeepAnchor';

function namesElement(hash: string): boolean {
  const id = parseRoute(hash).path.slice(1);
  return !!(document.getElementById(id) ?? document.querySelector(`a[name="${CSS.escape(id)}"]`));
}

/** Translates between the address bar and a route. */
export function addressBar({ mode, base = '', isRoute }: AddressOptions): {
  present: () => Route;
  /** The address for a formatted route. */
  urlOf: (text: string, isSamePath: boolean) => URL;
  /** Makes an anchor that is found next count as the first address of the page. */
  forgetRoute: () => void;
} {
  const prefix = parseRoute(base).path.replace(/\/$/, '');
  let last = '';

  /** An anchor such as `#main` is no route. Its entry keeps the route from which it was followed. */
  function fromHash(): string {
    const hash = location.hash.slice(1);
    const state = history.state as { [ANCHOR]?: [hash: string, route: string] } | null;
    if (state?.[ANCHOR]?.[0] === hash) return state[ANCHOR][1];
    if (!/^[^/]/.test(hash) || !namesElement(hash) || isRoute?.(parseRoute(hash).path)) return hash;
    if (typeof state === 'object') history.replaceState({ ...state, [ANCHOR]: [hash, last] }, '');
    return last;
  }

  return {
    present() {
      if (mode !== 'path') return parseRoute((last = fromHash()));
      const { path, query } = parseRoute(location.pathname + location.search);
      const isBelow = `${path}/`.startsWith(`${prefix}/`);
      return { path: isBelow ? path.slice(prefix.length) || '/' : path, query };
    },
    urlOf(text, isSamePath) {
      // Set part by part, so that no stored path can lead to another origin.
      const url = new URL(location.href);
      if (mode !== 'path') return Object.assign(url, { hash: text });
      const whole = (prefix && formatRoute({ path: prefix })) + text;
      [url.pathname, url.search = ''] = whole.split('?') as [string, string?];
      if (!isSamePath) url.hash = '';
      return url;
    },
    forgetRoute: () => void (last = ''),
  };
}
