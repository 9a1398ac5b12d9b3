import { SCOPE } from '../interop.js';
import type { Block } from './markers.js';
import { native, removeNode } from './native.js';
import { shownFor } from './replacements.js';
import { Scope, type Scoped } from './scope.js';

/** Binds one node in a scope. */
export type Bind<N = Element> = (node: N, scope: Scope) => void;

/** A compiled template. */
export interface CompiledTemplate {
  /** One node, or a fragment of several. It is cloned for each use. */
  readonly root: Node;
  readonly isFragment: boolean;
  /**
   * Whether its nodes are harder to find: a custom element can change its children as it upgrades,
   * and the fields of a form can hide its `firstChild`.
   */
  readonly needsCare?: boolean;
  /** For each binding, the child positions that lead from `root` to its node. */
  readonly parts: readonly { readonly route: readonly number[]; readonly bind: Bind<Node> }[];
}

export type { Block };

/** The condition or repeat that fills a block. It knows its nodes wherever a script has put them. */
export interface Filler {
  /** What it shows, in order. */
  contents(): readonly Content[];
  /**
   * Hears that a script has moved or removed some of its nodes. It may give a function that puts
   * them back, which is called at the start of each render until it says that it has.
   */
  disturbed(): (() => boolean) | void;
}

const FILLER = Symbol();
type Filled = Node & { [FILLER]?: Filler };

/** The filler of the block that ends at `end`. */
export function fillerOf(end: Filled): Filler | undefined {
  return end[FILLER];
}

export function setFiller(end: Filled, filler: Filler): void {
  end[FILLER] = filler;
}

/** The top nodes of all that the block which ends at `end` shows. */
export function nodesIn(end: Node): ChildNode[] {
  return (
    fillerOf(end)
      ?.contents()
      .flatMap((content) => content.nodes()) ?? []
  );
}

/** The block that the scope of a row or branch belongs to, if `node` is one of its top nodes. */
export function blockOf(node: Node): Block | undefined {
  return ((node as Scoped)[SCOPE] as Partial<Content> | undefined)?.block;
}

/** The block that ends at `end`, while it is still empty. */
export function blockAt(end: Comment): Block {
  return { start: end.previousSibling as Comment, end };
}

/** Removes all that stands between the comments, if those still enclose anything. */
export function emptyBlock({ start, end }: Block): void {
  const between: Node[] = [];
  let node: Node | null = start;
  while ((node = native(node).nextSibling) && node !== end) between.push(node);
  if (node) between.forEach(removeNode);
}

/** Puts a whole block, with all that it shows, in front of `next`, which may be its own end. */
export function placeBlock({ start, end }: Block, next: ChildNode): void {
  if (next !== end) next.before(end);
  for (const node of [...shownFor(start), ...nodesIn(end)]) end.before(node);
  end.after(...shownFor(end).filter((node) => node !== end));
}

function nodeAt(root: Node, route: readonly number[], needsCare = false): Node {
  let node = root;
  for (const position of route) {
    node = (needsCare ? native(node) : node).firstChild!;
    for (let i = 0; i < position; i++) node = (needsCare ? native(node) : node).nextSibling!;
  }
  return node;
}

/** A scope with nodes of its own, made from a template: a row, or what a condition shows. */
export class Content extends Scope {
  readonly block: Block;
  /** Its first node, as it was rendered. A script may have replaced that since. */
  first: ChildNode | undefined = undefined;
  /** All its top nodes as they were rendered, if there are several. */
  #tops: ChildNode[] | undefined;

  constructor(parent: Scope, block: Block, value?: unknown, host = parent.host) {
    super(parent, host, value);
    this.block = block;
  }

  /** Clones and binds `template`, and gives the nodes for the caller to put into the block. */
  render({ root, isFragment, needsCare, parts }: CompiledTemplate): Node {
    // A clone stays in the template's own document, where nothing upgrades.
    const copy = needsCare ? native(root).cloneNode(true) : document.importNode(root, true);
    this.alive = true;
    this.#tops = isFragment ? [...copy.childNodes] : undefined;
    this.first = this.#tops?.[0] ?? (copy as ChildNode);
    if (this.#tops) for (const node of this.#tops) (node as Scoped)[SCOPE] = this;
    else (copy as Scoped)[SCOPE] = this;
    // An upgrade or a binding may add and remove nodes, so all are found first.
    const nodes = parts.map((part) => nodeAt(copy, part.route, needsCare));
    if (needsCare) customElements.upgrade(document.adoptNode(copy));
    for (let i = 0; i < parts.length; i++) parts[i]!.bind(nodes[i]!, this);
    return copy;
  }

  /** Its top nodes, with the content of the blocks among them, and what scripts have put in their place. */
  nodes(): ChildNode[] {
    if (!this.#tops) return this.first ? shownFor(this.first) : [];
    return this.#tops.flatMap((node) => [...nodesIn(node), ...shownFor(node)]);
  }

  override dispose(): void {
    super.dispose();
    this.first = this.#tops = undefined;
  }
}
