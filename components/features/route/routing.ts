import type { Route, syncUrl } from '../../../src/index.js';
import {
  StateError,
  type Address,
  type AttributeContext,
  type EffectContext,
  type Feature,
} from '../../plugin.js';
import { followLink, markLinks, type Addressing } from './links.js';
import { focusHeading, scrollersAround, scrollToStart } from './new-screen.js';
import { partsOf } from './patterns.js';
import { routeBlock } from './route-block.js';
import { routerOf, type Router } from './router.js';
import { ScrollPlaces } from './scroll-places.js';

/** The query in the element's `init`. A mistake in that is reported by the element. */
function defaultsOf(context: AttributeContext): Record<string, unknown> | undefined {
  const script = context.element.querySelector(':scope > script[type="application/json"]');
  const init = context.attribute<unknown>('init') ?? script?.textContent;
  try {
    return ((typeof init === 'string' ? JSON.parse(init) : init) as Partial<Route> | undefined)
      ?.query;
  } catch {
    return undefined;
  }
}

/** Keeps `aria-current` right, also on the links that are rendered later. */
function markCurrentLinks(
  context: EffectContext,
  address: Address,
  addressing: Addressing,
): () => void {
  const { path = '/', query = {} } = (context.read(address) ?? {}) as Partial<Route>;
  const mark = (root: Node): void => {
    if ('querySelectorAll' in root)
      markLinks(root as ParentNode, addressing, partsOf(String(path)), query ?? {});
  };
  const observer = new MutationObserver((records) => {
    for (const { type, target, addedNodes } of records) {
      if (type === 'attributes') mark(target);
      else addedNodes.forEach(mark);
    }
  });
  for (const root of new Set([document, context.host.getRootNode()])) {
    mark(root);
    observer.observe(root, { subtree: true, childList: true, attributeFilter: ['href'] });
  }
  return () => observer.disconnect();
}

/** Gives a new screen the top of the page and the focus, and an old one its place. */
function manageScreens(
  context: AttributeContext,
  router: Router,
  address: Address,
  { mode }: Addressing,
  signal: AbortSignal,
): void {
  const scrollers = (): Element[] => scrollersAround(router.blocks.value[0]?.end);
  const places = new ScrollPlaces(scrollers, signal);
  let path: unknown;
  /** Whether the path has changed in this render, and no screen has taken the focus yet. */
  let isNavigating = false;
  context.watch((inner) => {
    const now = (inner.read(address) as Partial<Route> | undefined)?.path;
    places.arrive();
    isNavigating = path !== undefined && now !== path;
    path = now;
    queueMicrotask(() => (isNavigating = false));
  });
  router.onScreen = (nodes) => {
    if (!isNavigating) return;
    isNavigating = false;
    if (!places.isReturning)
      scrollToStart(scrollers(), mode === 'path' ? location.hash.slice(1) : '');
    focusHeading(nodes);
  };
}

function routing(context: AttributeContext, sync: typeof syncUrl): (() => void) | undefined {
  const mode = context.attribute('routing') || 'hash';
  if (mode !== 'hash' && mode !== 'path') {
    throw new StateError('template', `routing="${mode}" needs "hash" or "path".`);
  }
  const address = context.address();
  if (!address) return;
  const router = routerOf(context.host);
  const base = context.attribute('base');
  const addressing: Addressing = { mode, base: partsOf(base ?? '') };
  const stop = sync(address.path, {
    store: address.store,
    mode,
    base,
    defaults: defaultsOf(context),
    isRoute: (path) => router.isRoute(partsOf(path)),
  });
  const listening = new AbortController();
  const { signal } = listening;
  if (mode === 'path') {
    addEventListener(
      'click',
      (event) => followLink(event, addressing, (path) => router.isRoute(path)),
      { signal },
    );
  }
  manageScreens(context, router, address, addressing, signal);
  context.watch((inner) => markCurrentLinks(inner, address, addressing));
  router.address.set(address);
  return () => {
    stop();
    listening.abort();
    router.address.set(undefined);
  };
}

/** The feature. It is given `syncUrl`, so that its single file can use that of the main file. */
export function routes(sync: typeof syncUrl): Feature {
  return {
    name: 'route',
    attributes: { routing: (context) => routing(context, sync), base() {} },
    blocks: { route: routeBlock },
  };
}
