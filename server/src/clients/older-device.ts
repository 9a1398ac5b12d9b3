import { OutgoingMessage } from '@hocuspocus/server';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import * as Y from 'yjs';
import { CloseCode, FIRST_GENERATION, Frame, type Refusal } from '../../../src/sync/protocol.js';
import { Refused } from '../errors.js';
import { checkNesting, readUpdate } from '../gate/update.js';
import type { KeyDocument } from '../log/key-document.js';
import type { KeyState } from '../log/key-state.js';
import { noteOlderDevice, takeOlderDocuments } from '../log/older.js';
import type { Turn } from '../log/turn.js';
import { KeyAttachment } from './key-attachment.js';
import { takeUpload } from './writes.js';

/** The kinds of sync frame, by the numbers of y-protocols. */
const [STATE_VECTOR, STATE, UPDATE] = [0, 1, 2];

/** In bytes: the longest awareness frame. Devices use these only to keep their socket alive. */
const MAX_AWARENESS = 16 * 1024;

/** The close code of each refusal, and what the device is told before it, in words that it knows. */
const ENDINGS: Record<Refusal, readonly [code: number, told?: string | true]> = {
  denied: [CloseCode.unauthorized, 'permission-denied'],
  'bad-room': [CloseCode.unauthorized, 'bad-room'],
  outdated: [CloseCode.unauthorized, true],
  refused: [CloseCode.unauthorized, true],
  storage: [CloseCode.unavailable, 'unavailable'],
  moved: [CloseCode.unavailable],
  'too-large': [CloseCode.tooLarge],
  malformed: [CloseCode.malformed],
  gap: [CloseCode.malformed],
};

function readBytes(decoder: decoding.Decoder): Uint8Array {
  const bytes = decoding.readVarUint8Array(decoder);
  // A length that is too great gives a view of whatever lies behind the frame in its buffer.
  if (decoder.pos > decoder.arr.length) throw new RangeError('It ends early.');
  return bytes;
}

/** Throws on a state that others could not read. Says whether any state holds anything. */
function hasAwareness(states: Uint8Array): boolean {
  const decoder = decoding.createDecoder(new Uint8Array(states));
  let holdsAnything = false;
  for (let left = decoding.readVarUint(decoder); left > 0; left--) {
    // The client's id, and its clock.
    decoding.readVarUint(decoder);
    decoding.readVarUint(decoder);
    const text = decoding.readVarString(decoder);
    checkNesting(JSON.parse(text));
    holdsAnything ||= text !== '{}';
  }
  return holdsAnything;
}

/** A key of a device of the first release, which speaks plain Hocuspocus. */
export class OlderAttachment extends KeyAttachment {
  readonly isOlder = true;
  /** What has arrived before the token was accepted. */
  #early: (() => void)[] = [];
  #hasToken = false;
  /** How many times the device was asked for its whole state, and has not yet answered. */
  #openQuestions = 0;
  /** The device counts acknowledgements. These are due once its whole state has arrived. */
  #owedAcks = 0;
  /** A state that was asked for because of a gap gets no acknowledgement of its own. */
  #unwantedAcks = 0;

