import { PAGES } from '../../src/offline.js';

/** Only a page that routes by its path can show an address that was never visited. */
const ROUTES_BY_PATH = /\brouting\s*=\s*["']?path\b/i;

function sharedDepth(a: URL, b: URL): number {
  const [first, second] = [a.pathname.split('/'), b.pathname.split('/')];
  const differs = first.findIndex((segment, i) => segment !== second[i]);
  return differs < 0 ? first.length : differs;
}

/** The cached page that can stand for `request`: its own with another query, or the nearest router. */
export async function pageFor(request: Request): Promise<Response | undefined> {
  const cache = await caches.open(PAGES);
  const wanted = new URL(request.url);
  const bare = await cache.match(wanted.origin + wanted.pathname, { ignoreVary: true });
  if (bare) return bare;
  const depthOf = ({ url }: Request): number => sharedDepth(wanted, new URL(url));
  // Of equally near pages, the one that was fetched last has the latest deploy.
  const nearest = (await cache.keys()).toReversed().sort((a, b) => depthOf(b) - depthOf(a));
  for (const candidate of nearest) {
    const page = await cache.match(candidate, { ignoreVary: true });
    if (page && ROUTES_BY_PATH.test(await page.clone().text())) return page;
  }
  return undefined;
}
