import { addPart, bindLater, type CompileContext, type PageBlock } from './compile-context.js';
import { emptyBlock, type Bind } from './content.js';
import { labelFor } from './errors.js';
import type { HoleSyntax } from './holes.js';
import { BLOCK, ROWS, WRAPPED } from './markers.js';
import { catalogMarkup, featureOf } from './missing.js';
import { native } from './native.js';
import { blocks } from './registry.js';
import { Slot } from './slot.js';

const ELSE = `template[data-else]:not([${BLOCK}])`;
const KNOWN_BLOCKS = catalogMarkup(/^template\[(.+)\]$/).map(([, attribute]) => attribute!);

/** Compiles a chain of conditions. Their names are not in the table that older releases read. */
export const conditions = new Slot<
  (templates: Element[], label: string, syntax: HoleSyntax) => Bind<Comment>
>('conditions', 'A condition');

/**
 * The attribute that makes `template` a block, whether its feature is loaded or not. Of several, the
 * last in the catalog stands around the others, and a page's own stands around those.
 */
function blockAttributeOf(template: Element): string | undefined {
  const names = new Set([...KNOWN_BLOCKS, ...Object.keys(blocks.value)]);
  return [...names].findLast((name) => template.hasAttribute(name));
}

function isCondition(attribute: string | undefined): boolean {
  return featureOf(`template[${attribute}]`) === 'conditions';
}

/** Whether `element` is a template that stands for a block. */
export function isBlockTemplate(element: Element): boolean {
  return (
    native(element).localName === 'template' &&
    (element.hasAttribute(ROWS) || !!blockAttributeOf(element))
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
  if (!isCondition(blockAttributeOf(first))) return chain;
  for (let next; (next = chain.at(-1)!.nextElementSibling) && native(next).matches(ELSE);) {
    chain.push(asTemplate(next));
  }
  return chain;
}

/** Adds the part for the block that `templates` fill. */
export function readBlock(block: PageBlock, context: CompileContext): void {
  const { templates } = block;
  const first = templates[0]!;
  const attribute = blockAttributeOf(first)!;
  const name = isCondition(attribute)
    ? first.getAttributeNames().find((own) => /^data-(if|else)$/.test(own))
    : attribute;
  const label = labelFor(first, name, (name && first.getAttribute(name)) ?? '');
  const syntax = { words: context.words, delimiters: context.delimiters };

  function prepare(): Bind<Comment> {
    if (first.hasAttribute(ROWS) && context.rows) return context.rows(first);
    if (!attribute || isCondition(attribute)) return conditions.get()(templates, label, syntax);
    const find = (): Bind<Comment> | undefined => blocks.value[attribute]?.(first, label, syntax);
    return find() ?? bindLater(label, find, [attribute, featureOf(`template[${attribute}]`)!]);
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
