import {
  formatPath,
  hooksOf,
  isPlainObject,
  parsePath,
  resolveStore,
  StateError,
  toStateError,
  type Path,
  type StoreOption,
  type Unsubscribe,
} from '../plugin.js';
import { formatRoute, parseRoute, type Route } from './route.js';

// After a few hundred history changes, Chromium ignores further ones and other browsers throw, for
// up to 30 seconds. The address is tried again until it has caught up.
const RETRY_DELAY = 500;
const MAX_TRIES = 70;

export interface SyncUrlOptions extends StoreOption {
  /** Where the route stands: after the `#` (the default), or in the address's own path and query. */
  mode?: 'hash' | 'path';
  /** Replaces the history entry instead of adding one: always, or where only the query changed. */
  replace?: boolean | 'query';
}

/**
 * Keeps the address bar's `{ path, query }` at `key`, both ways. The address wins at the start and
 * on Back and Forward; a write navigates. Gives the function that stops it.
 */
export function syncUrl(key: Path, options: SyncUrlOptions = {}): Unsubscribe {
  const { mode = 'hash', replace } = options;
  const store = resolveStore(options.store);
  const hooks = hooksOf(store);
  const name = formatPath(parsePath(key));
  if (mode !== 'hash' && mode !== 'path') {
    const message = `The option "mode" of "${name}" must be "hash" or "path".`;
    throw new StateError('value', message, { path: name });
  }
  // Node and workers have no address bar.
  if (!globalThis.history) {
    store.init(key, parseRoute('')).catch(hooks.report);
    return () => {};
  }

  const present = (): Route =>
    parseRoute(mode === 'hash' ? location.hash.slice(1) : location.pathname + location.search);
  /** The route on which state and address last agreed. */
  let agreed: string | undefined;
  let retry: ReturnType<typeof setTimeout> | undefined;

  const pull = (): void => {
    clearTimeout(retry);
    agreed = formatRoute(present());
    store.write(key, present()).catch(hooks.report);
  };

  const push = (route: Partial<Route>, tries: number): void => {
    const text = formatRoute(route);
    if (text === agreed) return;
    agreed = text;
    const url = new URL(location.href);
    const samePath = parseRoute(text).path === present().path;
    // Set part by part, so that no stored path can lead to another origin.
    if (mode === 'hash') url.hash = text;
    else [url.pathname, url.search = ''] = text.split('?') as [string, string?];
    if (mode === 'path' && !samePath) url.hash = '';
    if (url.href === location.href) return;
    try {
      if (replace === 'query' ? samePath : replace) history.replaceState(history.state, '', url);
      else history.pushState(null, '', url);
    } catch (error) {
      if (tries === MAX_TRIES) throw error;
    } finally {
      agreed = formatRoute(present());
    }
    if (url.href !== location.href && tries < MAX_TRIES) {
      retry = setTimeout(() => navigate(route, tries + 1), RETRY_DELAY);
    }
  };

  const navigate = (route: unknown, tries = 1): void => {
    clearTimeout(retry);
    try {
      if (!isPlainObject(route)) throw new TypeError('Write it like { path, query }.');
      push(route, tries);
    } catch (cause) {
      hooks.report(toStateError(cause, 'value', `"${name}" cannot be navigated to`, name));
    }
  };

  const controller = new AbortController();
  const { signal } = controller;
  const stop = (): void => {
    clearTimeout(retry);
    controller.abort();
  };
  hooks.closed.addEventListener('abort', stop, { signal });

  const pullIfChanged = (): void => {
    if (formatRoute(present()) !== agreed) pull();
  };
  addEventListener('popstate', pullIfChanged, { signal });
  addEventListener('hashchange', pullIfChanged, { signal });
  // Only the Navigation API tells of another script's pushState.
  (globalThis as { navigation?: EventTarget }).navigation?.addEventListener(
    'currententrychange',
    () => queueMicrotask(() => signal.aborted || pullIfChanged()),
    { signal },
  );

  store.sub<unknown>(
    key,
    ({ data, origin }) => {
      if (origin === 'storage') return;
      // After clear() the page is still where it was.
      if (data === undefined) return pull();
      navigate(data);
    },
    { signal },
  );
  pull();
  return stop;
}
