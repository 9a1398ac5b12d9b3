import { asTemplate } from '../../template/as-template.js';
import {
  addPart,
  bindLater,
  type CompileContext,
  type PageBlock,
} from '../../template/compile-context.js';
import { emptyBlock, type Bind } from '../../template/content.js';
import { labelFor } from '../../template/errors.js';
import { BLOCK, markBlock, openBlock, ROWS, templatesOf } from '../../template/markers.js';
import { featureOf } from '../../template/missing.js';
import { native, removeNode } from '../../template/native.js';
import { blockAttributeOf, conditions } from '../../template/read-blocks.js';
import { blocks } from '../../template/registry.js';

const ELSE = `template[data-else]:not([${BLOCK}])`;

function isCondition(attribute: string | undefined): boolean {
  return featureOf(`template[${attribute}]`) === 'conditions';
}

/** `first`, and the `data-else` templates that follow it. */
function chainFrom(first: Element): HTMLTemplateElement[] {
  const chain = [asTemplate(first)];
  if (!isCondition(blockAttributeOf(first))) return chain;
  for (let next; (next = chain.at(-1)!.nextElementSibling) && native(next).matches(ELSE);) {
    chain.push(asTemplate(next));
  }
  return chain;
}

/** Adds the part for the block that `templates` fill. */
function readBlock(block: PageBlock, context: CompileContext): void {
  context.blocks?.push(block);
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

export function readMarked(comment: Comment, context: CompileContext): PageBlock | undefined {
  const { morph, host } = context;
  const templates = morph ? [] : templatesOf(comment, host!);
  const block = templates.length
    ? { start: comment, end: comment.nextSibling as Comment, templates }
    : morph?.blocks?.startingAt(comment);
  if (block) readBlock(block, context);
  return block;
}

export function readTemplate(first: Element, context: CompileContext): PageBlock {
  const { morph, host, blocks } = context;
  const templates = chainFrom(first);
  const { start, end } = morph?.blocks?.reuseFor(templates) ?? openBlock(templates);
  if (host) markBlock({ start, end }, templates, host, blocks!.length);
  else templates.forEach(removeNode);
  const block = { start, end, templates };
  readBlock(block, context);
  return block;
}
