import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Store } from '../../src/api/typed.js';
import type { Patch } from '../../src/tree/patch.js';
import type { SyncStorage } from './storage/storage.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- these are the application's own values */

/** What a token may do in a room. */
export type Access = 'write' | 'read' | false;

/** What `auth` gives. `user` goes to the rules. With presence, everyone in the room sees it. */
export type AuthResult<User = any> = Access | { access: Access; user?: User };

interface Place<User> {
  /** What `auth` gave for the sender's token. */
  user: User | undefined;
  room: string;
  key: string;
}

/** A change of one record: an item or a field of the key, or the key itself. */
export interface RecordChange<User = any> extends Place<User> {
  /** The record's path, with the key in front. An item without an id has that of its list. */
  path: string;
  /** It is `undefined` for a new record. */
  before: any;
  /** It is `undefined` for a deleted record. */
  after: any;
  version: number;
  /** The record is part of a new version or a refill, which holds everyone's records. */
  seed: boolean;
}

export interface SeedRequest<User = any> extends Place<User> {
  version: number;
}

export interface StoredChange<User = any> extends Place<User> {
  /** As the store's `onChange` gives them. */
  patches: readonly Patch[];
}

export interface SyncServerOptions<User = any> {
  /** The folder for the rooms' files: `data` unless given. It is not used with `database`. */
  dir?: string;
  /** A `postgres://` address. The rooms are stored there, in the table `statekeep_logs`. */
  database?: string;
  /** Stores the rooms, in place of `dir` and `database`. The server closes it. */
  storage?: SyncStorage;
  /** A `redis://` address, over which several instances relay their edits. */
  redis?: string;
  /** Decides on each connection. Without it, whoever can connect may write to every room. */
  auth?: (token: string, room: string) => AuthResult<User> | PromiseLike<AuthResult<User>>;
  /** Throws to refuse the change of a record. It must be synchronous. */
  validate?: (change: RecordChange<User>) => void;
  /** Whether a user may replace a whole key. Without it, a server with `validate` lets nobody. */
  seed?: (request: SeedRequest<User>) => boolean | PromiseLike<boolean>;
  /** Hears of each device's edit once it is stored, on the instance that has stored it. */
  onChange?: (change: StoredChange<User>, server: SyncServer) => unknown;
  /** The origins whose pages may connect, beside those on loopback. With `auth`, none means all. */
  origins?: readonly string[];
  /** The largest message, in bytes: 32 MiB unless given. */
  maxPayload?: number;
  /** The largest document, in bytes: 64 MiB or `maxPayload`, whichever is more, unless given. */
  maxDocument?: number;
  /** The most cells of a document: 600,000. One edit may add half as many values. */
  maxCells?: number;
  /** The most messages a second on one socket: 2,000. Five times as many may come at once. */
  maxRate?: number;
  /** The most keys on one socket: 1,000. */
  maxKeys?: number;
  /** For how many days a sealed document is kept for the devices that still hold it: 90. */
  keepSealed?: number;
  /** After how many milliseconds `auth` is asked again about an open connection: 60,000. */
  recheckInterval?: number;
  /** What stands before the room in an address, as `/sync` does in `wss://host/sync/room`. */
  path?: string;
  /** Gets each line of the log: `console.error` unless given. */
  log?: (message: string) => void;
  /** With `'json'`, each line of the log is an object with `time` and `message`. */
  logFormat?: 'text' | 'json';
}

export interface Health {
  /** False while a write is failing, the storage does not answer, or the server is closing. */
  ok: boolean;
  /** How many keys are in memory, and how many could not be written in the last 30 seconds. */
  documents: number;
  failedSaves: number;
  connections: number;
  /** Only with `redis`. While it is down, the instance still serves and stores. */
  relay?: 'up' | 'down';
}

export interface RoomInfo {
  room: string;
  keys: string[];
  /** The bytes of its keys' logs, without sealed copies. */
  size: number;
  changedAt: Date;
}

export interface OpenOptions {
  /** The version of each key's shape that this code is written for. A new key has 1 unless given. */
  versions?: Readonly<Record<string, number>>;
}

export type RoomMethod =
  | 'read'
  | 'write'
  | 'update'
  | 'merge'
  | 'add'
  | 'remove'
  | 'move'
  | 'where'
  | 'has'
  | 'keys'
  | 'batch'
  | 'sub';

export interface RoomOperations {
  /** Makes a backup, as `exportState` does. */
  export(): Promise<Blob>;
  /** Writes a backup as an ordinary edit. It takes what `importState` takes, and gives the keys. */
  restore(backup: Blob | string | ArrayBuffer | Uint8Array | object): Promise<string[]>;
  /** Deletes the room. Its devices empty themselves. */
  purge(): Promise<void>;
  /** Leaves no trace of deleted data. */
  compact(): Promise<void>;
}

/** The store's own operations on a room's keys. A write resolves when it is stored. */
export type Room<State = unknown> = Pick<Store<State>, RoomMethod> & RoomOperations;

export interface SyncServer {
  /** Takes the WebSocket requests of `server` whose address lies below `path`. */
  attach(server: Server): void;
  /** Takes one WebSocket request, for a server that routes its `upgrade` events itself. */
  handleUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** Answers with `health()` as JSON, and with the status 200 or 503. */
  handleHealth(request: IncomingMessage, response: ServerResponse): Promise<void>;
  /** Answers with numbers for Prometheus. */
  handleMetrics(request: IncomingMessage, response: ServerResponse): Promise<void>;
  health(): Promise<Health>;
  /** Gives a room's store. It needs no closing: an idle room leaves memory. */
  open<State = unknown>(room: string, options?: OpenOptions): Promise<Room<State>>;
  rooms(): Promise<RoomInfo[]>;
  /** Ends all connections, and waits for the writes under way. Rejects if one has failed lately. */
  close(): Promise<void>;
}
