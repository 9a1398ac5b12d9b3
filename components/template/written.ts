import { native, parentOf } from './native.js';

/**
 * What a morph has written. Only that is new markup: any other text may be a rendered value, or
 * what a script has inserted, and must not be read.
 */
export class Written {
  /** Settling is the morph of a few attributes, which follows an insertion. */
  readonly kind: 'morph' | 'settling';
  /** The text, comments and attributes that were rewritten in place. */
  readonly #changed = new Set<Node | null>();
  /** The elements that had an attribute set or removed. */
  readonly #visited = new Set<Node>();
  /** The added and removed nodes: true for one that is new, false for one that was there before. */
  readonly #isNew = new Map<Node, boolean>();
  readonly #records = new Set<MutationRecord>();

  constructor(kind: Written['kind']) {
    this.kind = kind;
  }

  includes(record: MutationRecord): boolean {
    return this.#records.has(record);
  }

  add(record: MutationRecord): void {
    this.#records.add(record);
    const { type, target, attributeName, attributeNamespace } = record;
    if (type === 'characterData') this.#changed.add(target);
    if (attributeName) {
      const element = native(target as Element);
      this.#visited.add(target);
      this.#changed.add(element.getAttributeNodeNS(attributeNamespace, attributeName));
    }
    for (const node of record.removedNodes)
      if (!this.#isNew.has(node)) this.#isNew.set(node, false);
    for (const node of record.addedNodes) if (!this.#isNew.has(node)) this.#isNew.set(node, true);
  }

  /** Counts all of `node` as written, as the morph has made something else of it. */
  addWhole(node: Node): void {
    this.#isNew.set(node, true);
  }

  /** Whether this text, comment or attribute holds what the morph wrote, or this element is new. */
  has(node: Node): boolean {
    if (this.#changed.has(node)) return true;
    let around: Node | null = node instanceof Attr ? node.ownerElement : node;
    while (around && !this.#isNew.has(around)) around = parentOf(around);
    return !!around && this.#isNew.get(around)!;
  }

  /** Whether the morph has been at `node`, and so may have reset what bindings showed there. */
  readonly visited = (node: Node): boolean => this.#visited.has(node) || this.has(node);

  /** Whether the morph has removed or moved `node`, or something around it. */
  readonly displaced = (node: Node): boolean => {
    const parent = parentOf(node);
    return this.#isNew.get(node) === false || (!!parent && this.displaced(parent));
  };
}
