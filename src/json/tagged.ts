import type { Step } from '../path/segments.js';
import { isPlainObject, type Fields } from '../tree/nodes.js';
import { isBinary, putTogether, takeApart } from '../tree/parts.js';
import { fromBase64, toBase64 } from './base64.js';

// Tagged JSON writes a value that JSON has no form for as `{ "$type": "Date", "value": … }`.
// docs/backups.md describes it. These functions do one level, and leave the children to `below`.

/** The field that marks a tagged value. */
export const TAG = '$type';

/** The classes that are made from their JSON form, by their global names. */
export const SHAPES = /^DOM(Point|Rect|Matrix|Quad)(ReadOnly)?$/;

export type Below = (child: unknown, step: Step) => unknown;

function mapFields(fields: Fields, below: Below): [string, unknown][] {
  return Object.entries(fields).map(([name, child]) => [name, below(child, name)]);
}

/** A pair is no level of the user's value, so `below` gets its two halves. */
function mapEntries(type: string, entries: unknown[], below: Below): unknown[] {
  if (type === 'Set') return entries.map(below);
  return entries.map((pair, index) => (pair as unknown[]).map((half) => below(half, index)));
}

/** Gives `undefined` for a value that is neither plain data nor known to `takeApart`. */
export function toTagged(value: unknown, below: Below): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (Number.isFinite(value) && !Object.is(value, -0)) return value;
  if (Array.isArray(value)) return Array.from(value, below);
  if (isPlainObject(value)) {
    const fields = mapFields(value, below);
    // As pairs, so that the user's own field is not taken for a tag.
    return Object.hasOwn(value, TAG)
      ? { [TAG]: 'Object', value: fields }
      : Object.fromEntries(fields);
  }
  const parts = takeApart(value);
  if (!parts) return undefined;
  const { type, flags } = parts;
  let content = parts.value;
  if (type === 'Date') content = (value as Date).toJSON();
  else if (isBinary(type)) content = toBase64(content as Uint8Array);
  else if (Array.isArray(content)) content = mapEntries(type, content, below);
  return { [TAG]: type, flags, value: content };
}

/** The opposite of `toTagged`. It throws for a tag that it does not know. */
export function fromTagged(json: unknown, below: Below): unknown {
  if (Array.isArray(json)) return json.map(below);
  if (!isPlainObject(json)) return json;
  if (!Object.hasOwn(json, TAG)) return Object.fromEntries(mapFields(json, below));
  const type = json[TAG] as string;
  let { value } = json;
  if (Array.isArray(value)) value = mapEntries(type, value, below);
  if (type === 'Object') return Object.fromEntries(value as [string, unknown][]);
  if (type === 'Date') value ??= NaN;
  else if (isBinary(type)) value = fromBase64(value as string);
  return putTogether({ type, value, flags: json.flags as string });
}
