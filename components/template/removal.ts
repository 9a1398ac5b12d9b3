import { keepFocusNear } from './keep-focus-near.js';
import type { Block } from './markers.js';
import { removeNode } from './native.js';
import { Slot } from './slot.js';

/** Takes away the nodes of each row or branch when their animations have ended. */
export const leaving = /* @__PURE__ */ new Slot<(groups: ChildNode[][]) => void>(
  'animate',
  'animate',
);

/** Removes rows or a branch from `block`. Each group holds the top nodes of one of them. */
export function removeContent(block: Block, groups: ChildNode[][], animates: boolean): void {
  keepFocusNear(block, groups);
  if (animates) leaving.get()(groups);
  else for (const nodes of groups) nodes.forEach(removeNode);
}
