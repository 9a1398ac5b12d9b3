import { SCOPE } from '../../interop.js';
import type { OldBlocks, PageBlock } from '../../template/compile-context.js';
import { nodesIn, placeBlock, type Block } from '../../template/content.js';
import { BLOCK, OUTPUT } from '../../template/markers.js';
import { native, parentOf, removeNode } from '../../template/native.js';
import { shownFor } from '../../template/replacements.js';
import type { Scoped } from '../../template/scope.js';
import type { Written } from '../../template/written.js';

const BLOCK_NUMBER = new RegExp(` ${BLOCK}="\\d*"`, 'g');

/** The blocks whose nodes are out of the page for the length of a morph. */
const takenOut = new WeakSet<PageBlock>();

function nodesOf({ start, end, templates }: PageBlock): Node[] {
  return [...shownFor(start), ...nodesIn(end), ...shownFor(end), ...templates];
}

export function takeOutBlocks(blocks: PageBlock[]): void {
  for (const block of blocks) {
    for (const node of nodesOf(block))
      if (node !== block.start && node !== block.end) removeNode(node);
    takenOut.add(block);
  }
}

function markupOf(templates: Element[]): string {
  return templates.map(({ outerHTML }) => outerHTML.replace(BLOCK_NUMBER, '')).join('');
}

/**
 * Sorts out the blocks of a state element after a morph. A block that the morph has passed by stays.
 * One that it has removed is given to new templates with the same markup, and so keeps its rows.
 */
export class MorphedBlocks implements OldBlocks {
  /** By their starts. */
  readonly #intact = new Map<Node, PageBlock>();
  /** By the markup of their templates. */
  readonly #spare = new Map<string, PageBlock[]>();

  constructor(host: Element, blocks: PageBlock[], written: Written) {
    for (const block of blocks) {
      const { start, end, templates } = block;
      const isLeft = (node: Node): boolean => host.contains(node) && !written.has(node);
      if (isLeft(start) && isLeft(end)) {
        this.#intact.set(start, block);
        if (takenOut.has(block)) placeBlock(block, end);
        for (const template of templates) if (!parentOf(template)) host.append(template);
        continue;
      }
      const nodes = nodesOf(block);
      // A morph makes new markup out of whatever nodes it finds, and takes our markers off those.
      const reused = nodes.filter((node) => {
        if (!(node instanceof Element)) return written.has(node);
        return host.contains(node) && !native(node).matches(`[${OUTPUT}],[${BLOCK}]`);
      });
      for (const node of nodes) if (!reused.includes(node)) removeNode(node);
      for (const node of reused) {
        delete (node as Scoped)[SCOPE];
        written.addWhole(node);
      }
      const markup = markupOf(templates);
      // A template that is named by its id may have changed too.
      if (reused.length || markup.includes('template=') || host.hasAttribute('template')) continue;
      this.#spare.set(markup, [...(this.#spare.get(markup) ?? []), block]);
    }
  }

  startingAt(start: Comment): PageBlock | undefined {
    return this.#intact.get(start);
  }

  reuseFor(templates: Element[]): Block | undefined {
    const block = this.#spare.get(markupOf(templates))?.shift();
    if (block) placeBlock(block, templates[0]!);
    return block;
  }
}
