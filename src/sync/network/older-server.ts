import { readVarString, readVarUint, readVarUint8Array, type Decoder } from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import {
  FIRST_GENERATION,
  Frame,
  type DeviceMessage,
  type Hello,
  type Refusal,
  type ServerMessage,
} from '../protocol.js';

/** The kinds of Hocuspocus's frames of the type `sync`, and of the type `auth`. */
const [STATE_VECTOR, STATE] = [0, 1];
const [DENIED, AUTHENTICATED] = [1, 2];

const EMPTY_VECTOR = new Uint8Array([0]);
const EMPTY_UPDATE = new Uint8Array([0, 0]);

const REFUSALS = new Map<string, Refusal>([
  ['bad-room', 'bad-room'],
  ['unavailable', 'storage'],
]);

export interface OlderServerOptions {
  readonly name: string;
  readonly version: number;
  readonly hello: Hello;
  send(frame: Uint8Array<ArrayBuffer>): void;
  onMessage(message: ServerMessage): void;
}

/**
 * Translates between the protocol and a server of the first release, which speaks plain Hocuspocus.
 * Such a server has one document for each version, and knows nothing of generations or times.
 */
export class OlderServer {
  readonly #options: OlderServerOptions;
  /** Whether the device holds the document that this server has under the name. */
  readonly #isHeld: boolean;
  /** The ids of the requests that wait for an acknowledgement, and for a state. */
  readonly #uploads: number[] = [];
  readonly #diffs: (number | undefined)[] = [];
  #vector: Uint8Array | undefined;
  #isReadOnly = false;

  constructor(options: OlderServerOptions) {
    const { held } = options.hello;
    this.#options = options;
    this.#isHeld = held?.generation === FIRST_GENERATION && held.version === options.version;
  }

  send(message: DeviceMessage): void {
    if (message.type === 'upload') {
      this.#uploads.push(message.id);
      this.#sendSync(STATE, message.data ?? EMPTY_UPDATE);
    } else if (message.type === 'diff') {
      // What the device lacked at first has come already, with the answer that gave `#vector`.
      this.#askForState(message.id, message.data || !this.#isHeld ? this.#vector : undefined);
    } else if (message.type === 'ages') {
      queueMicrotask(() => this.#options.onMessage({ type: 'ages', id: message.id, ages: [] }));
    }
  }

  receive(type: number, content: Decoder): void {
    const { hello, onMessage } = this.#options;
    if (type === Frame.syncStatus) return onMessage({ type: 'ack', id: this.#uploads.shift()! });
    if (type === Frame.sync)
      return this.#receiveSync(readVarUint(content), readVarUint8Array(content));
    const kind = type === Frame.auth ? readVarUint(content) : undefined;
    if (kind === AUTHENTICATED) {
      this.#isReadOnly = readVarString(content) === 'readonly';
      this.#askForState(undefined, this.#isHeld ? hello.data : undefined);
    } else if (kind === DENIED || type === Frame.close) {
      const reason = kind ? (REFUSALS.get(readVarString(content)) ?? 'denied') : 'moved';
      onMessage({ type: 'closed', attachment: hello.attachment, reason, message: '' });
    }
  }

  #receiveSync(kind: number, data: Uint8Array): void {
    const { hello, version, onMessage } = this.#options;
    if (kind !== STATE_VECTOR) {
      const id = kind === STATE ? this.#diffs.shift() : undefined;
      onMessage(
        id === undefined ? { type: 'update', data } : { type: 'state', id, data, revision: 0 },
      );
    } else if (!this.#vector) {
      this.#vector = data;
      onMessage({
        type: 'welcome',
        attachment: hello.attachment,
        generation: FIRST_GENERATION,
        version,
        data,
        isEmpty: this.#isHeld && !data[0],
        isReadOnly: this.#isReadOnly,
        maxPayload: Infinity,
        maxDocument: Infinity,
        held: hello.held && (this.#isHeld ? 'current' : 'unknown'),
      });
    }
  }

  #askForState(id: number | undefined, vector: Uint8Array = EMPTY_VECTOR): void {
    this.#diffs.push(id);
    this.#sendSync(STATE_VECTOR, vector);
  }

  #sendSync(kind: number, data: Uint8Array): void {
    const encoder = encoding.createEncoder();
    encoding.writeVarString(encoder, this.#options.name);
    encoding.writeVarUint(encoder, Frame.sync);
    encoding.writeVarUint(encoder, kind);
    encoding.writeVarUint8Array(encoder, data);
    this.#options.send(encoding.toUint8Array(encoder));
  }
}
