import { StateError, type BlockContext, type EffectContext } from '../../plugin.js';
import { matches, paramsOf, partsOf, patternsIn, wholePattern, type Parts } from './patterns.js';
import { routerOf, routingAround, type RouteBlock } from './router.js';

/** No expression can spell this name. */
const OUTER = 'outer route';

/** The titles of the screens that show, from the outermost inwards, and the page's own before them. */
const titles = new Map<object, string>();

/** For each block that shows, by its end: its parameters as text. */
const shownWith = new WeakMap<Node, string>();

function showTitle(context: EffectContext, source: string): () => void {
  const show = (): string => (document.title = [...titles.values()].at(-1)!);
  if (!titles.size) titles.set(document, document.title);
  context.watch((inner) => {
    titles.set(context, String(inner.evaluate(source) ?? ''));
    show();
  });
  return () => {
    titles.delete(context);
    show();
    if (titles.size === 1) titles.clear();
  };
}

function isEarlierSibling(other: RouteBlock, own: RouteBlock): boolean {
  if (other.outer !== own.outer || other.end.parentNode !== own.end.parentNode) return false;
  return !!(own.end.compareDocumentPosition(other.end) & Node.DOCUMENT_POSITION_PRECEDING);
}

/** `<template data-route>`. */
export function routeBlock(context: BlockContext): () => void {
  const { element, end, source } = context;
  const routing = routingAround(context.host);
  if (!routing) {
    throw new StateError(
      'template',
      'A route must stand in an element like <state-object key="route" routing="hash">.',
    );
  }
  const router = routerOf(routing);
  const outer = context.inherited<string>(OUTER) ?? '[]';
  const pattern = wholePattern(source, JSON.parse(outer) as Parts);
  const block = { end, outer, patterns: [pattern, ...patternsIn(element.content, pattern)] };
  const remove = router.add(block);

  const address = context.follow(router.address);
  const text: unknown = address && context.read({ ...address, path: [...address.path, 'path'] });
  const path = partsOf(String(text));
  const fits = ({ patterns }: RouteBlock): boolean => patterns.some((one) => matches(one, path));
  const earlier = context.follow(router.blocks).filter((other) => isEarlierSibling(other, block));
  if (text === undefined || !fits(block) || earlier.some(fits)) {
    shownWith.delete(end);
    return remove;
  }

  const $params = paramsOf(pattern, path);
  const title = element.getAttribute('data-title');
  context.show({
    values: { $params, [OUTER]: JSON.stringify(pattern) },
    effect: title ? (inside) => showTitle(inside, title) : undefined,
  });
  // A route that takes the rest for the routes inside it stays the same screen.
  const params = JSON.stringify({ ...$params, '*': block.patterns[1] ? '' : $params['*'] });
  if (shownWith.get(end) !== params) context.afterRender(() => router.onScreen?.(context.nodes()));
  shownWith.set(end, params);
  return remove;
}
