import * as Y from 'yjs';
import type { Segment } from '../../path/segments.js';
import { equal } from '../../tree/equal.js';
import { isGateClient } from '../protocol.js';
import type { CellTree } from './cell-tree.js';
import { kindOf } from './cells.js';
import { prefixOf } from './characters.js';
import type { Loss } from './differences.js';
import { COUNT, isIdSegment, labelOf, POSITION } from './names.js';
import type { Node } from './node.js';
import { isVisible } from './project.js';

// Finds this device's writes that others have replaced or hidden without having seen them. Yjs notes
// in each write which one it replaces, so this needs no word from the server. It therefore also
// works for a device that was offline when it lost, and for an acknowledgement that never arrived.

/** Tells this device's writes from those of others. */
export interface Author {
  /** The name of its sums. */
  readonly device: string;
  hasWritten(write: Y.ID): boolean;
  /** Whether the server has yet to acknowledge a write. */
  isUnsent(write: Y.ID): boolean;
}

export interface LostWrite extends Loss {
  readonly write: Y.ID;
}

/** The path from the key to a node that is shown, or whose parent is. */
export function pathOf(node: Node): Segment[] {
  const { parent, segment } = node;
  if (!parent) return [];
  if (node.isField) return [...pathOf(parent), labelOf(segment)];
  if (isIdSegment(segment)) return [...pathOf(parent), { id: labelOf(segment) }];
  const at = parent.items?.indexOf(node) ?? -1;
  return [...pathOf(parent), at < 0 ? (parent.items?.length ?? 0) : at];
}

/** The last write to a cell, which may be deleted. Yjs has no public way to it. */
export function lastWrite(cells: Y.Map<unknown>, name: string): Y.Item | undefined {
  return cells._map.get(name);
}

export function contentOf(write: Y.Item): unknown {
  return write.content.getContent().at(-1);
}

/** Watches one transaction of others' updates. */
export class LoserSearch {
  /** The gate's writes that repeat a value of this device, and so count as its own. */
  readonly repeated = new Set<Y.ID>();
  readonly #tree: CellTree;
  readonly #cells: Y.Map<unknown>;
  readonly #author: Author;
  readonly #suspects = new Map<Node, LostWrite>();

  constructor(tree: CellTree, cells: Y.Map<unknown>, author: Author) {
    this.#tree = tree;
    this.#cells = cells;
    this.#author = author;
  }

  /** Must observe the map `values`, as Yjs drops the content of a replaced write afterwards. */
  readonly observe = ({ keysChanged }: Y.YMapEvent<unknown>, transaction: Y.Transaction): void => {
    for (const name of keysChanged) {
      if (typeof name === 'string' && !name.endsWith(`/${POSITION}`))
        this.#check(name, transaction);
    }
  };

  /** Call while the nodes have their new cells, and still show their old values. */
  findHidden(node = this.#tree.root): void {
    if (!node.isShown || node.isLocal) return;
    if (!isVisible(node)) this.#suspectAll(node);
    else if (typeof node.value === 'string') this.#suspectText(node, node.textStart);
    else if (node.cell!.kind === kindOf(node.value))
      node.changed?.forEach((c) => this.findHidden(c));
    else for (const child of node.children?.values() ?? []) this.#suspectAll(child);
  }

  /** Call when the nodes show their new values. */
  losses(): LostWrite[] {
    const lost = new Set<Node>();
    for (const [node, { value }] of this.#suspects) if (!equal(value, node.value)) lost.add(node);
    const isCovered = ({ parent }: Node): boolean =>
      !!parent && (lost.has(parent) || isCovered(parent));
    return [...lost].filter((node) => !isCovered(node)).map((node) => this.#suspects.get(node)!);
  }

  #check(name: string, { beforeState, deleteSet }: Y.Transaction): void {
    const arrived: Y.Item[] = [];
    let old = lastWrite(this.#cells, name) ?? null;
    for (; old && old.id.clock >= (beforeState.get(old.id.client) ?? 0); old = old.left) {
      arrived.push(old);
    }
    const [current] = arrived;
    if (!old || !current || !Y.isDeleted(deleteSet, old.id)) return;
    if (!this.#author.hasWritten(old.id)) return;
    const { id } = old;
    const hasSeen = (next: Y.Item): boolean =>
      Y.compareIDs(next.origin, id) && !isGateClient(next.id.client);
    if (arrived.some(hasSeen)) return;
    if (!current.deleted && equal(contentOf(old), contentOf(current))) {
      if (isGateClient(current.id.client)) this.repeated.add(current.id);
      return;
    }
    const node = this.#tree.find(name);
    if (node && (node.parent?.isShown ?? true)) this.#suspect(node, id);
  }

  /** Whoever deletes a container also removes the cells in it that they have seen. */
  #suspectAll(node: Node): void {
    if (!node.isShown) return;
    const [own, sum] = [node.name, `${node.name}/${COUNT}${this.#author.device}`].map((name) =>
      lastWrite(this.#cells, name),
    );
    const isOwn = ({ id }: Y.Item): boolean => this.#author.hasWritten(id) || this.repeated.has(id);
    if (own && !own.deleted && node.isLive && isOwn(own)) {
      this.#suspect(node, own.id);
    } else if (sum && this.#author.isUnsent(sum.id)) {
      // Sums are never removed, so only one that is still on its way is known to be unseen.
      this.#suspect(node, sum.id);
    } else if (typeof node.value === 'string') {
      this.#suspectText(node, undefined);
    } else {
      for (const child of node.children?.values() ?? []) this.#suspectAll(child);
    }
  }

  /** This device's characters are lost unless their text goes on, and still starts from `start`. */
  #suspectText(node: Node, start: string | undefined): void {
    if (start !== undefined && !node.isStale) return;
    const prefix = start === undefined ? undefined : prefixOf(start);
    for (const [segment, child] of node.children ?? []) {
      if (!child.isShown || (prefix && segment.startsWith(prefix))) continue;
      const write = lastWrite(this.#cells, child.name);
      if (write && !write.deleted && this.#author.hasWritten(write.id))
        this.#suspect(node, write.id);
    }
  }

  #suspect(node: Node, write: Y.ID): void {
    if (typeof node.parent?.value === 'string') return this.#suspect(node.parent, write);
    this.#suspects.set(node, { cell: node.name, path: pathOf(node), value: node.value, write });
  }
}
