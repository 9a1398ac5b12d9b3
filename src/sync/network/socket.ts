import type { Decoder } from 'lib0/decoding';
import { listenToPage } from '../../page-events.js';
import { HEARTBEAT_INTERVAL, openFrame } from '../protocol.js';

/** Why a socket has ended. With nothing set, the network is lost. */
export interface SocketEnd {
  readonly code?: number;
  /** The browser does not allow the address. */
  readonly isBlocked?: boolean;
  /** Nothing has gone wrong, and another socket should take its place at once. */
  readonly isRenewal?: boolean;
}

/** One key's use of a socket. */
export interface SocketUser {
  onFrame(type: number, content: Decoder): void;
  /** Sends something that the server will answer. */
  probe(): void;
  onEnd(end: SocketEnd): void;
}

/** In milliseconds: how long an unused socket waits for a key that is about to attach again. */
const LINGER = 2000;

const sockets = new Set<Socket>();

/** Servers of the first release close a whole socket for one key's fault, so there keys share none. */
const olderServers = new Set<string>();

/** For each address, how many sockets in a row have fallen silent. */
const silences = new Map<string, number>();

/** The origins that the page's policy forbids. Chromium says so only in an event of the page. */
const forbidden = new Set<string>();

function noteViolation({ blockedURI, disposition }: SecurityPolicyViolationEvent): void {
  if (disposition !== 'enforce' || !/^wss?:\/\//.test(blockedURI)) return;
  forbidden.add(new URL(blockedURI).origin);
  for (const socket of sockets) socket.endIfForbidden();
}

/** A WebSocket that the keys of one room share in a tab. It never reconnects by itself. */
export class Socket {
  readonly #url: string;
  readonly #users = new Map<string, SocketUser>();
  readonly #ended = new AbortController();
  readonly #unsent: Uint8Array<ArrayBuffer>[] = [];
  #webSocket: WebSocket | undefined;
  #watchdog: ReturnType<typeof setTimeout> | undefined;
  #lingering: ReturnType<typeof setTimeout> | undefined;
  /** How many rounds of the watchdog have passed with no sign of life. */
  #silentRounds = 0;
  #buffered = 0;

  /** Gives a socket for the document `name`, whose frames then go to `user`. */
  static use(url: string, name: string, user: SocketUser): Socket {
    const isFree = (socket: Socket): boolean =>
      socket.#url === url &&
      (olderServers.has(url) ? !socket.#users.size : !socket.#users.has(name));
    const socket = [...sockets].find(isFree) ?? new Socket(url);
    clearTimeout(socket.#lingering);
    socket.#users.set(name, user);
    return socket;
  }

  private constructor(url: string) {
    this.#url = url;
    sockets.add(this);
    // A socket can stay open for minutes on a network that is gone.
    const renew = (): void => this.#end({ isRenewal: true });
    const leave = (): unknown => this.#users.size || this.#end({});
    listenToPage({ online: renew, offline: renew, pagehide: leave }, this.#ended.signal);
    globalThis.addEventListener?.('securitypolicyviolation', noteViolation);
    try {
      this.#open();
    } catch {
      queueMicrotask(() => this.#end({ isBlocked: true }));
    }
  }

  send(frame: Uint8Array<ArrayBuffer>): void {
    if (this.#webSocket?.readyState === WebSocket.OPEN) this.#webSocket.send(frame);
    else this.#unsent.push(frame);
  }

  /** With `comesBack`, the socket stays open for a moment even if no other key uses it. */
  release(name: string, comesBack: boolean): void {
    this.#users.delete(name);
    if (this.#users.size || this.#ended.signal.aborted) return;
    if (!comesBack || olderServers.has(this.#url)) this.#end({});
    else this.#lingering = setTimeout(() => this.#end({}), LINGER);
  }

  /** Call when the server's first answer has shown which release it is. */
  noteServer(isOlder: boolean): void {
    if (!isOlder) return void olderServers.delete(this.#url);
    olderServers.add(this.#url);
    if (this.#users.size > 1) this.#end({ isRenewal: true });
  }

  endIfForbidden(): void {
    if (this.#isForbidden && this.#webSocket?.readyState !== WebSocket.OPEN) this.#end({});
  }

  get #isForbidden(): boolean {
    return forbidden.has(new URL(this.#url).origin);
  }

  #open(): void {
    const webSocket = (this.#webSocket = new WebSocket(this.#url));
    webSocket.binaryType = 'arraybuffer';
    webSocket.onopen = () => {
      forbidden.delete(new URL(this.#url).origin);
      for (const frame of this.#unsent.splice(0)) webSocket.send(frame);
    };
    webSocket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => this.#receive(data);
    webSocket.onclose = ({ code }) => this.#end({ code });
    this.#watch();
  }

  #receive(data: ArrayBuffer): void {
    this.#silentRounds = 0;
    try {
      const { name, type, decoder } = openFrame(new Uint8Array(data));
      this.#users.get(name)?.onFrame(type, decoder);
    } catch {
      // Something other than a sync server has answered, and what follows cannot be trusted either.
      this.#end({});
    }
  }

  /**
   * Counts rounds and not time. So neither a hidden tab's slow timers, nor sleep, nor a clock that
   * is set can end a socket whose server answers.
   */
  #watch(): void {
    const url = this.#url;
    // A large document on a slow line is one long silence, so each try may take twice as long.
    const interval = HEARTBEAT_INTERVAL * 2 ** Math.min(silences.get(url) ?? 0, 4);
    this.#watchdog = setTimeout(() => {
      const { bufferedAmount } = this.#webSocket!;
      if (bufferedAmount < this.#buffered) this.#silentRounds = 0;
      this.#buffered = bufferedAmount;
      if (++this.#silentRounds > 2) {
        silences.set(url, (silences.get(url) ?? 0) + 1);
        return this.#end({});
      }
      if (this.#silentRounds === 2) for (const user of this.#users.values()) user.probe();
      this.#watch();
    }, interval);
  }

  /** Call when an exchange has come through whole. */
  noteSuccess(): void {
    silences.delete(this.#url);
  }

  #end(end: SocketEnd): void {
    if (!sockets.delete(this)) return;
    this.#ended.abort();
    clearTimeout(this.#watchdog);
    clearTimeout(this.#lingering);
    const webSocket = this.#webSocket;
    if (webSocket) webSocket.onopen = webSocket.onmessage = webSocket.onclose = null;
    webSocket?.close();
    const users = [...this.#users.values()];
    this.#users.clear();
    for (const user of users) user.onEnd({ isBlocked: this.#isForbidden, ...end });
  }
}
