/** @import { beforeHandleMessagePayload, Document, Extension } from '@hocuspocus/server' */
/** @import { Saving } from './saving.js' */
/** @import { Update } from './updates.js' */
import { IncomingMessage, MessageType } from '@hocuspocus/server';
import * as Y from 'yjs';
import { CLOSE } from './errors.js';
import { checkNesting, growthOf, readUpdate } from './updates.js';

/** The kinds of sync message, by the numbers of y-protocols. */
const [STATE_VECTOR, STATE, UPDATE] = [0, 1, 2];

/**
 * @param {IncomingMessage} message
 * @returns {Uint8Array}
 */
function readBytes(message) {
  const bytes = message.readVarUint8Array();
  // A length that is too great gives a view of whatever lies behind the message in its buffer.
  if (message.decoder.pos > message.decoder.arr.length) {
    throw new RangeError('The message ends early.');
  }
  return bytes;
}

/**
 * A state that cannot be encoded again would keep every other client from joining.
 *
 * @param {IncomingMessage} states
 * @returns {void}
 */
function checkAwareness(states) {
  for (let left = states.readVarUint(); left > 0; left--) {
    // The client's id, and its clock.
    states.readVarUint();
    states.readVarUint();
    checkNesting(JSON.parse(states.readVarString()));
  }
  if (states.decoder.pos > states.decoder.arr.length) throw new RangeError('A state ends early.');
}

/**
 * The update in a message, if it has one. Throws where the message is malformed.
 *
 * @param {Uint8Array} data
 * @returns {(Update & { bytes: Uint8Array }) | void}
 */
function updateIn(data) {
  const message = new IncomingMessage(data);
  message.readVarString();
  switch (message.readVarUint()) {
    case MessageType.Sync: {
      const kind = message.readVarUint();
      const bytes = readBytes(message);
      if (kind === STATE_VECTOR) return void Y.decodeStateVector(bytes);
      if (kind !== STATE && kind !== UPDATE) throw new TypeError('Unknown sync message.');
      return { ...readUpdate(bytes), bytes };
    }
    case MessageType.Awareness:
      return checkAwareness(new IncomingMessage(readBytes(message)));
    case MessageType.Auth:
      message.readVarUint();
      return void readBytes(message);
    case MessageType.Stateless:
      return void readBytes(message);
    case MessageType.QueryAwareness:
    case MessageType.CLOSE:
      return;
    default:
      // Nor may a client have the server broadcast for it.
      throw new TypeError('Unknown message.');
  }
}

/**
 * Checks each message before Hocuspocus handles it. That would apply the readable part of a broken
 * update, and acknowledge the whole.
 *
 * @implements {Extension}
 */
export class MessageCheck {
  #saving;
  #maxDocument;
  #log;

  /**
   * @param {Saving} saving
   * @param {number} maxDocument
   * @param {(message: string) => void} log
   */
  constructor(saving, maxDocument, log) {
    this.#saving = saving;
    this.#maxDocument = maxDocument;
    this.#log = log;
  }

  /**
   * @param {beforeHandleMessagePayload} payload
   * @returns {Promise<void>}
   */
  async beforeHandleMessage({ update: data, document, connection }) {
    /** @type {(close: readonly [number, string]) => void} */
    const refuse = ([code, reason]) => {
      this.#log(`A client of ${JSON.stringify(document.name)} was disconnected. ${reason}`);
      // The messages that it has sent since must not be applied either.
      connection.readOnly = true;
      connection.webSocket.close(code, reason);
    };
    try {
      const update = updateIn(data);
      if (!update || connection.readOnly) return;
      if (!this.#fits(document, update)) return refuse(CLOSE.tooLarge);
      // Hocuspocus checks all messages that arrive together before it applies the first, and hides
      // a failure to apply one. So that is done here, and it is left with the acknowledgement.
      Y.applyUpdate(document, update.bytes, connection);
    } catch {
      refuse(CLOSE.malformed);
      throw Object.assign(new Error(), { stack: CLOSE.malformed[1] });
    }
  }

  /**
   * @param {Document} document
   * @param {Update & { bytes: Uint8Array }} update
   * @returns {boolean}
   */
  #fits(document, update) {
    const saved = this.#saving.documents.get(document);
    if (!saved) return true;
    // What waits for an earlier update is kept too, but is not yet part of the size.
    const { pendingStructs, pendingDs } = document.store;
    const waiting = (pendingStructs?.update.length ?? 0) + (pendingDs?.length ?? 0);
    /** @type {(bytes: number) => boolean} */
    const hasRoomFor = (bytes) => saved.size + waiting + bytes <= this.#maxDocument;
    if (hasRoomFor(update.bytes.length)) return true;
    // A full document can still be read, and its values can be replaced or deleted.
    const growth = growthOf(document, update);
    return growth <= 0 || hasRoomFor(growth) || saved.measure() + growth <= this.#maxDocument;
  }
}
