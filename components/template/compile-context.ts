import { HOST } from '../../src/interop.js';
import type { Bind } from './content.js';
import { reportOnce } from './errors.js';
import { failOnceLoaded, isMissingTag } from './missing.js';
import { bindings, blocks } from './registry.js';
import { Effect } from './watcher.js';

/** A node, and the function that binds it. */
export interface TemplatePart {
  readonly node: Node;
  readonly bind: Bind<Node>;
}

/** How a piece of markup is to be read, and the parts that have been found in it. */
export interface CompileContext {
  readonly parts: TemplatePart[];
  /** The names that the shorthand looks for. */
  readonly words: readonly string[];
  readonly shorthand: RegExp | undefined;
  /** Whether the text may be a visitor's, so that its `{{ }}` must not be read. */
  readonly literal: boolean;
  /** The state element, where the markup is in the page itself and not in a template. */
  readonly host?: Element;
  /** Whether the markup was rendered before, so that only markers tell where its holes are. */
  readonly restored?: boolean;
  /** Compiles the block of a `<state-repeat>`'s own template. */
  rows?(template: HTMLTemplateElement): Bind<Comment>;
}

/** Adds a part. A mistake in it is reported when it is bound, and stops nothing else. */
export function addPart<N extends Node>(
  context: CompileContext,
  node: N,
  label: string,
  prepare: () => Bind<N>,
): void {
  let bind: Bind<N>;
  try {
    bind = prepare();
  } catch (error) {
    bind = (_, scope) => reportOnce(scope, error, label);
  }
  context.parts.push({ node, bind: bind as Bind<Node> });
}

/**
 * Binds a node as soon as `find` finds its binding or block in the registry. Until then, the lack of
 * it is reported if `markup` says what needs a feature.
 */
export function bindLater<N>(
  label: string,
  find: (node: N) => Bind<N> | undefined,
  markup?: string,
): Bind<N> {
  return (node, scope) =>
    new Effect(scope, label, (watcher) => {
      const bind = find(node);
      if (bind) return bind(node, scope);
      bindings.get(watcher);
      if (!markup) return;
      blocks.get(watcher);
      failOnceLoaded(markup, watcher);
    }).run();
}

/** Also true in a template, where elements are not upgraded, and while its feature is missing. */
export function isStateElement({ localName }: Element): boolean {
  return HOST in (customElements.get(localName)?.prototype ?? {}) || isMissingTag(localName);
}

/** Whether the attribute `name` gives `element` a path. On other elements, `path` is an ordinary one. */
export function isKeyAttribute(element: Element, name: string): boolean {
  return name === 'key' || (name === 'path' && isStateElement(element));
}
