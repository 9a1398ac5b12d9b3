/* eslint-disable @typescript-eslint/no-explicit-any -- a file may hold anything; each use checks */
import { MAX_DEPTH, StateError } from '../errors.js';
import { formatPath } from '../path/format.js';
import type { Step } from '../path/segments.js';
import { isPlainObject } from '../tree/nodes.js';
import { isBinary } from '../tree/parts.js';
import { fromBase64 } from './base64.js';
import { fromTagged, SHAPES, TAG } from './tagged.js';

const TIME = /^([+-]?\d{4,6}-\d\d-\d\d)[T ]([\d:.]+)(?:Z|([+-]\d\d):?(\d\d))$/;
const ERRORS = /^(Eval|Range|Reference|Syntax|Type|URI)?Error$/;

function need(condition: unknown, what: string): void {
  if (!condition) throw new TypeError(`its value must be ${what}`);
}

/** Engines guess at loose spellings, take a time with no zone as local, and roll 30 February over. */
function readTime(text: string): Date {
  const [, day = '', time, hours, minutes] = TIME.exec(text) ?? [];
  const date = new Date(`${day}T${time}${hours ? `${hours}:${minutes}` : 'Z'}`);
  const isReal = day && date.toJSON() && new Date(`${day}T00:00Z`).toJSON().startsWith(day);
  need(isReal, `a time like 2025-03-07T09:30:00Z, not "${text}"`);
  return date;
}

/** A file may have been edited by hand, so each mistake in a common type gets words of its own. */
function checkCommon(type: string, value: any): void {
  const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2;
  if (/^(Number|BigInt|RegExp)$/.test(type) || isBinary(type))
    need(typeof value === 'string', 'text');
  if (type === 'Number')
    need(/^(NaN|-?Infinity|-0)$/.test(value), 'NaN, Infinity, -Infinity or -0');
  if (type === 'BigInt') need(/^-?\d+$/.test(value), 'a whole number');
  if (type === 'Set') need(Array.isArray(value), 'a list');
  if (type === 'Map' || type === 'Object') {
    need(Array.isArray(value) && value.every(isPair), 'a list of pairs');
  }
}

function decodeTagged(tagged: any, below: (child: unknown, step: Step) => any): unknown {
  const { [TAG]: type, value, name } = tagged;
  const classes = globalThis as any;
  const text = (): string => (need(typeof value === 'string', 'text'), value);

  if (SHAPES.test(type)) {
    return classes[type][`from${SHAPES.exec(type)![1]}`](below(value, 'value'));
  }

  switch (type) {
    case 'Boxed':
      return Object(below(value, 'value'));
    case 'Date':
      return value === null ? new Date(NaN) : readTime(text());
    case 'Blob':
      return new Blob([fromBase64(text())], { type: tagged.type });
    case 'File':
      return new File([fromBase64(text())], name, tagged);
    case 'ImageData':
      return new ImageData(below(value, 'data'), tagged.width, tagged.height, tagged);
    case 'DOMException':
      return new DOMException(text(), name);
    case 'Error': {
      const options = 'cause' in tagged ? { cause: below(tagged.cause, 'cause') } : undefined;
      const error = new classes[ERRORS.test(name) ? name : 'Error'](text(), options);
      if (tagged.stack !== undefined) error.stack = tagged.stack;
      return error;
    }
    default:
      checkCommon(type, value);
      return fromTagged(tagged, below);
  }
}

/** Turns what `encodeValue` made back into the value. A mistake in it is an `import` error. */
export function decodeValue(json: unknown, key: string, what = 'JSON text'): unknown {
  return decode(json, [key], what);
}

function decode(value: any, path: Step[], holder: string): unknown {
  if (typeof value !== 'object' || !value) return value;
  if (path.length > MAX_DEPTH + 1) {
    const key = String(path[0]);
    const message = `"${key}" in the ${holder} has more than ${MAX_DEPTH} levels. Flatten the data.`;
    throw new StateError('limit', message, { path: key });
  }
  const below = (child: unknown, step: Step): unknown => decode(child, [...path, step], holder);
  if (!isPlainObject(value) || !Object.hasOwn(value, TAG)) return fromTagged(value, below);
  try {
    return decodeTagged(value, below);
  } catch (cause) {
    if (cause instanceof StateError) throw cause;
    const text = formatPath(path);
    const what = `The ${holder}'s ${JSON.stringify(value[TAG])} at "${text}"`;
    const message = `${what} cannot be read: ${(cause as Error).message}. Mend it, or export again.`;
    throw new StateError('import', message, { path: text, cause });
  }
}
