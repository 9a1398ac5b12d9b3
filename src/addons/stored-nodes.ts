import { isPlainObject } from '../plugin.js';

/** The lists and objects that a store is known to have handed out. They never change. */
const stored = new WeakSet<object>();

function note(value: unknown): void {
  if (!(Array.isArray(value) || isPlainObject(value)) || stored.has(value)) return;
  stored.add(value);
  for (const child of Object.values(value)) note(child);
}

/**
 * Tells whether a node is part of one of `values`, which a store has given. They are walked at the
 * first question, and only where they differ from all that was walked before.
 */
export function storedAmong(values: unknown[]): (node: object) => boolean {
  return (node) => {
    if (!stored.has(node)) values.splice(0).forEach(note);
    return stored.has(node);
  };
}
