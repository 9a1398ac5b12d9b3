import { HOST } from '../interop.js';
import type { Bind, Block } from './content.js';
import { reportOnce } from './errors.js';
import type { HoleSyntax } from './holes.js';
import type { LiveParts } from './live-parts.js';
import { failOnceLoaded, isMissingTag } from './missing.js';
import { native } from './native.js';
import { bindings, blocks } from './registry.js';
import { Effect } from './watcher.js';
import type { Written } from './written.js';

/** A node, and the function that binds it. */
export interface TemplatePart {
  readonly node: Node;
  readonly bind: Bind<Node>;
}

/** A block in the page itself, with the templates that fill it. */
export interface PageBlock extends Block {
  readonly templates: HTMLTemplateElement[];
}

/** The blocks that a state element had before a morph. */
export interface OldBlocks {
  /** The block that begins here, if the morph has left it alone. */
  startingAt(start: Comment): PageBlock | undefined;
  /** Puts a removed block with the same markup in front of `templates`, if there is one. */
  reuseFor(templates: Element[]): Block | undefined;
}

/** How a piece of markup is to be read, and the parts that have been found in it. */
export interface CompileContext extends HoleSyntax {
  readonly parts: TemplatePart[];
  readonly shorthand: RegExp | undefined;
  /** Whether the text may be a visitor's, so that its `{{ }}` must not be read. */
  readonly literal: boolean;
  /** The state element, where the markup is in the page itself and not in a template. */
  readonly host?: Element;
  /** Whether the markup was rendered before, so that only markers tell where its holes are. */
  readonly restored?: boolean;
  /** Where the markup is read again after a morph. `known` are the nodes that had parts before. */
  readonly morph?:
    { written: Written; known: Set<Node>; blocks: OldBlocks | undefined } | undefined;
  /** With a `host`: the running parts, and what has been found besides parts. */
  readonly live?: LiveParts;
  readonly blocks?: PageBlock[];
  /** The encoded pieces of each text with holes. */
  readonly textSources?: Map<Node, string>;
  /** The elements with comments of ours among their children. */
  readonly marked?: Set<Element>;
  /** Compiles the block of a `<state-repeat>`'s own template. */
  readonly rows?: ((template: HTMLTemplateElement) => Bind<Comment>) | undefined;
}

/**
 * Adds a part. A mistake in it is reported when it is bound, and stops nothing else. A part with the
 * same node and `source` is the same part after a morph.
 */
export function addPart<N extends Node>(
  context: CompileContext,
  node: N,
  label: string,
  prepare: () => Bind<N>,
  source = label,
): void {
  let bind: Bind<N>;
  try {
    bind = prepare();
  } catch (error) {
    bind = (_, scope) => reportOnce(scope, error, label);
  }
  const bindNode = bind as Bind<Node>;
  context.parts.push({ node, bind: context.live?.track(source, bindNode) ?? bindNode });
}

/**
 * Binds a node as soon as `find` finds its binding or block in the registry. Until then, the lack of
 * it is reported if `missing` gives the markup and the feature that it needs.
 */
export function bindLater<N>(
  label: string,
  find: (node: N) => Bind<N> | undefined,
  missing?: [markup: string, feature: string],
): Bind<N> {
  return (node, scope) =>
    new Effect(scope, label, (watcher) => {
      const bind = find(node);
      if (bind) return bind(node, scope);
      bindings.get(watcher);
      blocks.get(watcher);
      if (missing) failOnceLoaded(watcher, ...missing);
    }).run();
}

/** Whether this text or attribute is markup as its author wrote it, and not a rendered value. */
export function mayHaveHoles(node: Text | Attr, context: CompileContext): boolean {
  return !context.literal && (context.morph ? context.morph.written.has(node) : !context.restored);
}

/** Also true in a template, where elements are not upgraded, and while its feature is missing. */
export function isStateElement(element: Element): boolean {
  const { localName } = native(element);
  return HOST in (customElements.get(localName)?.prototype ?? {}) || isMissingTag(localName);
}

/** Whether the attribute `name` gives `element` a path. On other elements, `path` is an ordinary one. */
export function isKeyAttribute(element: Element, name: string): boolean {
  return name === 'key' || (name === 'path' && isStateElement(element));
}
