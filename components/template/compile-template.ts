import { boundedCache } from '../expression/cache.js';
import { SCOPE } from '../interop.js';
import type { CompileContext } from './compile-context.js';
import type { CompiledTemplate } from './content.js';
import { isCustom } from './dom.js';
import { shorthandOf, type HoleSyntax } from './holes.js';
import { LET_PREFIX } from './let.js';
import { BLOCK, OUTPUT, WRAPPED } from './markers.js';
import { native, parentOf } from './native.js';
import { isBlockTemplate } from './read-blocks.js';
import { readContent } from './read-content.js';
import { bindings } from './registry.js';
import type { Scoped } from './scope.js';
import { dropWhiteSpace } from './white-space.js';

function routeTo(node: Node, root: Node): number[] {
  if (node === root) return [];
  const parent = parentOf(node)!;
  return [...routeTo(parent, root), [...native(parent).childNodes].indexOf(node as ChildNode)];
}

function compile(
  template: HTMLTemplateElement,
  { words, delimiters }: HoleSyntax,
  literal: boolean,
): CompiledTemplate {
  const content = template.content.cloneNode(true) as DocumentFragment;
  if (template.hasAttribute(WRAPPED)) content.replaceChildren(...content.firstChild!.childNodes);
  dropWhiteSpace(content);
  const shorthand = shorthandOf(words);
  const context: CompileContext = { parts: [], words, delimiters, shorthand, literal };
  readContent(content, context, template);
  for (const element of content.children) native(element).setAttribute(OUTPUT, '');
  const needsCare = [...content.querySelectorAll('*')].some(
    (element) => isCustom(element) || native(element).matches('form,[is]'),
  );
  const root = content.childNodes.length > 1 ? content : (content.firstChild ?? new Text());
  // A row's top nodes get a scope. The template's nodes keep that shape alive: see `keepShape`.
  for (const node of content.childNodes) (node as Scoped)[SCOPE] = undefined;
  const parts = context.parts.map(({ node, bind }) => ({ route: routeTo(node, root), bind }));
  return { root, isFragment: root === content, needsCare, parts };
}

/** A cache for each state of the bindings table, as a new binding changes what markup means. */
const caches = new WeakMap<object, ReturnType<typeof boundedCache<CompiledTemplate>>>();

/**
 * Compiles a template. The results are cached by their markup, because a state element in a row
 * brings its own copy of the same template to every row.
 */
export function compileTemplate(
  template: Element,
  syntax: HoleSyntax,
  literal = false,
): CompiledTemplate {
  const id = [literal, syntax.words, syntax.delimiters, template.outerHTML].join(' ');
  if (!caches.has(bindings.value)) caches.set(bindings.value, boundedCache(200));
  return caches.get(bindings.value)!(id, () =>
    compile(template as HTMLTemplateElement, syntax, literal),
  );
}

/** Compiles on first use, so that a template can repeat itself. */
export function lazily(compile: () => CompiledTemplate): () => CompiledTemplate {
  let template: CompiledTemplate | undefined;
  return () => (template ??= compile());
}

/**
 * Compiles what the block of `template` shows, given the attributes that this block has read. If the
 * template has the attribute of a further block, that block is all that it shows.
 */
export function compileInside(
  template: Element,
  read: readonly string[],
  syntax: HoleSyntax,
): CompiledTemplate {
  const inner = template.cloneNode(true) as Element;
  for (const name of inner.getAttributeNames()) {
    const isOuter = read.includes(name) || name.startsWith(LET_PREFIX);
    if (isOuter || [BLOCK, 'data-animate'].includes(name)) inner.removeAttribute(name);
  }
  if (!isBlockTemplate(inner)) return compileTemplate(template, syntax);
  const outer = document.createElement('template');
  outer.content.append(inner);
  return compileTemplate(outer, syntax);
}
