import { observable, type Address, type Observable } from '../../plugin.js';
import { matches, patternsIn, type Parts } from './patterns.js';

/** One `<template data-route>` in the page. */
export interface RouteBlock {
  readonly end: Comment;
  /** The whole pattern of the route that it stands in, as text. */
  readonly outer: string;
  /** Its own whole pattern, and those of the routes inside it. */
  readonly patterns: Parts[];
}

/** What the routes inside one element with `routing` share. */
export class Router {
  /** Where the route is stored. It is missing while the element does not route. */
  readonly address = observable<Address | undefined>(undefined);
  readonly blocks: Observable<readonly RouteBlock[]> = observable([]);
  /** Hears of a screen that has been shown, or has other parameters now. */
  onScreen: ((nodes: Node[]) => void) | undefined;
  readonly #host: Element;
  /** The blocks that have ended their run. One that runs again is back before it is dropped. */
  readonly #ended = new Set<Node>();

  constructor(host: Element) {
    this.#host = host;
  }

  /** Lists a block, and gives the function to call when its run ends. */
  add(block: RouteBlock): () => void {
    const { blocks } = this;
    const { end } = block;
    if (!this.#ended.delete(end)) blocks.set([...blocks.value, block]);
    return () => {
      this.#ended.add(end);
      queueMicrotask(() => {
        if (this.#ended.delete(end)) blocks.set(blocks.value.filter((one) => one.end !== end));
      });
    };
  }

  /** Whether some route is meant for `path`. A lone `*` takes whatever is left, and does not count. */
  isRoute(path: Parts): boolean {
    const listed = this.blocks.value.flatMap(({ patterns }) => patterns);
    const all = [...patternsIn(this.#host, []), ...listed];
    return all.some((pattern) => pattern[0] !== '*' && matches(pattern, path));
  }
}

const routers = new WeakMap<Element, Router>();

export function routerOf(host: Element): Router {
  if (!routers.has(host)) routers.set(host, new Router(host));
  return routers.get(host)!;
}

/** The nearest element with `routing` around `element`, also across shadow roots. */
export function routingAround(element: Element): Element | undefined {
  const { host } = element.getRootNode() as Partial<ShadowRoot>;
  return element.closest('[routing]') ?? (host && routingAround(host));
}
