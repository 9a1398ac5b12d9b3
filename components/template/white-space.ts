import { native } from './native.js';

/** White space beside these elements never shows. */
const BLOCK_LEVEL = /^(t[rdh]|tbody|li|option|div|p|section|article)$/;
const NO_TEXT_INSIDE = 'table,thead,tbody,tfoot,tr';

function isBlank(node: Node | null): node is Text {
  return node instanceof Text && /^[ \t\r\n]*$/.test(node.data);
}

/** Removes the white space that never shows, which each row would otherwise clone. */
export function dropWhiteSpace(content: DocumentFragment): void {
  for (const parent of content.querySelectorAll(NO_TEXT_INSIDE)) {
    for (const node of [...parent.childNodes]) if (isBlank(node)) node.remove();
  }
  const { firstChild: first, lastChild: last } = content;
  const isBlock = (node: Node | null): boolean =>
    node instanceof Element && BLOCK_LEVEL.test(native(node).localName);
  if (isBlank(first) && isBlock(first.nextSibling)) first.remove();
  if (isBlank(last) && isBlock(last.previousSibling)) last.remove();
}
