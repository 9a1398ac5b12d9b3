import { toStateError } from '../../src/errors.js';
import { internalsOf } from '../../src/interop.js';
import type { readJson } from '../../src/json/read.js';
import { formatPath } from '../../src/path/format.js';
import type { MarkupOptions } from '../../src/store/persist-options.js';
import { isPlainObject } from '../../src/tree/nodes.js';
import type { Address, SharedWatcher } from '../interop.js';
import { delimitersAt } from '../template/delimiters.js';
import { templateError } from '../template/errors.js';
import { wordFor } from '../template/holes.js';
import { ATTRIBUTE, KEY_ATTRIBUTES } from '../template/markers.js';
import { catalogMarkup, failOnceLoaded, featureOf } from '../template/missing.js';
import type { AttributeEffect, Settings } from '../template/registry.js';
import { addressOf } from '../template/scope.js';
import { Slot } from '../template/slot.js';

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

/** Reads JSON, and says where a mistake is and how to mend it. */
export const jsonReader = new Slot<typeof readJson>('json', 'JSON');

function parseInit(text: string): unknown {
  const what = 'Its init';
  if (jsonReader.value) return jsonReader.value(text, { what, code: 'template' });
  try {
    return JSON.parse(text.trim());
  } catch (cause) {
    throw toStateError(cause, 'template', `${what} cannot be read as JSON`);
  }
}

function defaultsOf(settings: Settings, watcher: SharedWatcher): unknown {
  // A morph may have changed the script.
  settings.field('morphs', watcher);
  const script = watcher.element.querySelector(':scope > script[type="application/json"]');
  const init = settings.field('init', watcher) ?? script?.textContent;
  return typeof init === 'string' ? parseInit(init) : init;
}

/**
 * The addresses that the attribute `name` applies to, each with its defaults. That is the element's
 * path. With no `key` at all, and unless it `needsKey`, it is each of the keys that its `init` names.
 */
export function targets(
  name: string,
  settings: Settings,
  watcher: SharedWatcher,
  needsKey = false,
): [Address, unknown][] {
  const { host } = watcher.scope;
  const place = host.place.get(watcher);
  // The key is still to come from a binding, or it is a bad one, which the context reports.
  if (!place && expectsKey(host.element)) return [];
  const defaults = name === 'init' || !place ? defaultsOf(settings, watcher) : undefined;
  if (place) return [[addressOf(place), defaults]];
  if (needsKey || !isPlainObject(defaults)) {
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

/** Reports the attribute `name` while its feature is not loaded. The catalog explains `prefix`. */
function missing(markup: string, name: string, prefix: string | undefined): AttributeEffect {
  return (settings, watcher) => {
    const value = settings.field(name, watcher) ?? watcher.element.getAttribute(name);
    if (value === null || value === false) return;
    if (prefix === undefined || (value && String(value).startsWith(prefix))) {
      failOnceLoaded(watcher, name, featureOf(markup));
    }
  };
}

/** In the order in which they run: a key is persisted and gets its defaults before all else. */
export const CORE_ATTRIBUTES: Record<string, AttributeEffect> = { persist, init };

for (const [markup, name, prefix] of catalogMarkup(/^([a-z]+)(?:=(.*))?$/)) {
  CORE_ATTRIBUTES[name!] = missing(markup, name!, prefix);
}
