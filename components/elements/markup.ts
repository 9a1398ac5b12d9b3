import { ADOPTED } from '../../src/interop.js';
import type { CompileContext, TemplatePart } from '../template/compile-context.js';
import { readContent } from '../template/compile.js';
import { shorthandOf } from '../template/holes.js';
import { emptyBlocks, RENDERED } from '../template/markers.js';
import { readAttributes } from '../template/read-attributes.js';
import type { Scope } from '../template/scope.js';

/**
 * The bindings of one state element. They are read once and bound each time that it comes alive,
 * so neither rendered values nor what others have inserted since are ever read.
 */
export class Markup {
  readonly restored: boolean;
  readonly #element: Element;
  readonly #attributes: TemplatePart[] = [];
  readonly #content: TemplatePart[] = [];

  constructor(element: Element) {
    this.#element = element;
    this.restored = element.hasAttribute(RENDERED);
    if (this.restored) emptyBlocks(element);
  }

  read(words: readonly string[], rows: CompileContext['rows']): void {
    const host = this.#element;
    const context = { host, words, rows, restored: this.restored };
    if (!host.hasAttribute('data-ignore')) {
      if (!(ADOPTED in host)) {
        const own = { parts: this.#attributes, shorthand: undefined, literal: false };
        readAttributes(host, { ...context, ...own });
      }
      const literal = host.hasAttribute('literal');
      const shorthand = shorthandOf(words);
      readContent(host, { ...context, parts: this.#content, shorthand, literal });
    }
    host.setAttribute(RENDERED, '');
  }

  /** The element's own attributes, where no markup around it has bound them. */
  bindAttributes(scope: Scope): void {
    for (const { node, bind } of this.#attributes) bind(node, scope);
  }

  bindContent(scope: Scope): void {
    for (const { node, bind } of this.#content) bind(node, scope);
  }
}
