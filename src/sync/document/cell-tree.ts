import type * as Y from 'yjs';
import { MAX_DEPTH } from '../../errors.js';
import { decodeCell, encodeCell, LIST, OBJECT, type Cell } from './cells.js';
import { COUNT, isIdSegment, isSuffix, isValidSegment, POSITION } from './names.js';
import { Node, type Layer, type Rules } from './node.js';
import { isPosition } from './positions.js';

const LAYERS = ['values', 'defaults'] as const;

/** The flat cells of a Yjs document, arranged by path. It checks every cell that a peer wrote. */
export class CellTree {
  readonly root: Node;
  /** How many paths have a value. */
  size = 0;
  /** How many cells this device has written that are no defaults. */
  edits = 0;
  /** The names of the cells that are ignored, each behind the name of its map. */
  readonly ignored = new Set<string>();
  readonly #maps: Record<Layer, Y.Map<unknown>> | undefined;
  /** The nodes whose own cell may be missing though there are cells below them. */
  readonly #doubtful = new Set<Node>();

  /** It follows `doc` from now on. Without one, it is only for reading, and is filled by `take`. */
  constructor(doc: Y.Doc | undefined, rules: Rules) {
    this.root = new Node(undefined, '', rules);
    this.#doubtful.add(this.root);
    if (!doc) return;
    this.#maps = { values: doc.getMap('values'), defaults: doc.getMap('defaults') };
    this.takeAll(doc);
    for (const layer of LAYERS) {
      const map = this.#maps[layer];
      map.observe(({ keysChanged }, { local }) => local || this.#read(layer, map, keysChanged));
    }
  }

  /** Reads the cells that `doc` has now. */
  takeAll(doc: Y.Doc): void {
    for (const layer of LAYERS) this.#read(layer, doc.getMap(layer), doc.getMap(layer).keys());
  }

  /** The node that a cell belongs to, if there is one. */
  find(name: string): Node | undefined {
    let node: Node | undefined = this.root;
    for (const segment of name.split('/').slice(1)) {
      if (!isSuffix(segment)) node = node?.children?.get(segment);
    }
    return node;
  }

  /** Writes a node's own cell, or with `undefined` removes it. */
  setCell(node: Node, layer: Layer, cell: Cell | undefined): void {
    this.#write(layer, node.name, cell && encodeCell(cell));
    this.#takeCell(node, layer, cell);
  }

  setPosition(node: Node, layer: Layer, position: string | undefined): void {
    this.#write(layer, `${node.name}/${POSITION}`, position);
    takePosition(node, layer, position);
  }

  setCount(node: Node, device: string, sum: number): void {
    this.#write('values', `${node.name}/${COUNT}${device}`, sum);
    takeCount(node, device, sum);
  }

  #write(layer: Layer, name: string, raw: unknown): void {
    if (raw === undefined) this.#maps![layer].delete(name);
    else this.#maps![layer].set(name, raw);
    if (layer === 'values') this.edits++;
    if (this.ignored.size) this.ignored.delete(layer + name);
  }

  #takeCell(node: Node, layer: Layer, cell: Cell | undefined): void {
    if (node.isLive) this.size--;
    node[layer === 'values' ? 'real' : 'default'] = cell;
    node.guess = undefined;
    if (node.isLive) this.size++;
    node.touch();
  }

  /**
   * A device that has never seen a container's good cell would show nothing there, and its first
   * write would delete the content for everyone. The cells below say what the container was.
   */
  #guess(node: Node): void {
    const live = node.cell ? [] : [...(node.children?.values() ?? [])].filter((c) => c.isLive);
    if (live.length) {
      const isList = !isIdSegment(node.segment) && live.some((child) => !child.isField);
      node.guess = isList ? LIST : OBJECT;
      this.size++;
      node.touch();
    }
    if (node.cell) this.#doubtful.delete(node);
  }

  #read(layer: Layer, map: Y.Map<unknown>, names: Iterable<unknown>): void {
    for (const name of names) {
      if (typeof name !== 'string') continue;
      const exists = map.has(name);
      if (!this.take(layer, name, exists, map.get(name)) && exists) this.ignored.add(layer + name);
      else if (this.ignored.size) this.ignored.delete(layer + name);
    }
    for (const node of this.#doubtful) this.#guess(node);
  }

  /** Takes one cell of a peer. A bad one gives `false` and changes nothing, so the old value stays. */
  take(layer: Layer, name: string, exists: boolean, raw: unknown): boolean {
    const [start, ...segments] = name.split('/', MAX_DEPTH + 3);
    const last = segments.at(-1) ?? '';
    const suffix = isSuffix(last) ? segments.pop() : undefined;
    if (start !== '' || segments.length > MAX_DEPTH) return false;
    let node = this.root;
    for (const segment of segments) {
      const known = node.children?.get(segment);
      // This device may have a node for `__proto__`, whose value stays here.
      if (segment === '.__proto__' || (!known && !isValidSegment(segment))) return false;
      // An item's id is in its name.
      if (segment === '.id' && isIdSegment(node.segment)) return false;
      node = known ?? node.child(segment);
    }

    if (suffix === POSITION) {
      if (exists && !isPosition(raw)) return false;
      takePosition(node, layer, raw as string | undefined);
    } else if (suffix) {
      // A sum is missing for a while if the update that replaces it has overtaken an earlier one.
      if (layer !== 'values' || (exists && !Number.isFinite(raw))) return false;
      takeCount(node, suffix.slice(1), raw as number | undefined);
    } else {
      const cell = exists ? tryToDecode(raw, segments.length + 1) : undefined;
      if ((exists && !cell) || !fits(node, cell)) {
        if (segments.length < MAX_DEPTH) this.#doubtful.add(node);
        return false;
      }
      this.#takeCell(node, layer, cell);
    }
    return true;
  }
}

function tryToDecode(raw: unknown, depth: number): Cell | undefined {
  try {
    return decodeCell(raw, depth);
  } catch {
    return undefined;
  }
}

function fits(node: Node, cell: Cell | undefined): boolean {
  // No device deletes a whole key for the others.
  if (!cell || cell.kind === 'deleted') return !!node.parent;
  if (isIdSegment(node.segment)) return cell.kind === 'object';
  const isItem = !!node.parent && !node.isField;
  return isItem || cell.kind !== 'leaf' || cell.value !== undefined;
}

function takePosition(node: Node, layer: Layer, position: string | undefined): void {
  node[layer === 'values' ? 'realPosition' : 'defaultPosition'] = position;
  node.touch();
}

function takeCount(node: Node, device: string, sum: number | undefined): void {
  if (sum === undefined) node.counts?.delete(device);
  else (node.counts ??= new Map()).set(device, sum);
  node.touch();
}
