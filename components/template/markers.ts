/*
 * What a rendered element keeps in its markup, so that a clone of it, or its `outerHTML`, can be
 * bound again. Rendered text is never read then: only these markers say where the holes were.
 */
import type { Block } from './content.js';

/** On a state element whose content has been read. */
export const RENDERED = 'data-sk-rendered';
/** On an element whose only child is text with holes. */
const TEXT = 'data-sk-text';
/** Followed by the name of an attribute with holes. */
export const ATTRIBUTE = 'data-sk-attr-';
/** On a template that has left its place, with the number of its block. */
export const BLOCK = 'data-sk-block';
/** On the template of a `<state-repeat>`; `'children'` where it was made from those. */
export const ROWS = 'data-sk-rows';
/** On a template from SVG or MathML, whose content stands in an `<svg>` or `<math>` of its own. */
export const WRAPPED = 'data-sk-wrapped';

/** The spellings of the attribute that gives a state element its path. The first one wins. */
export const KEY_ATTRIBUTES = ['key', 'path'];

const TEXT_COMMENT = 'sk:';
const START = 'sk[';
const END = 'sk]';

/** A `>` is escaped so that no text can end a comment. */
export function encodePieces(pieces: string[]): string {
  return JSON.stringify(pieces).replaceAll('>', '\\u003e');
}

export function markText(text: Text, pieces: string[]): void {
  if (text.previousSibling || text.nextSibling) {
    text.before(new Comment(TEXT_COMMENT + encodePieces(pieces)));
  } else {
    text.parentElement!.setAttribute(TEXT, encodePieces(pieces));
  }
}

/** The text that `node` marks, and its pieces. Empty text does not survive `outerHTML`. */
export function markedText(node: Element | Comment): [Text, string[]] | undefined {
  const isComment = node instanceof Comment;
  const encoded = isComment
    ? node.data.startsWith(TEXT_COMMENT) && node.data.slice(TEXT_COMMENT.length)
    : node.getAttribute(TEXT);
  if (!encoded) return undefined;
  const found = isComment ? node.nextSibling : node.firstChild;
  const text = found instanceof Text ? found : new Text();
  if (text !== found) (isComment ? node.parentNode! : node).insertBefore(text, found);
  return [text, JSON.parse(encoded) as string[]];
}

/**
 * Puts an empty block in the place of `templates`. With a `host` they move to its end, where they do
 * not count among the rows for `:last-child` and the like.
 */
export function openBlock(templates: Element[], host: Element | undefined): Block {
  const number = host ? String(host.querySelectorAll(`:scope > [${BLOCK}]`).length) : '';
  const block = { start: new Comment(host && START + number), end: new Comment(host && END) };
  templates[0]!.before(block.start, block.end);
  for (const template of templates) {
    template.setAttribute(BLOCK, number);
    if (host) host.append(template);
    else template.remove();
  }
  return block;
}

/** The templates of the block that `comment` starts, if it starts one. */
export function templatesOf(comment: Comment, host: Element): HTMLTemplateElement[] {
  if (!comment.data.startsWith(START)) return [];
  const selector = `[${BLOCK}="${parseInt(comment.data.slice(START.length))}"]`;
  const all = [...host.querySelectorAll<HTMLTemplateElement>(selector)];
  return all.filter((template) => template.closest(`[${RENDERED}]`) === host);
}

/** Removes the rows and conditional content that came with a restored element. */
export function emptyBlocks(host: Element): void {
  const walker = document.createTreeWalker(host, NodeFilter.SHOW_COMMENT);
  const rows = new Range();
  const open: Comment[] = [];
  while (walker.nextNode()) {
    const end = walker.currentNode as Comment;
    if (end.data.startsWith(START)) open.push(end);
    const start = end.data === END && open.pop();
    if (!start || open.length) continue;
    // The parser may have put the two in different parents, as when it adds a <tbody>.
    rows.setStartAfter(start);
    rows.setEndBefore(end);
    // Not deleteContents(), which crashes WebKit 2.50 on such a range.
    rows.extractContents();
    end.before(start);
  }
}
