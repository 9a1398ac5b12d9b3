import { childOf, type Fields } from '../../tree/nodes.js';
import type { CellTree } from './cell-tree.js';
import { canTravel, kindOf, OBJECT } from './cells.js';
import { contentIds } from './hidden-ids.js';
import { fieldSegment, idOf, idSegment, isIdSegment } from './names.js';
import type { Node } from './node.js';
import { fillPositions } from './positions.js';

// Defaults go into a map of their own, so that they never win against what a user has written.

function fieldsOf(node: Node, fields: Fields): [child: Node, name: string][] {
  return Object.keys(fields)
    .filter((name) => name !== '__proto__' && !(name === 'id' && isIdSegment(node.segment)))
    .filter((name) => fields[name] !== undefined && canTravel(fields[name]))
    .map((name) => [node.child(fieldSegment(name)), name]);
}

function writeList(tree: CellTree, node: Node, list: unknown[]): void {
  const items = list.filter(canTravel);
  const positions = fillPositions(items.map(() => undefined));
  const segments = new Set<string>();
  const nextId = contentIds();
  items.forEach((item, to) => {
    const id = idOf(item);
    const segment = id === undefined || segments.has(idSegment(id)) ? nextId(item) : idSegment(id);
    segments.add(segment);
    writeWhole(tree, node.child(segment), item);
    tree.setPosition(node.child(segment), 'defaults', positions[to]);
  });
  tree.setCell(node, 'defaults', { kind: 'list', defaults: segments });
}

function writeWhole(tree: CellTree, node: Node, value: unknown): void {
  const kind = kindOf(value);
  if (kind === 'list') return writeList(tree, node, value as unknown[]);
  tree.setCell(node, 'defaults', kind === 'leaf' ? { kind, value } : OBJECT);
  if (kind === 'leaf') return;
  for (const [child, name] of fieldsOf(node, value as Fields)) {
    writeWhole(tree, child, childOf(value, name));
  }
}

/**
 * Writes defaults as `init` applies them: field by field, a list as a whole, and only where the
 * document has nothing. A default that `value` has not got yet is left out.
 */
export function writeDefaults(tree: CellTree, node: Node, defaults: unknown, value: unknown): void {
  if (defaults === undefined || value === undefined || Object.is(node.value, value)) return;
  const kind = kindOf(defaults);
  if (kind !== kindOf(value) || !canTravel(defaults)) return;
  if (kind !== 'object') return node.cell ? undefined : writeWhole(tree, node, defaults);
  if (!node.cell) tree.setCell(node, 'defaults', OBJECT);
  if (node.cell!.kind !== 'object') return;
  for (const [child, name] of fieldsOf(node, defaults as Fields)) {
    writeDefaults(tree, child, childOf(defaults, name), childOf(value, name));
  }
}
