import { partsOf, type Parts } from './patterns.js';

/** How the addresses of one router look. */
export interface Addressing {
  readonly mode: 'hash' | 'path';
  readonly base: Parts;
}

/** The path and the query that `href` leads to, if it is an address of this router. */
function targetOf(href: string, { mode, base }: Addressing): [Parts, URLSearchParams] | undefined {
  if (!URL.canParse(href, document.baseURI)) return undefined;
  const url = new URL(href, document.baseURI);
  if (url.origin !== location.origin) return undefined;
  if (mode === 'path') {
    const path = partsOf(url.pathname);
    return base.every((part, at) => part === path[at])
      ? [path.slice(base.length), url.searchParams]
      : undefined;
  }
  if (url.pathname !== location.pathname || url.search !== location.search || !url.hash)
    return undefined;
  const [path = ''] = url.hash.slice(1).split('?', 1);
  return [partsOf(path), new URLSearchParams(url.hash.slice(1 + path.length))];
}

/** Follows a plain click on a link to a route, with no page load. */
export function followLink(
  event: MouseEvent,
  addressing: Addressing,
  isRoute: (path: Parts) => boolean,
): void {
  const isModified =
    event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  const link = event
    .composedPath()
    .find((node) => node instanceof HTMLAnchorElement || node instanceof HTMLAreaElement);
  if (!link?.href || isModified || event.defaultPrevented) return;
  const target = link.target || document.querySelector('base')?.target;
  if ((target && target !== '_self') || link.matches('[download],[rel~=external]')) return;
  const [path] = targetOf(link.href, addressing) ?? [];
  const isHere = link.pathname === location.pathname && link.search === location.search;
  if (!path || !isRoute(path) || (isHere && link.href.includes('#'))) return;
  event.preventDefault();
  if (link.href === location.href) return;
  const oldURL = location.href;
  history.pushState(null, '', link.href);
  // `pushState` fires no event, and `syncUrl` reads the address again at this one.
  dispatchEvent(new HashChangeEvent('hashchange', { oldURL, newURL: link.href }));
}

/** The links whose `aria-current` is ours. */
const marked = new WeakSet<Element>();

/** Gives `aria-current` to the links in `root` that lead to `path`, with no other value in the query. */
export function markLinks(
  root: ParentNode,
  addressing: Addressing,
  path: Parts,
  query: Record<string, unknown>,
): void {
  const own = root instanceof HTMLAnchorElement ? [root] : [];
  for (const link of [...own, ...root.querySelectorAll('a[href]')]) {
    const href = link.getAttribute('href') ?? '#';
    const isAnchor = addressing.mode === 'path' && href.includes('#');
    const [parts, params] = (!isAnchor && targetOf(href, addressing)) || [];
    const isCurrent =
      JSON.stringify(parts) === JSON.stringify(path) &&
      [...params!].every(([name, text]) => [query[name]].flat().map(String).includes(text));
    if (isCurrent) {
      marked.add(link);
      link.setAttribute('aria-current', 'page');
    } else if (marked.delete(link)) {
      link.removeAttribute('aria-current');
    }
  }
}
