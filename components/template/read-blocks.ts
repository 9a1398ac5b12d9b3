import { addPart, bindLater, type CompileContext } from './compile-context.js';
import { prepareConditional, STATUS_TEMPLATE, type CompileLazily } from './conditional.js';
import { emptyBlock, type Bind, type Block } from './content.js';
import { labelFor } from './errors.js';
import { readLets, withLets } from './let.js';
import { BLOCK, ROWS, WRAPPED } from './markers.js';
import { native } from './native.js';
import { blocks } from './registry.js';

const ELSE = `template[data-else]:not([${BLOCK}])`;
const CORE_BLOCKS = `[data-if],[data-else],[${ROWS}],${STATUS_TEMPLATE}`;

/** The attribute that makes `template` the block of a feature, loaded or not. */
function featureBlockOf(template: Element): string | undefined {
  return ['data-repeat', ...Object.keys(blocks.value)].find((name) => template.hasAttribute(name));
}

/** Whether `element` is a template that stands for a block. */
export function isBlockTemplate(element: Element): boolean {
  return (
    native(element).localName === 'template' &&
    (element.matches(CORE_BLOCKS) || !!featureBlockOf(element))
  );
}

/**
 * Gives a template that has its markup in `content`. In an `<svg>` the parser makes an ordinary
 * element of `<template>`, and JSX appends the children to the template itself.
 */
export function asTemplate(element: Element): HTMLTemplateElement {
  if (element instanceof HTMLTemplateElement) {
    element.content.append(...element.childNodes);
    return element;
  }
  const template = document.createElement('template');
  for (const { name, value } of element.attributes) template.setAttribute(name, value);
  let parent: ParentNode = template.content;
  if (!element.hasAttribute(WRAPPED)) {
    // Without the wrapper, the content would come back from `outerHTML` as HTML elements.
    const name = element instanceof SVGElement ? 'svg' : 'math';
    parent = parent.appendChild(document.createElementNS(element.namespaceURI, name));
    template.setAttribute(WRAPPED, '');
  }
  parent.append(...element.childNodes);
  element.replaceWith(template);
  return template;
}

/** `first`, and the `data-else` templates that follow it. */
export function chainFrom(first: Element): HTMLTemplateElement[] {
  const chain = [asTemplate(first)];
  if (featureBlockOf(first) || first.hasAttribute(ROWS)) return chain;
  for (let next; (next = chain.at(-1)!.nextElementSibling) && native(next).matches(ELSE);) {
    chain.push(asTemplate(next));
  }
  return chain;
}

/** Adds the part for the block that `templates` fill. */
export function readBlock(
  block: Block,
  templates: HTMLTemplateElement[],
  context: CompileContext,
  compile: CompileLazily,
): void {
  const first = templates[0]!;
  const feature = featureBlockOf(first);
  const name = first
    .getAttributeNames()
    .find((own) => own === feature || /^data-(if|else)$/.test(own));
  const label = labelFor(first, name, (name && first.getAttribute(name)) ?? '');

  const syntax = { words: context.words, delimiters: context.delimiters };

  function prepare(): Bind<Comment> {
    if (first.hasAttribute(ROWS) && context.rows) return context.rows(first);
    if (!feature) {
      const lets = templates.flatMap(readLets);
      const bind = prepareConditional(templates, label, compile);
      return (end, scope) => bind(end, withLets(scope, lets));
    }
    const find = (): Bind<Comment> | undefined => blocks.value[feature]?.(first, label, syntax);
    return find() ?? bindLater(label, find, feature);
  }

  addPart(context, block.end, label, () => {
    const bind = prepare();
    if (!context.host) return bind;
    // An element that comes back into the page still holds what it showed when it left.
    return (end, scope) => {
      emptyBlock(block);
      if (end.previousSibling !== block.start) end.before(block.start);
      bind(end, scope);
    };
  });
}
