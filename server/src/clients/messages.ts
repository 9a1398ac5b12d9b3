import type * as decoding from 'lib0/decoding';
import * as Y from 'yjs';
import { readMessage, type DeviceMessage, type Hello } from '../../../src/sync/protocol.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import { checkNesting } from '../gate/update.js';
import { isGeneration } from '../log/generations.js';

// Checks the shape of what a device has sent. Each function throws where that is malformed.

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;

function isAgeRun(run: unknown): boolean {
  return Array.isArray(run) && run.length === 3 && run.every(Number.isFinite);
}

function check(condition: boolean, what: string): void {
  if (!condition) throw new TypeError(`It has no valid ${what}.`);
}

export function readHello(decoder: decoding.Decoder): Hello {
  const hello = readMessage<Hello>(decoder);
  const { attachment, held, data } = hello;
  check(isCount(attachment), 'attachment');
  check(held === undefined || (isGeneration(held.generation) && isCount(held.version)), 'document');
  if (data) Y.decodeStateVector(data);
  return hello;
}

export function readDeviceMessage(decoder: decoding.Decoder): DeviceMessage {
  const message = readMessage<DeviceMessage>(decoder);
  if (message.type === 'detach') return message;
  if (message.type !== 'part' && message.type !== 'presence') check(isCount(message.id), 'id');
  switch (message.type) {
    case 'presence':
      check(isPlainObject(message.state), 'state');
      checkNesting(message.state);
      return message;
    case 'upload':
      check(message.ages === undefined || message.ages.every(isAgeRun), 'ages');
      return message;
    case 'diff':
      if (message.data) Y.decodeStateVector(message.data);
      return message;
    case 'ages':
      check(typeof message.maxAge === 'number' || message.maxAge === null, 'age');
      // JSON has no infinity.
      return { ...message, maxAge: message.maxAge ?? Infinity };
    case 'part':
    case 'seed':
      check(!!message.data, 'data');
      return message;
    case 'fetch':
      return message;
    default:
      throw new TypeError('It has an unknown type.');
  }
}
