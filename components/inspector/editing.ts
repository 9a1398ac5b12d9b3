import { readJson } from '../../src/json/read.js';
import { StateError } from '../../src/errors.js';
import { isContainer } from '../../src/tree/nodes.js';

/** A collection of more values than this is edited part by part. */
const MAX_VALUES = 500;

/** Whether `value` is small, and comes back from JSON as it is. */
function fitsJson(value: unknown): boolean {
  let room = MAX_VALUES;
  const fits = (node: unknown): boolean => {
    if (room-- === 0) return false;
    if (isContainer(node)) return Object.values(node).every(fits);
    return (
      node === null ||
      typeof node === 'string' ||
      typeof node === 'boolean' ||
      Number.isFinite(node)
    );
  };
  return fits(value);
}

/** A value as the text to edit; `undefined` where it is too large, or JSON would change it. */
export function toText(value: unknown): string | undefined {
  if (value instanceof Date) return value.toJSON() ?? '';
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  return fitsJson(value) ? JSON.stringify(value) : undefined;
}

/** The value that `text` stands for, as an edit of `previous`. */
export function fromText(text: string, previous: unknown, path: string): unknown {
  if (previous instanceof Date && text !== 'null') {
    const date = new Date(text);
    if (!Number.isNaN(+date)) return date;
    const message = `"${text}" is not a date. Write it like 2025-03-07T09:30:00Z.`;
    throw new StateError('value', message, { path });
  }
  if (typeof previous === 'bigint' && /^-?\d+$/.test(text)) return BigInt(text);
  try {
    return readJson(text, { what: `The value for "${path}"`, code: 'value', path });
  } catch (error) {
    // Text may go without its quotes, unless it looks like an attempt at JSON.
    if (typeof previous === 'string' && !/^\s*["[{]/.test(text)) return text;
    throw error;
  }
}
