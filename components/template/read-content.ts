import { isCustom } from '../features/controls/control.js';
import { prepareText } from './bindings/interpolation.js';
import { assertShowsText, RAW_TEXT } from './bindings/safety.js';
import { labelFor } from './errors.js';
import { splitHoles } from './holes.js';
import { BLOCK, markedText, markText, openBlock, templatesOf } from './markers.js';
import { readAttributes } from './read-attributes.js';
import { BLOCK_TEMPLATE, chainFrom, readBlock } from './read-blocks.js';
import { addPart, isStateElement, type CompileContext } from './compile-context.js';

/** On a state element whose attributes the markup around it has bound. */
export const ADOPTED: unique symbol = Symbol.for('statekeep.adopted');

function addText(text: Text, parts: string[], parent: Element, reading: CompileContext): void {
  addPart(reading, text, labelFor(parent, '', `{{ ${parts[1]} }}`), () => {
    if (RAW_TEXT.test(parent.localName)) assertShowsText(parent);
    return prepareText(parts, parent);
  });
}

function readText(text: Text, parent: Element, reading: CompileContext): void {
  if (reading.literal || reading.restored) return;
  const isRaw = RAW_TEXT.test(parent.localName);
  if (isRaw && parent.matches('script[type*=json]')) return;
  const parts = splitHoles(text.data, isRaw ? undefined : reading.shorthand);
  if (parts.length === 1) return;
  addText(text, parts, parent, reading);
  if (isRaw) return;
  text.data = '';
  if (reading.host) markText(text, parts);
}

function readElement(element: Element, reading: CompileContext): void {
  if (element.hasAttribute('data-ignore')) return;
  readAttributes(element, reading);
  if (isStateElement(element)) {
    // It reads its own content, when it starts.
    if (reading.literal) element.setAttribute('literal', '');
    addPart(reading, element, '', () => (node) => Object.assign(node, { [ADOPTED]: true }));
    return;
  }
  // What `data-bind` replaces was rendered by a server, and may be a visitor's text.
  const isReplaced =
    element.hasAttribute('data-bind') && element.localName !== 'select' && !isCustom(element);
  if (!isReplaced && element.localName !== 'template') readContent(element, reading);
}

/** Finds the bindings in the children of `parent`. Messages about a fragment's text name `owner`. */
export function readContent(
  parent: ParentNode,
  reading: CompileContext,
  owner = parent as Element,
): void {
  const { host } = reading;
  const readMarked = (marker: Element | Comment): void => {
    const marked = reading.restored && markedText(marker);
    if (marked) addText(...marked, owner, reading);
  };
  if (parent instanceof Element) readMarked(parent);

  for (let node: Node | null = parent.firstChild; node; node = node.nextSibling) {
    if (node instanceof Text) {
      readText(node, owner, reading);
    } else if (node instanceof Comment) {
      readMarked(node);
      const templates = reading.restored ? templatesOf(node, host!) : [];
      if (templates.length) {
        readBlock({ start: node, end: node.nextSibling as Comment }, templates, reading);
      }
    } else if (!(node instanceof Element) || node.hasAttribute(BLOCK)) {
      continue;
    } else if (node.matches(BLOCK_TEMPLATE) && !node.hasAttribute('data-ignore')) {
      const templates = chainFrom(node);
      const block = openBlock(templates, host);
      readBlock(block, templates, reading);
      node = block.end;
    } else {
      readElement(node, reading);
    }
  }
}
