import * as Y from 'yjs';
import { CellTree } from './cell-tree.js';
import { DELETED, encodeCell, type Cell } from './cells.js';
import { POSITION } from './names.js';
import { NO_RULES, type Node } from './node.js';
import { project } from './project.js';

interface Maps {
  readonly values: Y.Map<unknown>;
  readonly defaults: Y.Map<unknown>;
}

/** The cell in `values` that shows a node's value without the help of the cells below. */
function realCellOf(node: Node): Cell | undefined {
  const { cell, parent } = node;
  if (node.textStart !== undefined || (node.counts?.size && typeof node.value === 'number')) {
    return { kind: 'leaf', value: node.value };
  }
  // A default item that its list does not name is shown only because something in it was edited.
  const list = parent?.cell;
  const isUnnamed = list?.kind === 'list' && !list.defaults?.has(node.segment);
  return isUnnamed || cell === node.guess ? cell : node.real;
}

function copy(node: Node, name: string, maps: Maps): void {
  if (!node.isShown) {
    // Devices bring their defaults again, so a deleted default keeps its mark.
    if (!node.default || (!node.real && node.default !== DELETED)) return;
    maps.values.set(name, encodeCell(DELETED));
    maps.defaults.set(name, encodeCell(DELETED));
    return;
  }
  const real = realCellOf(node);
  if (real) maps.values.set(name, encodeCell(real));
  if (node.default) maps.defaults.set(name, encodeCell(node.default));
  if (node.realPosition) maps.values.set(`${name}/${POSITION}`, node.realPosition);
  if (node.defaultPosition) maps.defaults.set(`${name}/${POSITION}`, node.defaultPosition);
  if (node.cell!.kind === 'leaf') return;
  for (const [segment, child] of node.children ?? []) copy(child, `${name}/${segment}`, maps);
}

/**
 * The first update of a generation that shows the same value as `doc`, and has none of its history.
 * Cells keep their names, so hidden ids and positions carry over, and defaults stay defaults.
 */
export function compact(doc: Y.Doc): Uint8Array {
  const tree = new CellTree(undefined, NO_RULES);
  const { root } = tree;
  tree.takeAll(doc);
  project(root);
  const next = new Y.Doc();
  const maps = { values: next.getMap('values'), defaults: next.getMap('defaults') };
  next.transact(() => copy(root, '', maps));
  return Y.encodeStateAsUpdate(next);
}
