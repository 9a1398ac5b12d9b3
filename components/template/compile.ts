import { ADOPTED, SCOPE } from '../interop.js';
import { boundedCache } from '../expression/cache.js';
import { prepareText } from './bindings/interpolation.js';
import { assertShowsText, RAW_TEXT } from './bindings/safety.js';
import {
  addPart,
  isStateElement,
  mayHaveHoles,
  type CompileContext,
  type PageBlock,
} from './compile-context.js';
import type { CompileLazily } from './conditional.js';
import { blockOf, type Bind, type CompiledTemplate } from './content.js';
import { isCustom } from './dom.js';
import { labelFor } from './errors.js';
import { shorthandOf, splitHoles, type HoleSyntax } from './holes.js';
import { readUnderLets } from './let.js';
import {
  BLOCK,
  BOUND,
  encodePieces,
  markBlock,
  markedText,
  markText,
  openBlock,
  OUTPUT,
  ROWS,
  templatesOf,
  WRAPPED,
} from './markers.js';
import { failOnceLoaded, isMissingTag } from './missing.js';
import { native, parentOf, removeNode } from './native.js';
import { readAttributes } from './read-attributes.js';
import { chainFrom, isBlockTemplate, readBlock } from './read-blocks.js';
import { bindings } from './registry.js';
import type { Scope, Scoped } from './scope.js';
import { originalOf, trackText } from './stand-ins.js';
import { Effect } from './watcher.js';
import { dropWhiteSpace } from './white-space.js';

function addText(text: Text, pieces: string[], parent: Element, context: CompileContext): void {
  const source = encodePieces(pieces);
  context.textSources?.set(text, source);
  if (context.host) trackText(text);
  const prepare = (): Bind<Text> => {
    if (RAW_TEXT.test(native(parent).localName)) assertShowsText(parent);
    return prepareText(pieces, parent);
  };
  addPart(context, text, labelFor(parent, '', `{{ ${pieces[1]} }}`), prepare, source);
}

function readText(text: Text, parent: Element, context: CompileContext): void {
  if (!mayHaveHoles(text, context)) return;
  const isRaw = RAW_TEXT.test(native(parent).localName);
  if (isRaw && parent.matches('script[type*=json]')) return;
  const pieces = splitHoles(text.data, context.delimiters, isRaw ? undefined : context.shorthand);
  if (pieces.length === 1) return;
  addText(text, pieces, parent, context);
  if (isRaw) return;
  text.data = '';
  if (context.host && markText(text, pieces)) context.marked!.add(parent);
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
  const dom = native(element);
  if (dom.hasAttribute('data-ignore')) return;
  if (isMarkup(element, context)) {
    readAttributes(element, context);
    if (isStateElement(element)) {
      if (context.literal) element.setAttribute('literal', '');
      if (context.host) element.setAttribute(BOUND, '');
      addPart(context, element, '', () => adopt);
    }
  }
  // A state element reads its own content, when it starts.
  if (isStateElement(element) || dom.localName === 'template') return;
  // What `data-bind` replaces was rendered by a server, and may be a visitor's text.
  const isReplaced = dom.hasAttribute('data-bind') && dom.localName !== 'select';
  if (!isReplaced || isCustom(element)) readContent(element, context);
}

/** After a morph, an element that another script had inserted before is still no markup of ours. */
function isMarkup(element: Element, { morph }: CompileContext): boolean {
  if (!morph) return true;
  return (
    morph.known.has(element) || morph.written.visited(element) || native(element).hasAttribute(ROWS)
  );
}

/** The block that `comment` starts in markup that was rendered before, if it starts one. */
function markedBlock(comment: Comment, { morph, host }: CompileContext): PageBlock | undefined {
  if (morph) return morph.blocks.startingAt(comment);
  const templates = templatesOf(comment, host!);
  if (!templates.length) return undefined;
  return { start: comment, end: comment.nextSibling as Comment, templates };
}

/** Makes a block of `first` and the templates that belong to it. */
function newBlock(first: Element, { morph, host, blocks }: CompileContext): PageBlock {
  const templates = chainFrom(first);
  const { start, end } = morph?.blocks.reuseFor(templates) ?? openBlock(templates);
  if (host) markBlock({ start, end }, templates, host, blocks!.length);
  else templates.forEach(removeNode);
  return { start, end, templates };
}

/** Finds the bindings in the children of `parent`. Messages about a fragment's text name `owner`. */
export function readContent(
  parent: ParentNode,
  context: CompileContext,
  owner = parent as Element,
): void {
  const { words, delimiters, morph } = context;
  const compileBranch: CompileLazily = (template) =>
    lazily(() => compileTemplate(template, { words, delimiters }));
  const addBlock = (block: PageBlock): void => {
    context.blocks?.push(block);
    context.marked?.add(owner);
    readBlock(block, block.templates, context, compileBranch);
  };
  let markedLast: Text | undefined;
  const readMarked = (marker: Element | Comment): void => {
    const marked = context.restored && markedText(marker);
    if (!marked) return;
    addText((markedLast = marked[0]), marked[1], owner, context);
    if (marker !== owner) context.marked!.add(owner);
  };
  if (parent instanceof Element) readMarked(parent);

  for (let node: Node | null = native(parent).firstChild; node; node = native(node).nextSibling) {
    // The rows that have outlasted a morph are bound already.
    if (morph && blockOf(originalOf(node))) continue;
    if (node instanceof Text) {
      if (node !== markedLast) readText(node, owner, context);
    } else if (node instanceof Comment) {
      if (!context.restored || morph?.written.has(node)) continue;
      readMarked(node);
      const block = markedBlock(node, context);
      if (block) addBlock(block);
    } else if (!(node instanceof Element) || native(node).hasAttribute(BLOCK)) {
      continue;
    } else if (isBlockTemplate(node) && !node.hasAttribute('data-ignore')) {
      if (!isMarkup(node, context)) continue;
      const block = newBlock(node, context);
      addBlock(block);
      node = block.end;
    } else {
      const element = node;
      readUnderLets(element, context.parts, () => readElement(element, context));
    }
  }
}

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
