import type { WorkboxPlugin } from 'workbox-core';
import { NetworkFirst } from 'workbox-strategies';
import { ASSETS, PAGES } from '../../src/offline.js';

/** How many seconds the network gets, before a cached answer is used. */
const PATIENCE = 3;

/** Beyond this many entries in a cache, those that were fetched longest ago go. */
const MAX_ENTRIES = 500;

/** The statuses with which a proxy says that the site is down. */
export const SITE_DOWN = [502, 503, 504];

const ASSET_TYPE = /script|css|image|font|manifest|wasm|octet-stream/i;

let isStopped = false;

/** From now on nothing more is kept. */
export function stopKeeping(): void {
  isStopped = true;
}

function keeping(
  cacheName: string,
  fits: (request: Request, response: Response) => boolean,
): NetworkFirst {
  const plugin: WorkboxPlugin = {
    async fetchDidSucceed({ request, response }) {
      const cached =
        SITE_DOWN.includes(response.status) && (await caches.match(request, { cacheName }));
      return cached || response;
    },
    async cacheWillUpdate({ request, response }) {
      if (isStopped) return null;
      const isPrivate = /no-store/i.test(response.headers.get('Cache-Control') ?? '');
      if (!isPrivate && fits(request, response)) return response;
      // An older copy must not outlive what the server no longer wants kept, or no longer has.
      if (isPrivate || response.status === 404)
        await (await caches.open(cacheName)).delete(request, { ignoreVary: true });
      return null;
    },
    async cacheDidUpdate() {
      const cache = await caches.open(cacheName);
      await Promise.all(
        (await cache.keys()).slice(0, -MAX_ENTRIES).map((old) => cache.delete(old)),
      );
    },
  };
  // What the worker fetched by itself lacks the headers of the page's own request.
  const matchOptions = { ignoreVary: true };
  return new NetworkFirst({
    cacheName,
    networkTimeoutSeconds: PATIENCE,
    matchOptions,
    plugins: [plugin],
  });
}

const typeOf = (response: Response): string => response.headers.get('Content-Type') ?? '';

export const pages = keeping(PAGES, (_, response) => {
  return response.status === 200 && !response.redirected && /html/i.test(typeOf(response));
});

export const assets = keeping(ASSETS, ({ destination, url }, response) => {
  // Browsers count megabytes for each answer that they cannot read. So of those, no image is kept.
  if (response.type === 'opaque')
    return /^(script|style)$/.test(destination) || /\.(m?js|css)$/.test(new URL(url).pathname);
  return (
    response.status === 200 &&
    (!!destination || ASSET_TYPE.test(typeOf(response)) || /manifest/.test(url))
  );
});
