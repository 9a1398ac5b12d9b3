import { SCOPE } from '../../src/interop.js';
import { Scope, type Scoped } from './scope.js';

/** Binds one node in a scope. */
export type Bind<N = Element> = (node: N, scope: Scope) => void;

/** A compiled template. */
export interface CompiledTemplate {
  /** One node, or a fragment of several. It is cloned for each use. */
  readonly root: Node;
  readonly isFragment: boolean;
  /** For each binding, the child positions that lead from `root` to its node. */
  readonly parts: readonly { readonly route: readonly number[]; readonly bind: Bind<Node> }[];
}

/** A place in the page where content comes and goes: all that is between two comments. */
export interface Block {
  readonly start: Comment;
  readonly end: Comment;
}

/** The block that ends at `end`, while it is still empty. */
export function blockAt(end: Comment): Block {
  return { start: end.previousSibling as Comment, end };
}

export function emptyBlock({ start, end }: Block): void {
  for (let node; (node = start.nextSibling) && node !== end;) node.remove();
}

function nodeAt(root: Node, route: readonly number[]): Node {
  let node = root;
  for (const position of route) {
    node = node.firstChild!;
    for (let i = 0; i < position; i++) node = node.nextSibling!;
  }
  return node;
}

/** A scope with nodes of its own, made from a template: a row, or what a condition shows. */
export class Content extends Scope {
  readonly block: Block;
  first: ChildNode | undefined = undefined;
  last: ChildNode | undefined = undefined;

  constructor(parent: Scope, block: Block, value?: unknown) {
    super(parent, parent.host, value);
    this.block = block;
  }

  /** Clones and binds `template`, and gives the nodes for the caller to put into the block. */
  render({ root, isFragment, parts }: CompiledTemplate): Node {
    const copy = document.importNode(root, true);
    this.alive = true;
    this.first = (isFragment ? copy.firstChild : copy) as ChildNode;
    this.last = (isFragment ? copy.lastChild : copy) as ChildNode;
    if (isFragment) for (const node of this.nodes()) (node as Scoped)[SCOPE] = this;
    else (copy as Scoped)[SCOPE] = this;
    // A binding may add and remove nodes, so all are found first.
    const nodes = parts.map((part) => nodeAt(copy, part.route));
    for (let i = 0; i < parts.length; i++) parts[i]!.bind(nodes[i]!, this);
    return copy;
  }

  /** Its top nodes. */
  nodes(): ChildNode[] {
    const nodes = [];
    for (let node = this.first; node; node = node.nextSibling ?? undefined) {
      nodes.push(node);
      if (node === this.last) break;
    }
    return nodes;
  }

  override dispose(): void {
    super.dispose();
    this.first = this.last = undefined;
  }
}
