// `statekeep-worker.js`: pages open without a network, and outboxes are sent without a page.
import { clientsClaim } from 'workbox-core';
import { registerRoute } from 'workbox-routing';
import type { Visit } from '../../src/offline.js';
import { pageFor } from './deep-links.js';
import { assets, pages, SITE_DOWN, stopKeeping } from './keeping.js';
import { dropCachesAfterLogout } from './logout.js';
import { sendOutboxesOnSync } from './outbox.js';

/** The types of the DOM lack a worker's events. */
type WorkerEvent = Event & { waitUntil(work: Promise<unknown>): void };

/** A request from `fetch()` has no destination, so no answer of an API is ever kept. */
const ASSET = /^(script|style|image|font|manifest|worker)$/;

/** After this many milliseconds, a deep link gets its router from the cache. */
const PATIENCE = 3500;

registerRoute(
  ({ request }) => request.mode === 'navigate',
  async (options) => {
    await dropCachesAfterLogout();
    const answer = pages.handle(options);
    const patience = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE));
    const early = await Promise.race([answer.catch(() => undefined), patience]);
    const isDown = !early || SITE_DOWN.includes(early.status);
    return (isDown && (await pageFor(options.request))) || answer;
  },
);
registerRoute(({ request }) => ASSET.test(request.destination), assets);

/** Keeps what a page has loaded before the worker was there. */
async function keepVisit(event: WorkerEvent, visit: Visit): Promise<void> {
  await dropCachesAfterLogout();
  const keep = (strategy: typeof pages, url: string, mode: RequestMode): Promise<unknown> =>
    Promise.all(strategy.handleAll({ event, request: new Request(url, { mode }) }));
  await Promise.allSettled([
    keep(pages, visit.page, 'same-origin'),
    ...visit.assets.map((url) =>
      keep(assets, url, 'cors').catch(() => keep(assets, url, 'no-cors')),
    ),
  ]);
}

addEventListener('message', (event) => {
  const { data, ports } = event as MessageEvent<Visit | { type: 'statekeep-stop' } | undefined>;
  if (data?.type === 'statekeep-stop') stopKeeping();
  if (data?.type !== 'statekeep-visit') return;
  const lasting = event as Event as WorkerEvent;
  lasting.waitUntil(keepVisit(lasting, data).then(() => ports[0]?.postMessage(true)));
});

sendOutboxesOnSync();
// Nothing in the caches belongs to one version of the worker, so a new one takes over at once.
void (globalThis as { skipWaiting?: () => Promise<void> }).skipWaiting?.();
clientsClaim();
