import { childOf } from '../../tree/nodes.js';

// The names of cells. docs/sync-format.md describes them, and they are a promise: change them only
// with a new LAYOUT.

/** The version of the document's layout. It is part of a document's name. */
export const LAYOUT = 1;

/** A name is a row of segments, each led by a slash. A segment's first character gives its kind. */
export const FIELD = '.';
export const STRING_ID = '$';
export const NUMBER_ID = '#';
export const HIDDEN_ID = '~';

/** These two end a name. They stand for an item's position, and for one device's sum of counts. */
export const POSITION = '@';
export const COUNT = '+';

/** Half of a surrogate pair is escaped too, as Yjs would deliver it as U+FFFD. */
const UNSAFE = /[%/\p{Surrogate}]/gu;

function escape(text: string): string {
  return text.replace(UNSAFE, (found) => `%${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function unescape(text: string): string {
  return text.replace(/%([\da-f]{4})/g, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
}

type ItemId = string | number;

function isItemId(id: unknown): id is ItemId {
  return typeof id === 'string' || Number.isFinite(id);
}

/** The id by which other devices know an item, if it has one. */
export function idOf(item: unknown): ItemId | undefined {
  const id = childOf(item, 'id');
  return isItemId(id) ? id : undefined;
}

export function fieldSegment(field: string): string {
  return FIELD + escape(field);
}

export function idSegment(id: ItemId): string {
  return typeof id === 'string' ? STRING_ID + escape(id) : NUMBER_ID + id;
}

/** The field name or the id that a segment stands for. */
export function labelOf(segment: string): ItemId {
  const text = segment.slice(1);
  return segment[0] === NUMBER_ID ? Number(text) : unescape(text);
}

export function isIdSegment(segment: string): boolean {
  return segment[0] === STRING_ID || segment[0] === NUMBER_ID;
}

/** Whether a segment ends the name of a position or of a sum, and so stands for no node. */
export function isSuffix(segment: string): boolean {
  return segment === POSITION || segment[0] === COUNT;
}

/** Whether the cell `name` is `ancestor`, or lies below it. */
export function isWithin(name: string, ancestor: string): boolean {
  return name === ancestor || name.startsWith(`${ancestor}/`);
}

/** Whether a peer's segment is spelled as we would spell it. So no value has two names. */
export function isValidSegment(segment: string): boolean {
  const label = labelOf(segment);
  if (segment[0] === FIELD) return fieldSegment(`${label}`) === segment;
  return segment[0] === HIDDEN_ID || (isItemId(label) && idSegment(label) === segment);
}
