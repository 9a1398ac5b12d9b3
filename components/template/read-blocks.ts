import { addPart, type CompileContext, type OldBlocks, type PageBlock } from './compile-context.js';
import type { Bind } from './content.js';
import { labelFor } from './errors.js';
import type { HoleSyntax } from './holes.js';
import { ROWS } from './markers.js';
import { catalogMarkup, featureOf, missingFeature } from './missing.js';
import { native } from './native.js';
import { blocks } from './registry.js';
import { Slot } from './slot.js';
import type { Written } from './written.js';

const KNOWN_BLOCKS = catalogMarkup(/^template\[(.+)\]$/).map(([, attribute]) => attribute!);

/** Compiles a chain of conditions. Their names are not in the table that older releases read. */
export const conditions = new Slot<
  (templates: Element[], label: string, syntax: HoleSyntax) => Bind<Comment>
>('conditions', 'A condition');

/**
 * The attribute that makes `template` a block, whether its feature is loaded or not. Of several, the
 * last in the catalog stands around the others, and a page's own stands around those.
 */
export function blockAttributeOf(template: Element): string | undefined {
  const names = new Set([...KNOWN_BLOCKS, ...Object.keys(blocks.value)]);
  return [...names].findLast((name) => template.hasAttribute(name));
}

/** Whether `element` is a template that stands for a block. */
export function isBlockTemplate(element: Element): boolean {
  return (
    native(element).localName === 'template' &&
    (element.hasAttribute(ROWS) || !!blockAttributeOf(element))
  );
}

/** Reads the blocks of all kinds. The features that have a block bring it. */
export const blockReader = new Slot<{
  /** Makes a block of `first` and the templates that belong to it, and adds its part. */
  readTemplate(first: Element, context: CompileContext): PageBlock;
  /** Adds the part of the block that `comment` starts in markup that was rendered before, if it starts one. */
  readMarked(comment: Comment, context: CompileContext): PageBlock | undefined;
  /** Takes the rows and templates out of the way of a morph, which would make other things of them. */
  takeOut(blocks: PageBlock[]): void;
  afterMorph(host: Element, blocks: PageBlock[], written: Written): OldBlocks;
}>('blocks', 'A block');

/** Reports a block in a build that has no feature for any block. */
export function addMissingBlock(template: Element, context: CompileContext): void {
  const attribute = blockAttributeOf(template) ?? 'data-repeat';
  addPart(
    context,
    template,
    labelFor(template, attribute, template.getAttribute(attribute) ?? ''),
    () => {
      throw missingFeature(attribute, featureOf(`template[${attribute}]`) ?? 'plugins');
    },
  );
}
