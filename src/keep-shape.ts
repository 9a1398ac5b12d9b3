const SPECIMEN = Symbol();

/**
 * Keeps an unused instance alive for as long as its class. When the last instance of a class is
 * collected, V8 forgets its shape and throws away all code that it has optimized for that shape.
 * Without this, filling a list that was emptied takes over half as long again.
 */
export function keepShape(specimen: object): void {
  Object.defineProperty(specimen.constructor, SPECIMEN, { value: specimen });
}

/** Stands for an argument of a specimen, which is never used. */
export const UNUSED = undefined as never;
