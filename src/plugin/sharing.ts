import type { Sharing } from '../interop.js';
import type { Step } from '../path/segments.js';
import {
  childOf,
  isContainer,
  isFrozen,
  ownChild,
  setChild,
  stepsOf,
  type Container,
} from '../tree/nodes.js';

/** The lists and objects that a store is known to have handed out. They never change. */
const stored = new WeakSet<object>();

function note(value: unknown): void {
  if (!isContainer(value) || !isFrozen(value) || stored.has(value)) return;
  stored.add(value);
  for (const child of Object.values(value)) note(child);
}

/** A patch inside a stored node has copied that node. This puts the node itself in the copy's place. */
function restore(parent: Container, step: Step, equal: unknown): void {
  const own = ownChild(parent, step);
  // Only the nodes that a patch has gone through are unfrozen.
  if (!isContainer(own) || isFrozen(own)) return;
  if (stored.has(equal as object)) return setChild(parent, step, equal);
  for (const below of stepsOf(own)) restore(own, below, childOf(equal, below));
}

/**
 * Shares the parts of `sources`, which a store has given. They are walked when the first frozen node
 * turns up, and only where they differ from all that was walked before.
 */
export function sharingWith(sources: readonly unknown[]): Sharing {
  const unwalked = [...sources];
  return {
    restore,
    isStored(node) {
      if (!stored.has(node)) unwalked.splice(0).forEach(note);
      return stored.has(node);
    },
  };
}
