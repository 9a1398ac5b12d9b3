import { StateError, toStateError } from '../../plugin.js';
import { dropCaches, type Visit } from './caches.js';

/** What a page loads in these ways is data or a stream, and not a part of the page. */
const NOT_ASSETS = /^(fetch|xmlhttprequest|beacon|ping|i?frame|video|audio|navigation)$/;

/** Names the worker that this library has registered, so that no other one is ever removed. */
const SLOT = 'statekeep:worker';

interface Policy {
  createScriptURL(url: string): string;
}

let policy: Policy | undefined;

/** Trusted Types want a policy for a worker's address. A browser runs only one of the page's own origin. */
function trusted(url: string): string {
  const { trustedTypes } = globalThis as {
    trustedTypes?: { createPolicy(name: string, rules: Policy): Policy };
  };
  policy ??= trustedTypes?.createPolicy('statekeep-worker', { createScriptURL: (same) => same });
  return policy?.createScriptURL(url) ?? url;
}

function whenLoaded(): Promise<unknown> {
  if (document.readyState === 'complete') return Promise.resolve();
  return new Promise((resolve) => addEventListener('load', resolve, { once: true }));
}

/** Has the worker keep what this page has loaded without it. */
function tellOfVisit(worker: ServiceWorker): Promise<unknown> {
  const entries = performance.getEntriesByType('resource') as PerformanceResourceTiming[];
  const links = document.querySelectorAll<HTMLLinkElement>('link[rel~=manifest], link[rel~=icon]');
  const assets = [
    ...entries.flatMap(({ name, initiatorType }) => (NOT_ASSETS.test(initiatorType) ? [] : name)),
    ...Array.from(links, ({ href }) => href),
  ];
  // A router may have changed the address since.
  const page = performance.getEntriesByType('navigation')[0]?.name ?? location.href;
  const visit: Visit = { type: 'statekeep-visit', page, assets: [...new Set(assets)] };
  const { port1, port2 } = new MessageChannel();
  worker.postMessage(visit, [port2]);
  return new Promise((resolve) => (port1.onmessage = resolve));
}

/** Installs the worker at `url`. Resolves once this page would open without a network. */
export async function registerWorker(url: string | URL): Promise<void> {
  const container = globalThis.navigator?.serviceWorker;
  if (!container) {
    throw new StateError('request', 'This page cannot have a worker. It needs HTTPS or localhost.');
  }
  try {
    const wasSeen = !!container.controller;
    const { scope } = await container.register(trusted(String(url)));
    if (!location.href.startsWith(scope))
      throw new Error(`It serves only pages below ${scope}. Move it up`);
    localStorage.setItem(SLOT, scope);
    const [{ active }] = await Promise.all([container.ready, whenLoaded()]);
    if (!wasSeen) await tellOfVisit(active!);
  } catch (cause) {
    if (!navigator.onLine && container.controller) return;
    throw toStateError((cause as Error).message, 'request', `The worker ${url} was not installed`);
  }
}

/** Removes the worker and its cached pages. Outboxes stay, and pages go on sending them. */
export async function removeWorker(): Promise<void> {
  const scope = localStorage.getItem(SLOT);
  const registration = scope && (await navigator.serviceWorker?.getRegistration(scope));
  if (registration && registration.scope === scope) {
    // It goes on serving the open pages, and must not fill its caches again.
    registration.active?.postMessage({ type: 'statekeep-stop' });
    await registration.unregister();
  }
  localStorage.removeItem(SLOT);
  await dropCaches();
}
