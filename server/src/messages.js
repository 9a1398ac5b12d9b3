/** @import { beforeHandleMessagePayload, Extension } from '@hocuspocus/server' */
/** @import { Saving } from './saving.js' */
import { IncomingMessage, MessageType } from '@hocuspocus/server';
import * as Y from 'yjs';
import { CLOSE } from './errors.js';

/** The kinds of sync message, by the numbers of y-protocols. */
const [STATE_VECTOR, STATE, UPDATE] = [0, 1, 2];

/** The other messages that a client may send. It may not have the server broadcast for it. */
const HARMLESS = [
  MessageType.Awareness,
  MessageType.QueryAwareness,
  MessageType.Auth,
  MessageType.Stateless,
  MessageType.CLOSE,
];

/**
 * The update in a message, if it has one. Throws where the message is malformed.
 *
 * @param {Uint8Array} data
 * @returns {Uint8Array | undefined}
 */
function updateIn(data) {
  const message = new IncomingMessage(data);
  message.readVarString();
  const type = message.readVarUint();
  if (HARMLESS.includes(type)) return undefined;
  if (type !== MessageType.Sync) throw new TypeError('Unknown message.');
  const kind = message.readVarUint();
  const content = message.readVarUint8Array();
  // A length that is too great gives a view of whatever lies behind the message in its buffer.
  if (content.byteOffset + content.length > data.byteOffset + data.length) {
    throw new RangeError('The message ends early.');
  }
  if (kind === STATE_VECTOR) return void Y.decodeStateVector(content);
  if (kind !== STATE && kind !== UPDATE) throw new TypeError('Unknown sync message.');
  Y.decodeUpdate(content);
  return content;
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
    let update;
    try {
      update = updateIn(data);
    } catch {
      refuse(CLOSE.malformed);
      throw Object.assign(new Error(), { stack: CLOSE.malformed[1] });
    }
    const size = this.#saving.documents.get(document)?.size ?? 0;
    if (!update || connection.readOnly || size + update.length <= this.#maxDocument) return;
    // A full document can still be read, as a client with nothing new sends no new items.
    if (Y.decodeUpdate(update).structs.length) refuse(CLOSE.tooLarge);
  }
}
