import { bytesOf, checksumOf, isCollection } from './leaves.js';
import { childOf, isPlainObject, typeOf } from './nodes.js';

function equalItems(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!equal(a[i], b[i])) return false;
  return true;
}

function partsOf({ width, colorSpace, data }: ImageData): unknown[] {
  return [width, colorSpace, data];
}

function equalLeaves(a: object, b: object): boolean {
  const type = typeOf(a);
  if (type !== typeOf(b)) return false;
  if (type === 'Date') return Object.is(+a, +b);
  if (/^(RegExp|Error|DOMException)$/.test(type)) return String(a) === String(b);
  if (isCollection(a)) return equalItems([...a], [...(b as typeof a)]);
  if (/^(Boolean|Number|String|BigInt)$/.test(type)) return Object.is(a.valueOf(), b.valueOf());
  // Geometry, such as a DOMRect.
  if (type.startsWith('DOM')) return JSON.stringify(a) === JSON.stringify(b);
  if (type === 'ImageData') return equal(partsOf(a as ImageData), partsOf(b as ImageData));
  const bytes = bytesOf(a);
  if (bytes) return checksumOf(a) === checksumOf(b) && equalItems(bytes, bytesOf(b)!);
  // A Blob's content cannot be read synchronously, so it equals only itself.
  return false;
}

/** Whether two stored values hold the same data. The order of an object's fields does not count. */
export function equal(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (Array.isArray(a)) return Array.isArray(b) && equalItems(a, b);
  if (!isPlainObject(a) || !isPlainObject(b)) return equalLeaves(a, b);
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => equal(a[name], childOf(b, name)))
  );
}
