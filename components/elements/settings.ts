import { internalsOf } from '../../src/interop.js';
import type { Address, SharedWatcher } from '../interop.js';
import { readJson } from '../../src/json/read.js';
import { formatPath } from '../../src/path/format.js';
import type { MarkupOptions } from '../../src/store/persist-options.js';
import { isPlainObject } from '../../src/tree/nodes.js';
import { delimitersAt } from '../template/delimiters.js';
import { templateError } from '../template/errors.js';
import { wordFor } from '../template/holes.js';
import { ATTRIBUTE, KEY_ATTRIBUTES } from '../template/markers.js';
import { failOnceLoaded } from '../template/missing.js';
import type { AttributeEffect, Settings } from '../template/registry.js';
import { addressOf } from '../template/scope.js';

const READ_ONCE = /^(literal|prefix|template|data-ignore|data-let-.+)$/;

/** Whether the markup gives the element a key, even through a binding that has no value yet. */
export function expectsKey(element: Element): boolean {
  return KEY_ATTRIBUTES.some((name) =>
    element.matches(`[${name}],[data-attr-${name}],[${ATTRIBUTE}${name}]`),
  );
}

/** The name in a `prefix` attribute. */
export function prefixOf(element: Element): string | undefined {
  return element.getAttribute('prefix')?.replace(/\.$/, '');
}

/** The words that the element's own `prefix` adds to the shorthand. */
export function wordsOf(element: Element): string[] {
  const prefix = prefixOf(element);
  return prefix ? [wordFor(prefix, true)] : [];
}

/** The attributes that the element reads only when it starts, as one text. */
export function syntaxOf(element: Element): string {
  const own = [...element.attributes].filter(({ name }) => READ_ONCE.test(name));
  return [delimitersAt(element), ...own.map(({ name, value }) => `${name}=${value}`).sort()].join();
}

function defaultsOf(settings: Settings, watcher: SharedWatcher): unknown {
  // A morph may have changed the script.
  settings.field('morphs', watcher);
  const script = watcher.element.querySelector(':scope > script[type="application/json"]');
  const init = settings.field('init', watcher) ?? script?.textContent;
  return typeof init === 'string' ? readJson(init, { what: 'Its init', code: 'template' }) : init;
}

/**
 * The addresses that the attribute `name` applies to, each with its defaults. That is the element's
 * path, or with no `key` at all, each of the keys that its `init` names.
 */
export function targets(
  name: string,
  settings: Settings,
  watcher: SharedWatcher,
): [Address, unknown][] {
  const { host } = watcher.scope;
  const place = host.place.get(watcher);
  // The key is still to come from a binding, or it is a bad one, which the context reports.
  if (!place && expectsKey(host.element)) return [];
  const defaults = name === 'init' || !place ? defaultsOf(settings, watcher) : undefined;
  if (place) return [[addressOf(place), defaults]];
  if (name === 'src' || !isPlainObject(defaults)) {
    if (name === 'init' && defaults === undefined) return [];
    throw templateError(`"${name}" needs a path. Add a key attribute.`);
  }
  return Object.keys(defaults).map((key) => [{ store: host.store, path: [key] }, defaults[key]]);
}

const persist: AttributeEffect = (settings, watcher) => {
  const mode = settings.field('persist', watcher);
  if (!mode || settings.field('local', watcher)) return;
  const words = String(mode).split(/\W+/);
  const options: MarkupOptions = {};
  if (words.includes('instant')) options.instant = true;
  if (words.includes('tab')) options.scope = 'tab';
  for (const [{ store, path }] of targets('persist', settings, watcher)) {
    const key = formatPath([path[0]]);
    const { persistWith, isClaimed } = internalsOf(store);
    // A store of the first release has no instant keys. `persistKey` refuses a derived key.
    if (mode !== true && persistWith && !isClaimed(path[0])) persistWith(path[0], options);
    else if (options.scope) store.persistKey(key, { scope: 'tab' });
    else store.persistKey(key);
  }
};

const init: AttributeEffect = (settings, watcher) => {
  for (const [{ store, path }, defaults] of targets('init', settings, watcher)) {
    if (defaults === undefined) continue;
    store.init(path, defaults).catch((error: unknown) => {
      // A load that failed is in the status, and is reported from there.
      if (watcher.alive && error !== internalsOf(store).statusOf(path).error) watcher.fail(error);
    });
  }
};

/** Stands in for an attribute whose feature is not loaded. */
function missing(name: string, isOn: (value: unknown) => boolean): AttributeEffect {
  return (settings, watcher) => {
    if (isOn(settings.field(name, watcher))) failOnceLoaded(name, watcher);
  };
}

/** In the order in which they run: a key is persisted, gets its defaults, and then is requested. */
export const CORE_ATTRIBUTES: Record<string, AttributeEffect> = {
  persist,
  init,
  undoable: missing('undoable', (group) => group != null && group !== false),
  src: missing('src', Boolean),
  sync: missing('sync', (url) => /^wss?:/.test(url as string)),
};
