/*
 * What a rendered element keeps in its markup, so that a clone of it, or its `outerHTML`, can be
 * bound again. Rendered text is never read then: only these markers say where the holes were.
 */
import { native } from './native.js';

/** A place in the page where content comes and goes, between two comments. */
export interface Block {
  readonly start: Comment;
  readonly end: Comment;
}

/** On a state element whose content has been read. */
export const RENDERED = 'data-sk-rendered';
/** On an element whose only child is text with holes. */
export const TEXT = 'data-sk-text';
/** Followed by the name of an attribute with holes. */
export const ATTRIBUTE = 'data-sk-attr-';
/** On an element with bindings, outside rows. A morph removes it, and so gives itself away. */
export const BOUND = 'data-sk-bound';
/** Beside `BOUND`: the classes and styles that bindings have set. */
export const OWNED = 'data-sk-owned';
/** On an element with comments of ours among its children: where those stand. */
export const GAPS = 'data-sk-gaps';
/** On the top elements of rows and conditional content; `'replacement'` on what has replaced a node of ours. */
export const OUTPUT = 'data-sk-output';
/** On a template that has left its place, with the number of its block. */
export const BLOCK = 'data-sk-block';
/** On the template of a `<state-repeat>`. Its value is `'children'` if the children became the template. */
export const ROWS = 'data-sk-rows';
/** On what takes the room of a virtual list's other rows. */
export const SPACER = 'data-sk-spacer';
/** On a template from SVG or MathML, whose content stands in an `<svg>` or `<math>` of its own. */
export const WRAPPED = 'data-sk-wrapped';

/** The spellings of the attribute that gives a state element its path. The first one wins. */
export const KEY_ATTRIBUTES = ['key', 'path'];

export const TEXT_COMMENT = 'sk:';
export const START = 'sk[';
export const END = 'sk]';

/** A `>` is escaped so that no text can end a comment. */
export function encodePieces(pieces: string[]): string {
  return JSON.stringify(pieces).replaceAll('>', '\\u003e');
}

/** Marks text with holes. Says whether that took a comment. */
export function markText(text: Text, pieces: string[]): boolean {
  const isAlone = !text.previousSibling && !text.nextSibling;
  if (isAlone) native(text.parentElement!).setAttribute(TEXT, encodePieces(pieces));
  else text.before(new Comment(TEXT_COMMENT + encodePieces(pieces)));
  return !isAlone;
}

/** The text that `node` marks, and its pieces. Empty text does not survive `outerHTML`. */
export function markedText(node: Element | Comment): [Text, string[]] | undefined {
  const isComment = node instanceof Comment;
  const encoded = isComment
    ? node.data.startsWith(TEXT_COMMENT) && node.data.slice(TEXT_COMMENT.length)
    : native(node).getAttribute(TEXT);
  if (!encoded) return undefined;
  // A script may have put an icon beside the text of an element.
  const candidates = isComment ? [node.nextSibling] : [...native(node).childNodes];
  let text = candidates.find((candidate) => candidate instanceof Text);
  if (!text && isComment) node.after((text = new Text()));
  if (!text) native(node as Element).append((text = new Text()));
  return [text, JSON.parse(encoded) as string[]];
}

/** A number that no block of `host` has. The search starts at `from`. */
function freeNumber(host: Element, from: number): number {
  return host.querySelector(`[${BLOCK}="${from}"]`) ? freeNumber(host, from + 1) : from;
}

/** Puts an empty block in the place of `templates`. */
export function openBlock(templates: Element[]): Block {
  const block = { start: new Comment(), end: new Comment() };
  templates[0]!.before(block.start, block.end);
  return block;
}

/**
 * Marks `block` as that of `templates`, and moves those to the end of `host`, where they do not
 * count among the rows for `:last-child` and the like. `count` blocks have come before it.
 */
export function markBlock(block: Block, templates: Element[], host: Element, count: number): void {
  const number = String(freeNumber(host, count));
  block.start.data = START + number;
  block.end.data = END;
  for (const template of templates) template.setAttribute(BLOCK, number);
  host.append(...templates);
}

/** The templates of the block that `comment` starts, if it starts one. */
export function templatesOf(comment: Comment, host: Element): HTMLTemplateElement[] {
  if (!comment.data.startsWith(START)) return [];
  const selector = `[${BLOCK}="${parseInt(comment.data.slice(START.length))}"]`;
  const all = [...host.querySelectorAll<HTMLTemplateElement>(selector)];
  return all.filter((template) => template.closest(`[${RENDERED}]`) === host);
}
