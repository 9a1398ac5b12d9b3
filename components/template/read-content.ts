import { ADOPTED } from '../interop.js';
import { prepareText } from './bindings/interpolation.js';
import { assertShowsText, RAW_TEXT } from './bindings/safety.js';
import { addPart, isStateElement, mayHaveHoles, type CompileContext } from './compile-context.js';
import { blockOf, type Bind } from './content.js';
import { isCustom } from './dom.js';
import { labelFor } from './errors.js';
import { splitHoles } from './holes.js';
import { readUnderLets } from './let.js';
import { BLOCK, BOUND, encodePieces, markedText, markText, ROWS } from './markers.js';
import { failOnceLoaded, isMissingTag } from './missing.js';
import { native } from './native.js';
import { readAttributes } from './read-attributes.js';
import { addMissingBlock, blockReader, isBlockTemplate } from './read-blocks.js';
import { originalOf, trackText } from './replacements.js';
import type { Scope } from './scope.js';
import { Effect } from './watcher.js';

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
    if (isMissingTag(tag)) failOnceLoaded(watcher, `<${tag}>`);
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

/** Finds the bindings in the children of `parent`. Messages about a fragment's text name `owner`. */
export function readContent(
  parent: ParentNode,
  context: CompileContext,
  owner = parent as Element,
): void {
  const { morph } = context;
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
      if (blockReader.value?.readMarked(node, context)) context.marked?.add(owner);
    } else if (!(node instanceof Element) || native(node).hasAttribute(BLOCK)) {
      continue;
    } else if (isBlockTemplate(node) && !node.hasAttribute('data-ignore')) {
      if (!isMarkup(node, context)) continue;
      if (!blockReader.value) addMissingBlock(node, context);
      else {
        node = blockReader.value.readTemplate(node, context).end;
        context.marked?.add(owner);
      }
    } else {
      const element = node;
      readUnderLets(element, context.parts, () => readElement(element, context));
    }
  }
}
