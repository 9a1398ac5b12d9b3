import { StateError, type BlockContext } from '../../plugin.js';
import { fillsOf, withSlotBlocks } from './slots.js';

/** How often a template may stand inside itself. */
const MAX_DEPTH = 300;
/** How many such includes one render may add. With two a level, no depth would ever be reached. */
const MAX_AT_ONCE = 10_000;

const ALIAS = 'data-with-';
const OWN_TEMPLATE = 'data-sk-own';
/** No expression can spell this name. */
const ENCLOSING = 'enclosing include';

/** An include, as its slots and the includes inside it see it. */
interface Include {
  readonly context: BlockContext;
  readonly fills: Map<string, HTMLTemplateElement>;
  /** How often each template stands around its content. */
  readonly depths: Map<string, number>;
}

/** What is the same wherever one piece of markup includes a template, as in the rows of a list. */
interface Prepared {
  readonly template: HTMLTemplateElement;
  readonly fills: Include['fills'];
  readonly aliases: Record<string, string>;
}

const prepared = new WeakMap<Element, Prepared>();
/** The includes that have been shown, by the end of their blocks. */
const shown = new WeakSet<Node>();
let addedInRender = 0;

function prepare({ element, host, source: id }: BlockContext): Prepared {
  const found =
    (host.getRootNode() as Document).getElementById?.(id) ?? document.getElementById(id);
  if (!(found instanceof HTMLTemplateElement)) {
    throw new StateError(
      'template',
      `There is no <template id="${id}">. Add one, or correct the id.`,
    );
  }
  const aliases: Prepared['aliases'] = {};
  for (const { name, value } of element.attributes) {
    if (!name.startsWith(ALIAS)) continue;
    aliases[
      name.slice(ALIAS.length).replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())
    ] = value;
  }
  return { template: withSlotBlocks(found), fills: fillsOf(element), aliases };
}

function checkRecursion(context: BlockContext, depth: number): void {
  if (!depth || shown.has(context.end)) return;
  if (!addedInRender++) queueMicrotask(() => (addedInRender = 0));
  if (depth < MAX_DEPTH && addedInRender <= MAX_AT_ONCE) return;
  const remedy = 'Give the include a data-if that turns false at some level.';
  throw new StateError(
    'template',
    `The template "${context.source}" includes itself with no end. ${remedy}`,
  );
}

/** `<template data-template="id">`. */
export function include(context: BlockContext): void {
  const { element, source: id } = context;
  if (!prepared.has(element)) prepared.set(element, prepare(context));
  const { template, fills, aliases } = prepared.get(element)!;
  const depths = new Map(context.inherited<Include>(ENCLOSING)?.depths);
  const depth = depths.get(id) ?? 0;
  checkRecursion(context, depth);
  shown.add(context.end);
  const own: Include = { context, fills, depths: depths.set(id, depth + 1) };
  context.show({ template, aliases, values: { [ENCLOSING]: own } });
}

/** A `<slot>` of an included template. With nothing to fill it, it shows its own content. */
export function slot(context: BlockContext): void {
  const enclosing = context.inherited<Include>(ENCLOSING);
  const template = enclosing?.fills.get(context.source);
  context.show(template && { template, namesFrom: enclosing!.context });
}

/** Turns the children of a `<state-object template="id">` into an include of that template. */
export function includeOwnTemplate(host: HTMLElement): void {
  const id = host.localName === 'state-object' && host.getAttribute('template');
  if (!id || host.querySelector(`:scope > [${OWN_TEMPLATE}]`)) return;
  const block = document.createElement('template');
  block.setAttribute(OWN_TEMPLATE, '');
  block.setAttribute('data-template', id);
  for (const { name, value } of host.attributes)
    if (name.startsWith(ALIAS)) block.setAttribute(name, value);
  // The defaults and the status templates belong to the element itself.
  const staying = new Set<Node>(
    host.querySelectorAll(
      ':scope > script, :scope > template:is([data-loading],[data-error],[data-empty])',
    ),
  );
  block.content.append(...[...host.childNodes].filter((node) => !staying.has(node)));
  host.append(block);
}
