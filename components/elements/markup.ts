import { ADOPTED } from '../../src/interop.js';
import type { CompileContext, TemplatePart } from '../template/compile-context.js';
import { readContent } from '../template/compile.js';
import { shorthandOf } from '../template/holes.js';
import { readUnderLets } from '../template/let.js';
import { RENDERED } from '../template/markers.js';
import { readAttributes } from '../template/read-attributes.js';

/**
 * The bindings of one state element. They are read once and bound each time that the element starts,
 * so neither rendered values nor what other scripts have inserted are ever read as markup.
 */
export interface Markup {
  readonly restored: boolean;
  /** Those in the element's own attributes, unless the markup around it has bound them. */
  readonly attributes: TemplatePart[];
  readonly content: TemplatePart[];
}

export function readMarkup(
  host: Element,
  words: readonly string[],
  rows: CompileContext['rows'],
): Markup {
  const restored = host.hasAttribute(RENDERED);
  const markup: Markup = { restored, attributes: [], content: [] };
  const context = { host, words, rows, restored, shorthand: undefined, literal: false };
  if (!host.hasAttribute('data-ignore')) {
    const parts = markup.attributes;
    if (!(ADOPTED in host))
      readUnderLets(host, parts, () => readAttributes(host, { ...context, parts }));
    const literal = host.hasAttribute('literal');
    readContent(host, {
      ...context,
      parts: markup.content,
      shorthand: shorthandOf(words),
      literal,
    });
  }
  host.setAttribute(RENDERED, '');
  return markup;
}
