import { readJson } from '../../src/json/read.js';
import { request } from '../../src/addons/request.js';
import type { StateError } from '../../src/errors.js';
import { formatPath } from '../../src/path/format.js';
import { internalsOf } from '../../src/interop.js';
import { isPlainObject } from '../../src/tree/nodes.js';
import { templateError } from '../template/errors.js';
import { keepHistory } from '../features/undo/history.js';
import { ATTRIBUTE } from '../template/markers.js';
import type { Signal } from '../reactivity/signal.js';
import { addressOf, type Address, type Host } from '../template/scope.js';
import type { Watcher } from '../template/watcher.js';

/** An element's properties, as a source: each effect runs again only for those that it read. */
export type Settings = Signal<Record<string, unknown>>;

/** Carries out one shared attribute. It may give a function that undoes its work. */
type Setting = (settings: Settings, watcher: Watcher) => (() => void) | void;

/** Whether the markup gives the element a key, be it through a binding that has no value yet. */
export function expectsKey(element: Element): boolean {
  return element.matches(`[key],[data-attr-key],[${ATTRIBUTE}key]`);
}

/** The name in a `prefix` attribute. */
export function prefixOf(element: Element): string | undefined {
  return element.getAttribute('prefix')?.replace(/\.$/, '');
}

function defaultsOf(settings: Settings, watcher: Watcher): unknown {
  const script = watcher.element.querySelector(':scope > script[type="application/json"]');
  const init = settings.field('init', watcher) ?? script?.textContent;
  return typeof init === 'string' ? readJson(init, { what: 'Its init', code: 'template' }) : init;
}

/** The element's path. One with no `key` at all stands for each of the keys that its `init` names. */
function targets(name: string, settings: Settings, watcher: Watcher): [Address, unknown][] {
  const host: Host = watcher.scope.host;
  const place = host.place.get(watcher);
  // A key that a binding has yet to give, or a bad one, which is reported elsewhere.
  if (!place && expectsKey(host.element)) return [];
  const defaults = name === 'init' || !place ? defaultsOf(settings, watcher) : undefined;
  if (place) return [[addressOf(place), defaults]];
  if (name === 'src' || !isPlainObject(defaults)) {
    if (name === 'init' && defaults === undefined) return [];
    throw templateError(`"${name}" needs a path. Add a key attribute.`);
  }
  return Object.keys(defaults).map((key) => [{ store: host.store, path: [key] }, defaults[key]]);
}

const persist: Setting = (settings, watcher) => {
  if (!settings.field('persist', watcher) || settings.field('local', watcher)) return;
  for (const [{ store, path }] of targets('persist', settings, watcher)) {
    store.persistKey(formatPath([path[0]]));
  }
};

const init: Setting = (settings, watcher) => {
  for (const [{ store, path }, defaults] of targets('init', settings, watcher)) {
    if (defaults === undefined) continue;
    store.init(path, defaults).catch((error: unknown) => {
      // A load that failed is in the status, and is reported from there.
      if (watcher.alive && error !== internalsOf(store).statusOf(path).error) watcher.fail(error);
    });
  }
};

const undoable: Setting = (settings, watcher) => {
  const group = settings.field('undoable', watcher);
  if (group == null || group === false) return;
  const milliseconds = group === true ? 0 : Number(group) || 0;
  const stops = targets('undoable', settings, watcher).map(([at]) => keepHistory(at, milliseconds));
  return () => stops.forEach((stop) => stop());
};

const src: Setting = (settings, watcher) => {
  const url = settings.field('src', watcher) as string | undefined;
  const [target] = url ? targets('src', settings, watcher) : [];
  if (!target) return;
  const { store, path } = target[0];
  const refresh = (settings.field('refresh', watcher) ?? 0) as number;
  const running = request(path, url!, { store, refresh });
  running.catch((error: unknown) => {
    const { statusOf, report } = internalsOf(store);
    // For an error in the status, the event is fired from there.
    if (error === statusOf(path).error) report(error as StateError);
    else watcher.fail(error);
  });
  return running.stop;
};

/** In this order: a key is persisted before it gets defaults, and those before a request's answer. */
export const SETTINGS = [persist, init, undoable, src];
