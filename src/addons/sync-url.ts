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
import { addressBar, type AddressOptions } from './address-bar.js';
import { withDefaults, withoutDefaults, type QueryDefaults } from './query-defaults.js';
import { formatRoute, parseRoute, type Route } from './route.js';

// After a few hundred history changes, Chromium ignores further ones and other browsers throw, for
// up to 30 seconds. The address is tried again until it has caught up.
const RETRY_DELAY = 500;
const MAX_TRIES = 70;

export interface SyncUrlOptions extends StoreOption, AddressOptions {
  /** Values of the query that the address leaves out. Each also gives its value's type. */
  defaults?: QueryDefaults;
  /** Replaces the history entry instead of adding one: always, or where only the query changed. */
  replace?: boolean | 'query';
}

/**
 * Keeps the address bar's `{ path, query }` at `key`, both ways. The address wins at the start and
 * on Back and Forward; a write navigates. Gives the function that stops it.
 */
export function syncUrl(key: Path, options: SyncUrlOptions = {}): Unsubscribe {
  const { mode = 'hash', replace, defaults = {} } = options;
  const store = resolveStore(options.store);
  const hooks = hooksOf(store);
  const name = formatPath(parsePath(key));
  if (mode !== 'hash' && mode !== 'path') {
    const message = `The option "mode" of "${name}" must be "hash" or "path".`;
    throw new StateError('value', message, { path: name });
  }
  if (!isPlainObject(defaults)) {
    const message = `The option "defaults" of "${name}" must be an object, like { page: 1 }.`;
    throw new StateError('value', message, { path: name });
  }
  // Node and workers have no address bar.
  if (!globalThis.history) {
    store.init(key, withDefaults(parseRoute(''), defaults)).catch(hooks.report);
    return () => {};
  }

  const { present, urlOf, forgetRoute } = addressBar(options);
  /** The route on which state and address last agreed. */
  let agreed: string | undefined;
  let isComposing = false;
  let retry: ReturnType<typeof setTimeout> | undefined;

  const pull = (): void => {
    clearTimeout(retry);
    agreed = formatRoute(present());
    store.write(key, withDefaults(present(), defaults)).catch(hooks.report);
  };

  const textOf = (route: Partial<Route<unknown>>): string =>
    formatRoute(withoutDefaults(route, defaults));

  const push = (route: Partial<Route>, tries: number): void => {
    const text = textOf(route);
    if (text === agreed || text === textOf(withDefaults(present(), defaults))) return;
    agreed = text;
    const samePath = parseRoute(text).path === present().path;
    const url = urlOf(text, samePath);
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

  // A script in the head runs before the element that an anchor in the address names is there.
  const readAgain = (): void => {
    forgetRoute();
    pullIfChanged();
  };
  if (document.readyState === 'loading')
    addEventListener('DOMContentLoaded', readAgain, { signal });

  const endComposition = (): void => {
    if (!isComposing) return;
    isComposing = false;
    // Some browsers send the composed text only after this event.
    retry = setTimeout(() => isComposing || navigate(store.peek(key)));
  };
  const capturing = { capture: true, signal };
  addEventListener('compositionstart', () => (isComposing = true), capturing);
  for (const type of ['compositionend', 'focusout', 'pointerdown'])
    addEventListener(type, endComposition, capturing);

  /** A route that is written without a value that has a default gets that default. */
  const fillDefaults = (route: unknown): void => {
    if (!isPlainObject(route)) return;
    const { query } = route as Partial<Route>;
    if (Object.keys(defaults).every((field) => query?.[field] !== undefined)) return;
    store.write(key, { ...route, query: { ...defaults, ...query } }).catch(hooks.report);
  };

  store.sub<unknown>(
    key,
    ({ data, origin }) => {
      if (origin === 'storage') return;
      // After clear() the page is still where it was.
      if (data === undefined) return pull();
      // Each step of an input method would be an entry of its own, with text that nobody meant.
      if (!isComposing) navigate(data);
      fillDefaults(data);
    },
    { signal },
  );
  pull();
  return stop;
}
