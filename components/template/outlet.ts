import {
  blockAt,
  emptyBlock,
  placeBlock,
  setFiller,
  type CompiledTemplate,
  type Content,
  type Filler,
} from './content.js';
import type { Block } from './markers.js';
import { native } from './native.js';
import { removeContent } from './removal.js';
import type { Scope } from './scope.js';

/** Fills a block with one content at a time, as a condition does. */
export class Outlet implements Filler {
  readonly block: Block;
  #content: Content | undefined;
  #animates = false;
  /** Whether another script has moved or removed nodes of the content. */
  #isDisturbed = false;
  /** Whether nodes that are animating out may still stand in the block. */
  #hasAnimated = false;
  readonly #scope: Scope;

  constructor(end: Comment, scope: Scope) {
    this.block = blockAt(end);
    this.#scope = scope;
    setFiller(end, this);
    scope.onDispose(() => this.#content?.dispose());
  }

  contents(): Content[] {
    return this.#content ? [this.#content] : [];
  }

  disturbed(): void {
    this.#isDisturbed = true;
  }

  /** Keeps the content, and puts back what a script has moved. */
  keep(): void {
    if (!this.#isDisturbed) return;
    this.#isDisturbed = false;
    // What a script has moved out of the state element, such as a modal, stays there.
    const isAway = (node: Node): boolean =>
      native(node).isConnected && !this.#scope.host.element.contains(node);
    if (!this.#content?.nodes().some(isAway)) placeBlock(this.block, this.block.end);
  }

  clear(): void {
    const { block } = this;
    const nodes = this.#content?.nodes() ?? [];
    this.#content?.dispose();
    this.#content = undefined;
    removeContent(block, [nodes], this.#animates);
    this.#hasAnimated ||= this.#animates;
    if (this.#isDisturbed) block.end.before(block.start);
    else if (!this.#hasAnimated) emptyBlock(block);
    this.#isDisturbed = false;
  }

  /** Call it on an empty outlet. With `animates`, the content will animate out. */
  show(content: Content, template: CompiledTemplate, animates: boolean): void {
    this.#content = content;
    this.#animates = animates;
    this.block.end.before(content.render(template));
  }
}
