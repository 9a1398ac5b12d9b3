/* eslint-disable @typescript-eslint/no-explicit-any -- each branch knows its type by its tag */
import { MAX_DEPTH, StateError } from '../errors.js';
import { formatPath } from '../path/format.js';
import type { Step } from '../path/segments.js';
import { isBlob } from '../tree/leaves.js';
import { typeOf } from '../tree/nodes.js';
import { toBase64 } from './base64.js';
import { SHAPES, TAG, toTagged, type Below } from './tagged.js';

/** The tagged form of what only a browser or an error makes, or `undefined`. Blobs are not here. */
function encodeRare(value: any, below: Below): object | undefined {
  const type = typeOf(value);
  if (SHAPES.test(type)) return { [TAG]: type, value: below(value.toJSON(), 'value') };
  switch (type) {
    case 'ImageData': {
      const { width, height, colorSpace } = value;
      return { [TAG]: type, width, height, colorSpace, value: below(value.data, 'data') };
    }
    case 'Error':
    case 'DOMException': {
      const cause = 'cause' in value ? below(value.cause, 'cause') : undefined;
      return { [TAG]: type, name: value.name, stack: value.stack, cause, value: value.message };
    }
    case 'Boolean':
    case 'Number':
    case 'String':
    case 'BigInt':
      return { [TAG]: 'Boxed', value: below(value.valueOf(), 'value') };
    default:
      return undefined;
  }
}

/**
 * Gives the value of a key in a form that JSON holds without loss. It waits for the bytes of Blobs.
 * Errors call the place that the JSON is for `what`.
 */
export async function encodeValue(
  whole: unknown,
  key: string,
  what = 'JSON text',
): Promise<unknown> {
  const readings: Promise<unknown>[] = [];

  function refuse(path: Step[], problem: string, cause?: unknown): never {
    const text = formatPath(path);
    const message = `"${text}" cannot go into a ${what}: ${problem}.`;
    throw new StateError('value', message, { path: text, cause });
  }

  function encodeBlob(blob: File, path: Step[]): object {
    const { type, name, lastModified } = blob;
    const result = { [TAG]: typeOf(blob), type, name, lastModified, value: '' };
    const reading = blob.arrayBuffer().then(
      (buffer) => (result.value = toBase64(new Uint8Array(buffer))),
      (cause) => refuse(path, 'its bytes cannot be read', cause),
    );
    // Another value may be refused before anyone waits for this one.
    reading.catch(() => {});
    readings.push(reading);
    return result;
  }

  function encode(value: unknown, path: Step[]): unknown {
    if (typeof value === 'object' && value && path.length > MAX_DEPTH + 1) {
      refuse(path, `it holds a cycle or more than ${MAX_DEPTH} levels`);
    }
    const below: Below = (child, step) => encode(child, [...path, step]);
    const tagged = toTagged(value, below);
    if (tagged !== undefined) return tagged;
    if (isBlob(value)) return encodeBlob(value as File, path);
    return (
      encodeRare(value, below) ??
      refuse(path, `a ${typeOf(value)} has no form outside this browser`)
    );
  }

  const json = encode(whole, [key]);
  await Promise.all(readings);
  return json;
}
