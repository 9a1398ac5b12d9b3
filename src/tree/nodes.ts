import type { Step } from '../path/segments.js';
import { guardLeaf } from './leaves.js';
import { typeOf } from './type-of.js';

export { typeOf };

/** A list's empty positions are stored as `undefined` items, which is only harmless for a few. */
export const MAX_HOLES = 10_000;

export type Fields = Record<string, unknown>;

/** A value that paths can lead into. Everything else is a leaf. */
export type Container = Fields | unknown[];

export function isPlainObject(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  if (value.constructor === Object) return true; // Much quicker, and nearly always enough.
  // Each realm has an `Object.prototype` of its own, and that has no prototype in turn.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || (!Object.getPrototypeOf(prototype) && typeOf(value) === 'Object');
}

export function isContainer(value: unknown): value is Container {
  return Array.isArray(value) || isPlainObject(value);
}

/** An own field or item of `value`, or the length of a list. */
export function childOf(value: unknown, step: Step): unknown {
  return isContainer(value) ? ownChild(value, step) : undefined;
}

/** `childOf`, for what is known to be a container. */
export function ownChild(container: Container, step: Step): unknown {
  if (typeof step === 'number' && Array.isArray(container)) return container[step];
  return Object.hasOwn(container, step) ? (container as Fields)[step] : undefined;
}

/** Sets an own field. Plain assignment to `__proto__` would change the prototype instead. */
export function setChild(container: Container, step: Step, value: unknown): void {
  if (step === '__proto__') {
    const field = { value, writable: true, enumerable: true, configurable: true };
    Object.defineProperty(container, step, field);
  } else {
    (container as Fields)[step] = value;
  }
}

/** The positions of a list, or the field names of an object. */
export function stepsOf(value: unknown): Step[] {
  if (Array.isArray(value)) return [...value.keys()];
  return isPlainObject(value) ? Object.keys(value) : [];
}

/** Replaces `Object.isFrozen`, which visits every field of a large object. */
export function isFrozen(container: Container): boolean {
  return !Object.isExtensible(container);
}

/**
 * Freezes a value that is about to be shared. All below a frozen node is frozen too, so this only
 * visits the nodes that were written since the value was last shared.
 */
export function freeze<T>(value: T): T {
  if (typeof value !== 'object' || !Object.isExtensible(value)) return value;
  if (Array.isArray(value)) {
    for (const item of value) freeze(item);
  } else if (isPlainObject(value)) {
    for (const name in value) freeze(value[name]);
  } else {
    for (const inner of guardLeaf(value!)) freeze(inner);
    return value;
  }
  return Object.freeze(value);
}
