import type { Decoder } from 'lib0/decoding';
import {
  encodeHello,
  encodeMessage,
  Frame,
  readMessage,
  splitFrame,
  type DeviceMessage,
  type Hello,
  type Refusal,
  type ServerMessage,
} from '../protocol.js';
import { OlderServer } from './older-server.js';
import { Socket, type SocketEnd } from './socket.js';

export type Welcome = Extract<ServerMessage, { type: 'welcome' }>;

type Answer<Type> = Extract<ServerMessage, { type: Type }>;

interface Answers {
  upload: Answer<'ack'>;
  seed: Answer<'ack'>;
  diff: Answer<'state'>;
  fetch: Answer<'state'>;
  ages: Answer<'ages'>;
}

type Request<Type> = { type: Type } & Omit<Extract<DeviceMessage, { type: Type }>, 'id'>;

/** Why an attachment has ended: by the server's word, or with its socket. */
export interface Ending extends SocketEnd {
  readonly refusal?: Refusal;
  readonly message?: string;
  /** The request that the server has turned down. */
  readonly request?: DeviceMessage;
}

export interface AttachmentOptions {
  readonly url: string;
  readonly name: string;
  readonly version: number;
  readonly token: string;
  readonly hello: Pick<Hello, 'held' | 'data'>;
  onWelcome(welcome: Welcome): void;
  onUpdate(update: Uint8Array): void;
  onEnd(ending: Ending): void;
}

let attachments = 0;

/** One key on a socket, from its hello to its end. A request that is turned down ends it too. */
export class Attachment {
  readonly #options: AttachmentOptions;
  readonly #hello: Hello;
  readonly #socket: Socket;
  readonly #open = new Map<number, [DeviceMessage, (answer: never) => void]>();
  #older: OlderServer | undefined;
  #welcome: Welcome | undefined;
  #requests = 0;
  #isClosed = false;

  constructor(options: AttachmentOptions) {
    const { url, name, token, hello } = options;
    this.#options = options;
    this.#hello = { type: 'hello', attachment: ++attachments, ...hello };
    this.#socket = Socket.use(url, name, {
      onFrame: (type, content) => this.#onFrame(type, content),
      probe: () => this.#welcome && this.ask({ type: 'upload' }, () => {}),
      onEnd: (end) => this.#end(end),
    });
    this.#socket.send(encodeHello(name, token, this.#hello));
  }

  /** Answers and updates are passed on in the server's order. After the end, none is. */
  ask<Type extends keyof Answers>(
    request: Request<Type>,
    onAnswer: (answer: Answers[Type]) => void,
  ): void {
    if (this.#isClosed) return;
    const message = { ...request, id: ++this.#requests } as DeviceMessage;
    this.#open.set(this.#requests, [message, onAnswer]);
    if (this.#older) return this.#older.send(message);
    const { name } = this.#options;
    const { maxPayload, maxDocument } = this.#welcome!;
    const frame = encodeMessage(name, message);
    const isWhole = message.type === 'seed' || (message.type === 'upload' && message.refill);
    // The server would close the socket, and with it the other keys.
    if (frame.length > Math.max(maxPayload, isWhole ? maxDocument : 0)) {
      return queueMicrotask(() => this.#end({ refusal: 'too-large', request: message }));
    }
    for (const part of splitFrame(name, frame, maxPayload)) this.#socket.send(part);
  }

  /** As `ask`. The promise stays open for good if the attachment ends first. */
  request<Type extends keyof Answers>(request: Request<Type>): Promise<Answers[Type]> {
    return new Promise((resolve) => this.ask(request, resolve));
  }

  noteSuccess(): void {
    this.#socket.noteSuccess();
  }

  close(comesBack = false): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    const { name } = this.#options;
    if (!this.#older) this.#socket.send(encodeMessage(name, { type: 'detach' }));
    this.#socket.release(name, comesBack);
  }

  #end(ending: Ending): void {
    if (this.#isClosed) return;
    this.close(ending.refusal === 'moved');
    this.#options.onEnd(ending);
  }

  #onFrame(type: number, content: Decoder): void {
    if (type === Frame.statekeep) return this.#onMessage(readMessage(content));
    if (type === Frame.auth && !this.#older) {
      this.#socket.noteServer(true);
      this.#older = new OlderServer({
        ...this.#options,
        hello: this.#hello,
        send: (frame) => this.#socket.send(frame),
        onMessage: (message) => this.#onMessage(message),
      });
    }
    if (!this.#isClosed) this.#older?.receive(type, content);
  }

  #onMessage(message: ServerMessage): void {
    const isForThis =
      'attachment' in message ? message.attachment === this.#hello.attachment : !!this.#welcome;
    if (!isForThis || this.#isClosed) return;
    if (message.type === 'welcome') {
      if (!this.#older) this.#socket.noteServer(false);
      this.#options.onWelcome((this.#welcome = message));
    } else if (message.type === 'update') {
      this.#options.onUpdate(message.data);
    } else if (message.type === 'closed') {
      this.#end({ refusal: message.reason, message: message.message });
    } else if ('id' in message) {
      const [request, onAnswer] = this.#open.get(message.id) ?? [];
      this.#open.delete(message.id);
      if (message.type !== 'reject') onAnswer?.(message as never);
      else this.#end({ refusal: message.reason, message: message.message, request });
    }
  }
}
