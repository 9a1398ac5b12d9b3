import { ADOPTED } from '../../src/interop.js';
import { boundedCache } from '../expression/cache.js';
import { prepareText } from './bindings/interpolation.js';
import { assertShowsText, RAW_TEXT } from './bindings/safety.js';
import { addPart, isStateElement, type CompileContext } from './compile-context.js';
import type { CompileLazily } from './conditional.js';
import type { CompiledTemplate } from './content.js';
import { isCustom } from './dom.js';
import { labelFor } from './errors.js';
import { shorthandOf, splitHoles } from './holes.js';
import { readUnderLets } from './let.js';
import { BLOCK, markedText, markText, openBlock, templatesOf, WRAPPED } from './markers.js';
import { failOnceLoaded, isMissingTag } from './missing.js';
import { readAttributes } from './read-attributes.js';
import { chainFrom, isBlockTemplate, readBlock } from './read-blocks.js';
import { bindings } from './registry.js';
import type { Scope } from './scope.js';
import { Effect } from './watcher.js';
import { dropWhiteSpace } from './white-space.js';

function addText(text: Text, pieces: string[], parent: Element, context: CompileContext): void {
  addPart(context, text, labelFor(parent, '', `{{ ${pieces[1]} }}`), () => {
    if (RAW_TEXT.test(parent.localName)) assertShowsText(parent);
    return prepareText(pieces, parent);
  });
}

function readText(text: Text, parent: Element, context: CompileContext): void {
  if (context.literal || context.restored) return;
  const isRaw = RAW_TEXT.test(parent.localName);
  if (isRaw && parent.matches('script[type*=json]')) return;
  const pieces = splitHoles(text.data, isRaw ? undefined : context.shorthand);
  if (pieces.length === 1) return;
  addText(text, pieces, parent, context);
  if (isRaw) return;
  text.data = '';
  if (context.host) markText(text, pieces);
}

/** Tells a nested state element that its attributes are bound, and reports a missing feature. */
function adopt(element: Element, scope: Scope): void {
  Object.assign(element, { [ADOPTED]: true });
  const tag = element.localName;
  if (!isMissingTag(tag)) return;
  new Effect(scope, labelFor(element), (watcher) => {
    if (isMissingTag(tag)) failOnceLoaded(`<${tag}>`, watcher);
  }).run();
}

function readElement(element: Element, context: CompileContext): void {
  if (element.hasAttribute('data-ignore')) return;
  readAttributes(element, context);
  if (isStateElement(element)) {
    // It reads its own content, when it starts.
    if (context.literal) element.setAttribute('literal', '');
    addPart(context, element, '', () => adopt);
    return;
  }
  // What `data-bind` replaces was rendered by a server, and may be a visitor's text.
  const isReplaced =
    element.hasAttribute('data-bind') && element.localName !== 'select' && !isCustom(element);
  if (!isReplaced && element.localName !== 'template') readContent(element, context);
}

/** Finds the bindings in the children of `parent`. Messages about a fragment's text name `owner`. */
export function readContent(
  parent: ParentNode,
  context: CompileContext,
  owner = parent as Element,
): void {
  const { host, words } = context;
  const compileBranch: CompileLazily = (template) => lazily(() => compileTemplate(template, words));
  const readMarked = (marker: Element | Comment): void => {
    const marked = context.restored && markedText(marker);
    if (marked) addText(...marked, owner, context);
  };
  if (parent instanceof Element) readMarked(parent);

  for (let node: Node | null = parent.firstChild; node; node = node.nextSibling) {
    if (node instanceof Text) {
      readText(node, owner, context);
    } else if (node instanceof Comment) {
      readMarked(node);
      const templates = context.restored ? templatesOf(node, host!) : [];
      if (templates.length) {
        readBlock(
          { start: node, end: node.nextSibling as Comment },
          templates,
          context,
          compileBranch,
        );
      }
    } else if (!(node instanceof Element) || node.hasAttribute(BLOCK)) {
      continue;
    } else if (isBlockTemplate(node) && !node.hasAttribute('data-ignore')) {
      const templates = chainFrom(node);
      const block = openBlock(templates, host);
      readBlock(block, templates, context, compileBranch);
      node = block.end;
    } else {
      const element = node;
      readUnderLets(element, context.parts, () => readElement(element, context));
    }
  }
}

function routeTo(node: Node, root: Node): number[] {
  if (node === root) return [];
  const parent = node.parentNode!;
  return [...routeTo(parent, root), [...parent.childNodes].indexOf(node as ChildNode)];
}

function compile(
  template: HTMLTemplateElement,
  words: readonly string[],
  literal: boolean,
): CompiledTemplate {
  const content = template.content.cloneNode(true) as DocumentFragment;
  if (template.hasAttribute(WRAPPED)) content.replaceChildren(...content.firstChild!.childNodes);
  dropWhiteSpace(content);
  const context: CompileContext = { parts: [], words, shorthand: shorthandOf(words), literal };
  readContent(content, context, template);
  const root = content.childNodes.length > 1 ? content : (content.firstChild ?? new Text());
  const parts = context.parts.map(({ node, bind }) => ({ route: routeTo(node, root), bind }));
  return { root, isFragment: root === content, parts };
}

/** A cache for each state of the bindings table, as a new binding changes what markup means. */
const caches = new WeakMap<object, ReturnType<typeof boundedCache<CompiledTemplate>>>();

/**
 * Compiles a template. The results are cached by their markup, because a state element in a row
 * brings its own copy of the same template to every row.
 */
export function compileTemplate(
  template: Element,
  words: readonly string[],
  literal = false,
): CompiledTemplate {
  const id = [literal, words, template.outerHTML].join(' ');
  if (!caches.has(bindings.value)) caches.set(bindings.value, boundedCache(200));
  return caches.get(bindings.value)!(id, () =>
    compile(template as HTMLTemplateElement, words, literal),
  );
}

/** Compiles on first use, so that a template can repeat itself. */
export function lazily(compile: () => CompiledTemplate): () => CompiledTemplate {
  let template: CompiledTemplate | undefined;
  return () => (template ??= compile());
}
