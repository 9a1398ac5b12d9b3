import { BOUND_VALUE } from '../../interop.js';
import { hooks } from '../registry.js';
import { Slot } from '../slot.js';

/** Keeps the type of a bound `value`, so that an option, radio or checkbox can store it. */
export function rememberValue(
  element: Element & { [BOUND_VALUE]?: unknown },
  value: unknown,
): void {
  element[BOUND_VALUE] = value;
  hooks.value.valueBound?.(element);
}

/**
 * Gives the address at which the attribute `name` can show a stored Blob. Call it with any other
 * value too, as that ends the address of the Blob before it.
 */
export const blobAddresses = new Slot<(element: Element, name: string, value: unknown) => unknown>(
  'blobs',
  'A Blob as an address',
);

/** `value`, or its address if it is a Blob that `name` is to show. */
export function withBlobAddress(element: Element, name: string, value: unknown): unknown {
  if (name !== 'src' && name !== 'href' && name !== 'poster') return value;
  const convert = value instanceof Blob ? blobAddresses.get() : blobAddresses.value;
  return convert ? convert(element, name, value) : value;
}
