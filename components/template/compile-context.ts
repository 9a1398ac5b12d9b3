import type { Bind, CompiledTemplate } from './content.js';
import { explain } from './errors.js';

/** A node, and what brings it to life. */
export interface TemplatePart {
  readonly node: Node;
  readonly bind: Bind<Node>;
}

/** How a stretch of markup is to be read, and what has been found in it. */
export interface CompileContext {
  readonly sites: TemplatePart[];
  /** The names that the shorthand looks for. */
  readonly words: readonly string[];
  readonly shorthand: RegExp | undefined;
  /** Its text may be a visitor's, and so has no holes. */
  readonly literal: boolean;
  /** The state element, where the markup is in the page itself and not in a template. */
  readonly host?: Element;
  /** It has been rendered before, so its holes are in markers. */
  readonly restored?: boolean;
  /** Compiles a template. */
  planOf(template: Element, words: readonly string[], literal?: boolean): CompiledTemplate;
  /** Compiles the block of a `<state-repeat>`'s own template. */
  rows?(template: HTMLTemplateElement): Bind<Comment>;
}

/** Adds a site. A mistake in it is reported when it is bound, and stops nothing else. */
export function addPart<N extends Node>(
  reading: CompileContext,
  node: N,
  label: string,
  prepare: () => Bind<N>,
): void {
  let bind: Bind<N>;
  try {
    bind = prepare();
  } catch (error) {
    bind = (_, scope) => scope.host.complain(explain(error, label));
  }
  reading.sites.push({ node, bind: bind as Bind<Node> });
}

/** On the prototype of every state element, whichever copy of the library it is from. */
export const HOST: unique symbol = Symbol.for('statekeep.host');

/** Also true in a template, where elements are not upgraded. */
export function isStateElement({ localName }: Element): boolean {
  return HOST in (customElements.get(localName)?.prototype ?? {});
}
