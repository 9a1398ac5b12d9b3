import { compileTarget } from '../expression/index.js';
import { prepareConditional, STATUS_TEMPLATE, testOf } from './conditional.js';
import { emptyBlock, type Bind, type Block, type CompiledTemplate } from './content.js';
import { labelFor, templateError } from './errors.js';
import { ROWS, WRAPPED } from './markers.js';
import { addPart, type CompileContext } from './compile-context.js';
import type { ResolveList } from '../features/repeat/list-observer.js';
import { Repeat } from '../features/repeat/repeat.js';
import { placeOf, type Scope } from './scope.js';

/** Matches the templates that stand for a block. */
export const BLOCK_TEMPLATE = `template:is([data-if],[data-else],[data-repeat],[${ROWS}]),${STATUS_TEMPLATE}`;

/** In an `<svg>` the parser makes an ordinary element of `<template>`; this gives a real one. */
export function asTemplate(element: Element): HTMLTemplateElement {
  if (element instanceof HTMLTemplateElement) return element;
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
  if (first.matches(`[data-repeat],[${ROWS}]`)) return chain;
  for (let next; (next = chain.at(-1)!.nextElementSibling)?.matches('template[data-else]');) {
    chain.push(asTemplate(next!));
  }
  return chain;
}

/** The `<template>` with this id, in the same tree as the scope's element or else in the document. */
export function templateById(id: string, { host }: Scope): HTMLTemplateElement {
  const root = host.element.getRootNode() as Document;
  const found = root.getElementById?.(id) ?? document.getElementById(id);
  if (found?.localName === 'template') return asTemplate(found);
  throw templateError(`There is no <template id="${id}">. Add one, or correct the id.`);
}

/** Compiles on first use, so that a template can repeat itself. */
export function lazily(compile: () => CompiledTemplate): () => CompiledTemplate {
  let plan: CompiledTemplate | undefined;
  return () => (plan ??= compile());
}

function prepareRepeat(
  template: Element,
  label: string,
  { planOf, words }: CompileContext,
): Bind<Comment> {
  if (template.hasAttribute('data-if')) {
    throw templateError('One template cannot have data-if too. Nest two, or use data-filter.');
  }
  const option = (name: string): string | undefined =>
    template.getAttribute(`data-${name}`) ?? undefined;
  const { evaluate, path } = compileTarget(option('repeat')!.trim());
  const origin: ResolveList = (watcher) =>
    path
      ? { place: placeOf(watcher.scope, path(watcher), watcher) }
      : { value: watcher.attempt(evaluate) };
  const names = [option('as') || 'item'];
  const id = option('template');
  const own = lazily(() => planOf(template, words));
  return (end, scope) => {
    const plan = id ? lazily(() => planOf(templateById(id, scope), words)) : own;
    new Repeat(end, scope, { label, names, origin, option, plan });
  };
}

function prepareBlock(
  templates: HTMLTemplateElement[],
  label: string,
  reading: CompileContext,
): Bind<Comment> {
  const first = templates[0]!;
  if (first.hasAttribute(ROWS) && reading.rows) return reading.rows(first);
  if (first.hasAttribute('data-repeat')) return prepareRepeat(first, label, reading);
  if (first.hasAttribute('data-else')) {
    throw templateError('It follows no condition. Put it straight after a <template data-if>.');
  }
  const { planOf, words } = reading;
  const branches = templates.map((template) => ({
    test: testOf(template),
    plan: lazily(() => planOf(template, words)),
  }));
  return prepareConditional(branches, label);
}

/** Adds the site of the block that `templates` fill. */
export function readBlock(
  block: Block,
  templates: HTMLTemplateElement[],
  reading: CompileContext,
): void {
  const first = templates[0]!;
  const name = first.getAttributeNames().find((own) => /^data-(if|else|repeat)$/.test(own));
  const label = labelFor(first, name, (name && first.getAttribute(name)) ?? '');
  addPart(reading, block.end, label, () => {
    const bind = prepareBlock(templates, label, reading);
    if (!reading.host) return bind;
    // An element that comes back into the page still holds what it showed when it left.
    return (end, scope) => {
      emptyBlock(block);
      bind(end, scope);
    };
  });
}
