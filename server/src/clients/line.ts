import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import { CloseCode, HEARTBEAT_INTERVAL } from '../../../src/sync/protocol.js';

/** A socket is ended once this many pings have gone by without a byte from its client. */
const MAX_SILENT_BEATS = 2;

/** The answer to a ping waits behind what is still being sent, so a slow download gets this many. */
const MAX_SENDING_BEATS = 40;

/** A client may send as many frames at once as it may in this many seconds. */
const BURST_SECONDS = 5;

/** An answer of this many bytes counts like one frame, as it costs more than the request. */
const BYTES_PER_FRAME = 32 * 1024;

export interface LineLimits {
  readonly maxPayload: number;
  readonly maxDocument: number;
  readonly maxRate: number;
}

/** One socket, and the bounds on what its client can make the server do and hold. */
export class Line {
  readonly #socket: WebSocket;
  readonly #limits: LineLimits;
  readonly #onEnd: () => void;
  readonly #timer: NodeJS.Timeout;
  #silentBeats = 0;
  #allowance: number;
  #countedAt = performance.now();
  #heldBytes = 0;
  isEnded = false;

  /** `stream` is what the socket runs on. `onEnd` is called once. */
  constructor(
    socket: WebSocket,
    stream: Duplex,
    limits: LineLimits,
    { onBeat, onEnd }: { onBeat(): void; onEnd(): void },
  ) {
    this.#socket = socket;
    this.#limits = limits;
    this.#onEnd = onEnd;
    this.#allowance = limits.maxRate * BURST_SECONDS;
    // The answer to a ping waits behind a large message, so any bytes count as one.
    stream.on('data', () => (this.#silentBeats = 0));
    socket.on('close', () => this.#end());
    this.#timer = setInterval(() => {
      if (!socket.isPaused) this.#silentBeats++;
      const limit = socket.bufferedAmount ? MAX_SENDING_BEATS : MAX_SILENT_BEATS;
      if (this.#silentBeats > limit) return this.terminate();
      socket.ping();
      onBeat();
    }, HEARTBEAT_INTERVAL).unref();
  }

  send(frame: Uint8Array): void {
    if (this.isEnded) return;
    // A client that does not read would else have every edit kept for it.
    if (this.#socket.bufferedAmount > 2 * this.#limits.maxDocument + 2 ** 20)
      return this.terminate();
    this.#socket.send(frame);
  }

  /** Counts frames against the rate, and closes the socket past it. Says whether it is still open. */
  count(frames = 1): boolean {
    const { maxRate } = this.#limits;
    const now = performance.now();
    const earned = ((now - this.#countedAt) / 1000) * maxRate;
    const allowance = Math.min(maxRate * BURST_SECONDS, this.#allowance + earned);
    this.#countedAt = now;
    this.#allowance = allowance - frames;
    // What has gone before decides, so that one large answer is always allowed.
    if (allowance < 1)
      this.close(CloseCode.tooMany, `At most ${maxRate} messages a second are allowed.`);
    return !this.isEnded;
  }

  countAnswer(bytes: number): void {
    this.count(Math.min(bytes / BYTES_PER_FRAME, this.#limits.maxRate));
  }

  /** Notes bytes that wait for their turn, or with a negative number no longer do. */
  hold(bytes: number): void {
    this.#heldBytes += bytes;
    if (this.#heldBytes > this.#limits.maxPayload && !this.isEnded) this.#socket.pause();
    else if (this.#socket.isPaused) this.#socket.resume();
  }

  close(code: number, reason: string): void {
    if (this.isEnded) return;
    this.#end();
    this.#socket.resume();
    // A longer reason is an error.
    this.#socket.close(code, Buffer.from(reason).subarray(0, 120).toString());
  }

  terminate(): void {
    this.#end();
    this.#socket.terminate();
  }

  #end(): void {
    if (this.isEnded) return;
    this.isEnded = true;
    clearInterval(this.#timer);
    this.#onEnd();
  }
}
