import { HocuspocusProvider, HocuspocusProviderWebsocket } from '@hocuspocus/provider';
import * as Y from 'yjs';

/** Why a connection has ended. `refusal` is the server's answer to the token. */
export interface Ending {
  readonly code?: number;
  readonly reason?: string;
  readonly refusal?: string;
}

export interface ConnectionOptions {
  readonly url: string;
  readonly name: string;
  readonly token: string;
  readonly doc: Y.Doc;
  /** After this many milliseconds without a message, the connection counts as dead. */
  readonly timeout: number;
  onChange(): void;
  onEnd(ending: Ending): void;
}

/** The update that changes nothing. */
const EMPTY_UPDATE = new Uint8Array([0, 0]);

/** One socket, from its opening to its end. It never reconnects by itself. */
export class Connection {
  /** The room's document has arrived. */
  hasRoom = false;
  /** Known once the server has accepted the token. */
  isReadOnly: boolean | undefined;
  readonly #socket: HocuspocusProviderWebsocket;
  readonly #provider: HocuspocusProvider;
  readonly #waiting: (() => void)[] = [];
  #isClosed = false;

  constructor({ url, name, token, doc, timeout, onChange, onEnd }: ConnectionOptions) {
    const end = (ending: Ending): void => {
      if (this.#isClosed) return;
      this.close();
      onEnd(ending);
    };
    const onClose = ({ event }: { event: Ending }): void => end(event);
    // The server ignores the keep-alives of an id whose earlier connection had counted further.
    // This document makes no edits of its own, so its id is free to change.
    doc.clientID = new Y.Doc().clientID;
    this.#socket = new HocuspocusProviderWebsocket({
      url,
      autoConnect: false,
      maxAttempts: 1,
      messageReconnectTimeout: timeout,
      // An update that was queued before the opening would upset the count of acknowledgements.
      onOpen: () => queueMicrotask(() => this.#isClosed || provider.attach()),
      onDisconnect: onClose,
    });
    const provider = (this.#provider = new HocuspocusProvider({
      websocketProvider: this.#socket,
      name,
      token,
      document: doc,
      onAuthenticated: ({ scope }) => (this.isReadOnly = scope === 'readonly'),
      onAuthenticationFailed: ({ reason }) => end({ refusal: reason }),
      onClose,
      onSynced: () => {
        this.hasRoom = true;
        onChange();
      },
      onUnsyncedChanges: ({ number }) => {
        if (number) return;
        this.#release();
        onChange();
      },
    }));
    void this.#socket.connect().then(() => {
      // A socket that fails also closes, and only that event says why. This is for one that was
      // never made, as on an https page with a ws address.
      if (!this.#socket.webSocket) end({ reason: 'the browser does not allow this address' });
    });
  }

  /** Whether the server has received everything that the document holds. */
  get isSent(): boolean {
    return this.hasRoom && !this.#provider.hasUnsyncedChanges;
  }

  /** Resolves when all that the server has sent by now has arrived, or the connection has ended. */
  roundTrip(): Promise<void> {
    // The server acknowledges nothing that a read-only client sends.
    if (!this.hasRoom || this.isReadOnly || this.#isClosed) return Promise.resolve();
    if (this.isSent) this.#provider.documentUpdateHandler(EMPTY_UPDATE, this);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#provider.destroy();
    this.#socket.destroy();
    this.#release();
  }

  #release(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
