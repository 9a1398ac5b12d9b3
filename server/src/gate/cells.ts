import { CellTree } from '../../../src/sync/document/cell-tree.js';
import { NO_RULES, type Layer } from '../../../src/sync/document/node.js';
import { revert, type CellChange, type Content } from './changes.js';

/** A tree that belongs to no document, and holds only the cells that it is given. */
export function scratchTree(): CellTree {
  return new CellTree(undefined, NO_RULES);
}

/** Whether a device would take this content for the cell. */
function isGood(layer: Layer, name: string, content: Content | undefined): boolean {
  return scratchTree().take(layer, name, !!content, content?.raw);
}

/**
 * Takes back cells that devices would ignore. Such a cell hides a good one from every device that
 * joins later. One that replaces nothing does no harm, and goes only with `isStrict`.
 */
export function revertBadCells(changes: readonly CellChange[], isStrict: boolean): void {
  for (const change of changes) {
    const { layer, name, before, after } = change;
    const isRoot = name === '';
    if (!isRoot && (!after || (!before && !isStrict))) continue;
    if (isGood(layer, name, after)) continue;
    if (isRoot || isStrict || isGood(layer, name, before)) revert(change);
  }
}
