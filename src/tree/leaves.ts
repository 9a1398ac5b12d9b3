import { StateError } from '../errors.js';
import { typeOf } from './type-of.js';

// Freezing does not stop a Map, Set, Date or typed array from changing. Changed in place and
// written back, such a leaf would equal itself, and the change would never be saved.

/** The methods of a Map or Set that only read. All others are refused, also those yet to come. */
const READS =
  /^(constructor|size|get|has|keys|values|entries|forEach|union|intersection|is[A-Z].*|.*ifference)$/;

const REFUSAL = {
  value(): never {
    throw new StateError('readonly', 'A Map or Set from the store cannot change. Use update().');
  },
};

/** What the Dates in the tree were made with. They are too many to lock method by method. */
const times = new WeakMap<Date, number>();

/** The checksum of each binary leaf when it entered the tree. A copy would double the memory. */
const checksums = new WeakMap<object, number>();

/** The bytes of a buffer or of a view of one. Any other value has none. */
export function bytesOf(value: object): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  return typeOf(value) === 'ArrayBuffer' ? new Uint8Array(value as ArrayBuffer) : undefined;
}

/** For a binary leaf of the tree, this stays the same when someone edits the bytes in place. */
export function checksumOf(leaf: object): number {
  if (checksums.has(leaf)) return checksums.get(leaf)!;
  const bytes = bytesOf(leaf)!;
  let sum = 0;
  // These are the steps of the FNV-1a hash.
  for (let i = 0; i < bytes.length; i++) sum = Math.imul(sum ^ bytes[i]!, 16777619);
  return sum;
}

export function isCollection(value: unknown): value is Map<unknown, unknown> | Set<unknown> {
  return /^(Map|Set)$/.test(typeOf(value));
}

export function isBlob(value: unknown): value is Blob {
  return /^(Blob|File)$/.test(typeOf(value));
}

/** Whether a leaf is of a kind that every IndexedDB stores, and that nothing outside can spoil. */
export function isOrdinaryLeaf(leaf: object): boolean {
  const buffer = ArrayBuffer.isView(leaf) ? leaf.buffer : leaf;
  return /^(Date|RegExp|Map|Set|ArrayBuffer)$/.test(typeOf(buffer));
}

/** Becomes true when the first leaf that is not ordinary enters a tree. Most pages have none. */
export let hasUnusualLeaves = false;

/** Protects a leaf that enters the tree. Gives the values inside it, which are yet to be frozen. */
export function guardLeaf(leaf: object): Iterable<unknown> {
  if (typeOf(leaf) === 'Date') {
    times.set(Object.freeze(leaf) as Date, +leaf);
    return [];
  }
  hasUnusualLeaves ||= !isOrdinaryLeaf(leaf);
  if (!checksums.has(leaf) && bytesOf(leaf)) checksums.set(leaf, checksumOf(leaf));
  if (!isCollection(leaf)) return [];
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(leaf))) {
    if (!READS.test(name)) Object.defineProperty(leaf, name, REFUSAL);
  }
  return Object.freeze(leaf);
}

/** Copies a Date. If a caller has changed a stored Date in place, the stored one is set back. */
export function takeDate(date: Date): Date {
  const copy = new Date(date.getTime());
  if (times.has(date)) date.setTime(times.get(date)!);
  return copy;
}

/**
 * Copies a leaf into this realm. `copyInner` copies the entries of a Map or Set. The common kinds
 * do without `structuredClone`, which jsdom lacks and which may answer from another realm.
 */
export function cloneLeaf(
  leaf: object,
  copyInner: (entry: unknown, position: number) => unknown,
): object {
  const type = typeOf(leaf);
  // These cannot be edited, and a copy could not be told to be equal.
  if (isBlob(leaf) || /^(CryptoKey|FileSystem\w+Handle)$/.test(type)) return leaf;
  if (type === 'Date') return new Date(+leaf);
  if (type === 'RegExp') return new RegExp(leaf as RegExp);
  if (isCollection(leaf)) {
    // A Firefox content script can iterate over a page's collection only without its wrapper.
    const { wrappedJSObject = leaf } = leaf as { wrappedJSObject?: Iterable<unknown> };
    const entries = Array.from(wrappedJSObject, copyInner);
    return type === 'Map' ? new Map(entries as [unknown, unknown][]) : new Set(entries);
  }
  if (!isOrdinaryLeaf(leaf)) return structuredClone(leaf);
  if (!ArrayBuffer.isView(leaf)) return new Uint8Array(bytesOf(leaf)!).buffer;
  const { buffer, byteOffset, byteLength, length = byteLength } = leaf as Uint8Array;
  const View = (globalThis as unknown as Record<string, typeof DataView>)[type]!;
  return new View(new Uint8Array(bytesOf(buffer)!).buffer, byteOffset, length);
}
