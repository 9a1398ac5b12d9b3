import { CellTree } from '../../../src/sync/document/cell-tree.js';
import { NO_RULES } from '../../../src/sync/document/node.js';
import { project } from '../../../src/sync/document/project.js';
import type { KeyDocument } from './key-document.js';

const trees = new WeakMap<KeyDocument, CellTree>();

/**
 * The document's cells by path, whose root shows its present value. Relaying needs none of this, so it
 * is made only for a document whose value the server reads.
 */
export function viewOf(document: KeyDocument): CellTree {
  const tree = trees.get(document) ?? new CellTree(document.doc, NO_RULES);
  trees.set(document, tree);
  project(tree.root);
  return tree;
}
