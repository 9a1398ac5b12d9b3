import { MAX_DEPTH } from '../../errors.js';

import { freeze, isPlainObject, typeOf } from '../../tree/nodes.js';
import { isBinary, putTogether, takeApart } from '../../tree/parts.js';

// The content of cells. docs/sync-format.md describes it. A cell is a primitive that Yjs delivers
// unchanged, or else a list that starts with a tag.

export type Cell =
  | { readonly kind: 'deleted' | 'object' }
  /** A default list names the segments of its items. */
  | { readonly kind: 'list'; readonly defaults?: ReadonlySet<string> }
  /** A shared text has the string that it started from, and its changes are in the cells below. */
  | { readonly kind: 'leaf'; readonly value: unknown; readonly isText?: boolean };

export const DELETED: Cell = { kind: 'deleted' };
export const OBJECT: Cell = { kind: 'object' };
export const LIST: Cell = { kind: 'list' };

const PRIMITIVE_TAGS: unknown[] = ['undefined', 'bigint', 'text'];

export function kindOf(value: unknown): 'object' | 'list' | 'leaf' {
  return Array.isArray(value) ? 'list' : isPlainObject(value) ? 'object' : 'leaf';
}

/** Whether a value can go to other devices. A container can, though parts of it may stay behind. */
export function canTravel(value: unknown): boolean {
  return kindOf(value) !== 'leaf' || isEncodable(value);
}

function isEncodable(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return true;
  if (isPlainObject(value)) {
    return !Object.hasOwn(value, '__proto__') && Object.values(value).every(isEncodable);
  }
  const type = typeOf(value);
  if (/^(Array|Map|Set)$/.test(type)) return [...(value as unknown[])].every(isEncodable);
  return type === 'Date' || type === 'RegExp' || isBinary(type);
}

/** A whole value as Yjs can carry it. It must have passed `canTravel`. */
export function encodeValue(value: unknown): unknown {
  if (value === undefined) return ['undefined'];
  if (typeof value === 'bigint') return ['bigint', `${value}`];
  if (typeof value === 'string' && /\p{Surrogate}/u.test(value)) {
    return ['text', JSON.stringify(value)];
  }
  if (typeof value !== 'object' || value === null) return value;
  if (isPlainObject(value)) return ['fields', ...Object.entries(value).map(encodeValue)];
  if (Array.isArray(value)) return ['array', ...value.map(encodeValue)];
  const { type, value: part, flags } = takeApart(value)!;
  if (type === 'Date') return ['date', part];
  if (type === 'RegExp') return ['regexp', encodeValue(part), flags];
  if (isBinary(type)) return ['bytes', type, (part as Uint8Array).slice()];
  return [type.toLowerCase(), ...(part as unknown[]).map(encodeValue)];
}

export function encodeCell(cell: Cell): unknown {
  if (cell.kind === 'leaf' && cell.isText) return ['chars', encodeValue(cell.value)];
  if (cell.kind === 'leaf') return encodeValue(cell.value);
  return cell.kind === 'list' ? ['list', ...(cell.defaults ?? [])] : [cell.kind];
}

function check(condition: unknown): asserts condition {
  if (!condition) throw new TypeError('A cell has an unknown shape.');
}

function text(value: unknown): string {
  check(typeof value === 'string');
  return value;
}

function pair(entry: unknown): [unknown, unknown] {
  check(Array.isArray(entry) && entry.length === 2);
  return entry as [unknown, unknown];
}

function decodeValue(raw: unknown, depth: number): unknown {
  if (raw === null || ['string', 'number', 'boolean'].includes(typeof raw)) return raw;
  check(Array.isArray(raw));
  const [tag, first, second] = raw as unknown[];
  check(depth <= MAX_DEPTH || PRIMITIVE_TAGS.includes(tag));
  const inner = (): unknown[] => raw.slice(1).map((item) => decodeValue(item, depth + 1));
  switch (tag) {
    case 'undefined':
      return undefined;
    case 'bigint':
      return BigInt(text(first));
    case 'text':
      return text(JSON.parse(text(first)));
    case 'date':
      check(typeof first === 'number');
      return new Date(first);
    case 'regexp':
      return new RegExp(text(decodeValue(first, depth + 1)), text(second));
    case 'bytes':
      check(second instanceof Uint8Array && isBinary(text(first)));
      return putTogether({ type: text(first), value: second });
    case 'array':
      return inner();
    case 'set':
      return new Set(inner());
    case 'map':
      return new Map(inner().map(pair));
    default:
      check(tag === 'fields');
      return Object.fromEntries(raw.slice(1).map((entry) => decodeField(entry, depth)));
  }
}

/** A field's name and value are a list on the wire, but add no level to the value. */
function decodeField(entry: unknown, depth: number): [string, unknown] {
  const [name, value] = pair(decodeValue(entry, depth));
  check(name !== '__proto__');
  return [text(name), value];
}

/** Reads a peer's cell, which stands `depth` levels down, the key included. Throws on a bad one. */
export function decodeCell(raw: unknown, depth: number): Cell {
  const tag: unknown = Array.isArray(raw) && raw[0];
  if (tag === 'deleted') return DELETED;
  if (tag === 'chars')
    return { kind: 'leaf', value: text(decodeValue((raw as unknown[])[1], depth)), isText: true };
  if (tag === 'object' || tag === 'list') {
    check(depth <= MAX_DEPTH);
    const segments = (raw as unknown[]).slice(1).map(text);
    if (tag === 'object') return OBJECT;
    return segments.length ? { kind: 'list', defaults: new Set(segments) } : LIST;
  }
  const value = decodeValue(raw, depth);
  check(kindOf(value) === 'leaf');
  return { kind: 'leaf', value: freeze(value) };
}
