import { bytesOf, isCollection } from './leaves.js';
import { typeOf } from './type-of.js';

// Backups, web storage and sync all write down values that JSON has no form for. What such a value
// consists of is decided here, once. Each format only spells the parts in its own way.

/** The classes that are made from their bytes, by their global names. */
const VIEWS = /^((Big)?(Int|Uint)(8|16|32|64)|Uint8Clamped|Float(16|32|64))Array$|^DataView$/;

/**
 * | type                     | value                         |
 * | ------------------------ | ----------------------------- |
 * | `Undefined`              | none                          |
 * | `Number`, `BigInt`       | its text                      |
 * | `Date`                   | its milliseconds              |
 * | `RegExp`                 | its source, beside `flags`    |
 * | `Map`, `Set`             | a list of its pairs or items  |
 * | `ArrayBuffer`, or a view | its bytes, as a `Uint8Array`  |
 */
export interface Parts {
  readonly type: string;
  readonly value?: unknown;
  readonly flags?: string;
}

/** Gives nothing for a value of any other type. */
export function takeApart(whole: unknown): Parts | undefined {
  const type = typeOf(whole);
  if (whole === undefined) return { type };
  if (typeof whole === 'number' || typeof whole === 'bigint') {
    return { type, value: Object.is(whole, -0) ? '-0' : String(whole) };
  }
  if (type === 'Date') return { type, value: +whole! };
  if (type === 'RegExp') {
    const { flags, source } = whole as RegExp;
    return { type, flags, value: source };
  }
  const value = isCollection(whole) ? [...whole] : bytesOf(whole as object);
  return value && { type, value };
}

/** The opposite of `takeApart`. It throws for an unknown type. */
export function putTogether({ type, value, flags }: Parts): unknown {
  if (type === 'Undefined') return undefined;
  if (type === 'Number') return Number(value);
  if (type === 'BigInt') return BigInt(value as string);
  if (type === 'RegExp') return new RegExp(value as string, flags);
  const Class = (globalThis as unknown as Record<string, new (content: unknown) => unknown>)[type]!;
  if (/^(Date|Map|Set)$/.test(type)) return new Class(value);
  if (!isBinary(type)) throw new TypeError('there is no such type');
  const { buffer } = new Uint8Array(value as Uint8Array);
  return type === 'ArrayBuffer' ? buffer : new Class(buffer);
}

export function isBinary(type: string): boolean {
  return type === 'ArrayBuffer' || VIEWS.test(type);
}
