import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';

/** What a token may do in a room. */
export type Access = 'write' | 'read' | false;

export interface SyncServerOptions {
  /** The folder for the rooms' files: `data` unless given. It is not used with `database`. */
  dir?: string;
  /** A `postgres://` address. The rooms are stored there, in the table `statekeep_documents`. */
  database?: string;
  /** A `redis://` address, over which several instances relay their edits. */
  redis?: string;
  /** Decides on each connection. Without it, whoever can connect may write to every room. */
  auth?: (token: string, room: string) => Access | PromiseLike<Access>;
  /** The origins whose pages may connect, beside those on loopback. With `auth`, none means all. */
  origins?: readonly string[];
  /** The largest message, in bytes: 32 MiB unless given. */
  maxPayload?: number;
  /** The largest document, in bytes: 64 MiB or `maxPayload`, whichever is more, unless given. */
  maxDocument?: number;
  /** After how many milliseconds `auth` is asked again about an open connection: 60,000. */
  recheckInterval?: number;
  /** What stands before the room in an address, as `/sync` does in `wss://host/sync/room`. */
  path?: string;
  /** Gets each line of the log: `console.error` unless given. */
  log?: (message: string) => void;
}

export interface Health {
  /** False while a save is failing, the storage does not answer, or the server is closing. */
  ok: boolean;
  /** How many documents are in memory, and how many of those could not be saved. */
  documents: number;
  failedSaves: number;
  connections: number;
  /** Only with `redis`. While it is down, the instance still serves and saves. */
  relay?: 'up' | 'down';
}

export interface SyncServer {
  /** Takes the WebSocket requests of `server` whose address lies below `path`. */
  attach(server: Server): void;
  /** Takes one WebSocket request, for a server that routes its `upgrade` events itself. */
  handleUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** Answers with `health()` as JSON, and with the status 200 or 503. */
  handleHealth(request: IncomingMessage, response: ServerResponse): Promise<void>;
  health(): Promise<Health>;
  /** Ends all connections and saves all documents. Rejects if one could not be saved. */
  close(): Promise<void>;
}

/** Opens the storage, and gives a sync server that can be mounted on an HTTP server. */
export function createSyncServer(options?: SyncServerOptions): Promise<SyncServer>;