  start(token: string): void {
    if (this.#hasToken) return;
    this.#hasToken = true;
    this.open(token, () => {
      this.request({ writes: true }, (turn) => this.#welcome(turn));
      for (const handle of this.#early.splice(0)) if (!this.isEnded) handle();
    });
  }

  /** Takes any frame but a token. Throws where it is malformed. */
  receive(type: number, decoder: decoding.Decoder): void {
    const handle = this.#handlerOf(type, decoder);
    if (this.isAdmitted) handle();
    else this.#early.push(handle);
  }

  /** The device ends a socket on which it hears nothing, and a hidden tab is too slow to speak first. */
  beat(): void {
    if (this.document) this.send(this.#frame(Frame.awareness, Uint8Array.of(0)));
  }

  protected documentIn(state: KeyState): KeyDocument | undefined {
    // Under the old name, a later generation would double counts and bring deleted items back.
    return state.facts.generation === FIRST_GENERATION ? state.document(this.version) : undefined;
  }

  protected tell({ reason, message }: Refused): void {
    const [code, told] = ENDINGS[reason];
    const words = told === true ? `${reason}: ${message.replace(/\.$/, '')}` : told;
    if (words) this.line.send(this.#message().writePermissionDenied(words).toUint8Array());
    if (code === CloseCode.malformed || code === CloseCode.tooLarge) {
      this.context.log(`A client of ${JSON.stringify(this.name)} was disconnected. ${message}`);
    }
    this.line.close(code, message);
  }

  protected relay(data: Uint8Array): void {
    this.send(this.#message().createSyncMessage().writeUpdate(data).toUint8Array());
  }

  #message(): OutgoingMessage {
    return new OutgoingMessage(this.name);
  }

  #frame(type: number, data: Uint8Array, kind?: number): Uint8Array {
    const message = this.#message();
    encoding.writeVarUint(message.encoder, type);
    if (kind !== undefined) encoding.writeVarUint(message.encoder, kind);
    encoding.writeVarUint8Array(message.encoder, data);
    return message.toUint8Array();
  }

  #handlerOf(type: number, decoder: decoding.Decoder): () => void {
    switch (type) {
      case Frame.sync:
        return this.#syncHandler(decoding.readVarUint(decoder), readBytes(decoder));
      case Frame.awareness: {
        const states = readBytes(decoder);
        if (states.length > MAX_AWARENESS) {
          throw new Refused('too-large', `An awareness state may have ${MAX_AWARENESS} bytes.`);
        }
        const isForAll = hasAwareness(states);
        return () => this.#shareAwareness(states, isForAll);
      }
      case Frame.stateless:
        readBytes(decoder);
        return () => {};
      case Frame.queryAwareness:
        return () => {};
      default:
        throw new TypeError('It has an unknown type.');
    }
  }

  #syncHandler(kind: number, data: Uint8Array): () => void {
    if (kind === STATE_VECTOR) {
      Y.decodeStateVector(data);
      return () => this.request({ writes: false }, (turn) => this.#exchange(turn, data));
    }
    if (kind !== STATE && kind !== UPDATE) throw new TypeError('It has an unknown type.');
    const arrival = Date.now();
    return () =>
      this.request({ writes: !this.isReadOnly, bytes: data.length }, (turn) =>
        this.#take(turn, data, kind === STATE, arrival),
      );
  }

  async #welcome(turn: Turn): Promise<void> {
    await takeOlderDocuments(turn, [this.version]);
    this.document = this.documentIn(turn.state);
    if (!this.document) {
      const what = turn.state.isPurged(FIRST_GENERATION) ? 'purged' : 'upgraded or compacted';
      const remedy = 'needs a newer release of the application. Edits stay on this device';
      return this.#refuse(turn, new Refused('outdated', `the room was ${what}, and ${remedy}`));
    }
    noteOlderDevice(turn);
    turn.later(() => this.send(this.#message().writeAuthenticated(this.isReadOnly).toUint8Array()));
  }

  /** Ends the attachment behind the answers that are due. Nothing that it has sent since is applied. */
  #refuse(turn: Turn, error: Refused): void {
    this.document = undefined;
    turn.later(() => this.end(error));
  }

  #ask(turn: Turn, { doc }: KeyDocument): void {
    const question = this.#frame(Frame.sync, Y.encodeStateVector(doc), STATE_VECTOR);
    this.#openQuestions++;
    turn.later(() => this.send(question));
  }

  #exchange(turn: Turn, vector: Uint8Array): void {
    if (!this.document) return;
    // The question goes first. Once the device has the room's writes, Yjs drops those that lose to them.
    this.#ask(turn, this.document);
    const state = this.#frame(Frame.sync, Y.encodeStateAsUpdate(this.document.doc, vector), STATE);
    this.line.countAnswer(state.length);
    turn.later(() => {
      this.send(state);
      this.isFollowing = true;
    });
  }

  #acknowledge(turn: Turn, isTaken: boolean, times = 1): void {
    const frame = this.#message().writeSyncStatus(isTaken).toUint8Array();
    for (let i = 0; i < times; i++) turn.later(() => this.send(frame));
  }

  async #take(turn: Turn, data: Uint8Array, isState: boolean, arrival: number): Promise<void> {
    const { document, context } = this;
    if (!document) return;
    if (isState) this.#openQuestions = Math.max(0, this.#openQuestions - 1);
    try {
      if (this.isReadOnly) {
        const update = readUpdate(data, context.limits.maxCells);
        if (isState) this.line.countAnswer(document.size);
        const isKnown = isState && Y.snapshotContainsUpdate(Y.snapshot(document.doc), update.data);
        return this.#acknowledge(turn, isKnown);
      }
      const isRefill = isState && 'perhaps';
      const upload = {
        ...this.writing,
        data,
        timeOf: () => arrival,
        isRefill,
        sender: this,
      } as const;
      await takeUpload(context, turn, document, upload);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      if (error.reason !== 'gap' || isState) return this.#refuse(turn, error);
      // The device sends new edits at once, and those from before the connection only when it is asked.
      this.#owedAcks++;
      if (this.#openQuestions) return;
      this.#unwantedAcks++;
      return this.#ask(turn, document);
    }
    noteOlderDevice(turn);
    if (!isState) return this.#acknowledge(turn, true);
    this.#acknowledge(turn, true, 1 + this.#owedAcks - Math.min(1, this.#unwantedAcks));
    this.#owedAcks = 0;
    this.#unwantedAcks = Math.max(0, this.#unwantedAcks - 1);
  }

  #shareAwareness(states: Uint8Array, isForAll: boolean): void {
    const frame = this.#frame(Frame.awareness, states);
    this.send(frame);
    for (const other of isForAll && this.document ? this.key.followers : []) {
      const isPeer = other !== this && other instanceof OlderAttachment && other.name === this.name;
      if (isPeer && other.document) other.send(frame);
    }
  }
}
