import type { Duplex } from 'node:stream';
import * as decoding from 'lib0/decoding';
import type { WebSocket } from 'ws';
import {
  CloseCode,
  encodeMessage,
  Frame,
  openFrame,
  PROTOCOL,
} from '../../../src/sync/protocol.js';
import { messageOf, Refused } from '../errors.js';
import { isPresenceName } from '../names.js';
import type { Attachment, ClientContext } from './attachment.js';
import { DeviceAttachment } from './device.js';
import { Line } from './line.js';
import { readDeviceMessage, readHello } from './messages.js';
import { OlderAttachment } from './older-device.js';
import { PresenceAttachment } from './presence.js';

/** In milliseconds: a socket that has had no token accepted by then is closed. */
const ADMISSION_TIMEOUT = 30_000;

/** Until a token is accepted, its frames are kept in memory. This bounds their number. */
const MAX_EARLY_FRAMES = 1000;

/** More than a frame that detaches takes, whatever characters its name has. */
const MAX_DETACH_BYTES = 4096;

const HEARTBEAT = encodeMessage('', { type: 'heartbeat' });

/** One socket's frames, and the keys that it has attached. */
export class Client {
  readonly line: Line;
  readonly #context: ClientContext;
  readonly #attachments = new Map<string, Attachment>();
  /** What has been sent for each attachment whose token is not accepted yet. */
  readonly #early = new Map<Attachment, { bytes: number; frames: number }>();
  #parts: Uint8Array[] = [];
  #partBytes = 0;
  #hasSaidHello = false;
  #wasAdmitted = false;

  constructor(context: ClientContext, socket: WebSocket, stream: Duplex, onEnd: () => void) {
    this.#context = context;
    const admission = setTimeout(() => {
      if (this.#wasAdmitted || [...this.#attachments.values()].some((one) => one.isAdmitted))
        return;
      this.line.close(CloseCode.unauthorized, 'Connect again with a valid token.');
    }, ADMISSION_TIMEOUT).unref();
    this.line = new Line(socket, stream, context.limits, {
      onBeat: () => this.#beat(),
      onEnd: () => {
        clearTimeout(admission);
        for (const attachment of this.#attachments.values()) attachment.end();
        onEnd();
      },
    });
    socket.on('message', (frame: Buffer, isBinary) => {
      if (!this.line.count()) return;
      try {
        if (!isBinary) throw new TypeError('It is text.');
        // A view of a larger buffer would let a length that is too great read another client's bytes.
        this.#receive(frame.length < frame.buffer.byteLength ? new Uint8Array(frame) : frame);
      } catch (error) {
        const isLarge = error instanceof Refused;
        const reason = isLarge ? error.message : 'The message is malformed.';
        context.log(
          `A client was disconnected. ${reason} ${isLarge ? '' : messageOf(error)}`.trim(),
        );
        this.line.close(isLarge ? CloseCode.tooLarge : CloseCode.malformed, reason);
      }
    });
  }

  #beat(): void {
    if (this.#hasSaidHello) this.line.send(HEARTBEAT);
    for (const attachment of this.#attachments.values()) {
      if (attachment instanceof OlderAttachment) attachment.beat();
    }
  }

  #receive(frame: Uint8Array, isJoined = false): void {
    const { name, type, decoder } = openFrame(frame);
    if (type === Frame.auth) return this.#takeToken(name, decoder);
    if (type === Frame.close) return this.#detach(name);
    if (type !== Frame.statekeep) {
      const attachment = this.#olderAttachment(name);
      this.#countEarly(attachment, frame.length);
      return attachment.receive(type, decoder);
    }
    const attachment = this.#attachments.get(name);
    // Nothing long is read for a client that has no access, and no part is kept for it.
    const isOpen = attachment?.isAdmitted && !attachment.isEnded;
    if (!isOpen && frame.length > name.length + MAX_DETACH_BYTES) return void this.#dropParts();
    const message = readDeviceMessage(decoder);
    if (message.type === 'detach') return this.#detach(name);
    if (message.type === 'presence') {
      if (attachment instanceof PresenceAttachment) attachment.receive(message.state);
      return;
    }
    if (message.type !== 'part') {
      if (attachment instanceof DeviceAttachment) attachment.receive(message);
      return;
    }
    if (isJoined) throw new TypeError('A part holds a part.');
    if (isOpen) this.#takePart(message.data, message.isLast);
    else this.#dropParts();
  }

  #takePart(data: Uint8Array, isLast: boolean): void {
    const { maxDocument, maxPayload } = this.#context.limits;
    this.#parts.push(data);
    // An update can be larger than the document that it leads to, as it has ages and overwritten values.
    if ((this.#partBytes += data.length) > 2 * maxDocument + maxPayload) {
      throw new Refused('too-large', 'The message is larger than any document may be.');
    }
    if (isLast) this.#receive(new Uint8Array(Buffer.concat(this.#dropParts())), true);
  }

  #dropParts(): Uint8Array[] {
    this.#partBytes = 0;
    return this.#parts.splice(0);
  }

  #takeToken(name: string, decoder: decoding.Decoder): void {
    decoding.readVarUint(decoder);
    const token = decoding.readVarString(decoder);
    const protocol = decoding.hasContent(decoder) ? decoding.readVarString(decoder) : '';
    if (protocol !== PROTOCOL) return this.#olderAttachment(name).start(token);
    this.#hasSaidHello = true;
    const Kind = isPresenceName(name) ? PresenceAttachment : DeviceAttachment;
    const attachment = new Kind(this.#context, this.line, name, readHello(decoder));
    this.#detach(name);
    const refusal = this.#add(name, attachment);
    if (refusal) return attachment.end(refusal);
    this.#countEarly(attachment, decoder.arr.length);
    attachment.start(token);
  }

  /** Hocuspocus's provider may send frames before its token. */
  #olderAttachment(name: string): OlderAttachment {
    const known = this.#attachments.get(name);
    if (known instanceof OlderAttachment) return known;
    this.#detach(name);
    const attachment = new OlderAttachment(this.#context, this.line, name);
    const refusal = this.#add(name, attachment);
    if (refusal) throw refusal;
    return attachment;
  }

  #add(name: string, attachment: Attachment): Refused | undefined {
    const { maxKeys } = this.#context.limits;
    const all = this.#attachments;
    if (all.size >= maxKeys)
      for (const [other, { isEnded }] of all) if (isEnded) this.#detach(other);
    if (all.size >= maxKeys) return new Refused('too-large', `A socket may carry ${maxKeys} keys.`);
    all.set(name, attachment);
    return undefined;
  }

  #detach(name: string): void {
    const attachment = this.#attachments.get(name);
    this.#wasAdmitted ||= !!attachment?.isAdmitted;
    attachment?.end();
    this.#attachments.delete(name);
  }

  /** A socket that is in one room can still send for another, so each attachment is counted. */
  #countEarly(attachment: Attachment, length: number): void {
    if (attachment.isAdmitted) return;
    const own = this.#early.get(attachment) ?? { bytes: 0, frames: 0 };
    this.#early.set(attachment, { bytes: own.bytes + length, frames: own.frames + 1 });
    let [bytes, frames] = [0, 0];
    for (const [one, early] of this.#early) {
      if (one.isAdmitted || one.isEnded) this.#early.delete(one);
      else [bytes, frames] = [bytes + early.bytes, frames + early.frames - 1];
    }
    const isTooMuch = bytes > 2 * this.#context.limits.maxPayload || frames > MAX_EARLY_FRAMES;
    if (isTooMuch) throw new Refused('too-large', 'Too much was sent before a token was accepted.');
  }
}
