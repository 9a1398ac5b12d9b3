import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';

// What a device and the server say to each other. Both are built from this file.
//
// A frame is one binary WebSocket message. As in Hocuspocus, it starts with a document's name and a
// type, so one socket carries many keys. The name holds the version that the device has declared.
//
// A device attaches a key with `encodeHello`. That is Hocuspocus's frame for a token, followed by
// fields that a server of the first release does not read. So the first answer tells the servers
// apart: the older one sends a frame of the type `Frame.auth`, and speaks plain Hocuspocus from then
// on. This one sends `welcome` or `closed`. The device sends nothing else for the key until then.
// A token without those fields comes from an older device, which is answered in plain Hocuspocus.
//
// For one key, the server answers in the order of the requests. Nothing that it sends shows an edit
// before that edit is on its disk.

/** The types of frame. All but `statekeep` are Hocuspocus's. */
export const Frame = {
  sync: 0,
  awareness: 1,
  auth: 2,
  queryAwareness: 3,
  stateless: 5,
  close: 7,
  syncStatus: 8,
  statekeep: 100,
} as const;

/** Stands behind the token, where Hocuspocus's provider names its own version. */
export const PROTOCOL = 'statekeep/2';

/**
 * In milliseconds: how often the server sends `heartbeat`. A device need not answer, or send anything
 * to stay connected: the server goes by WebSocket pings, which a hidden tab answers without timers.
 */
export const HEARTBEAT_INTERVAL = 15_000;

/** The codes with which the server closes a whole socket. Any other end is a lost network. */
export const CloseCode = {
  stopping: 1001,
  malformed: 1007,
  /** A frame was longer than `maxPayload`, or its parts were longer than any document. */
  tooLarge: 1009,
  /** Only for older devices: the room cannot be opened or stored at present. */
  unavailable: 1013,
  /** No key was attached in time. For older devices also: the token is refused. */
  unauthorized: 4401,
  foreignOrigin: 4403,
  /** Too many frames in a second. Connect again after a pause. */
  tooMany: 4429,
} as const;

/** The generation that older devices share. Every other id is a secret of those who have held it. */
export const FIRST_GENERATION = '';

/** One Yjs document of a key. A seal ends all documents of a generation, and begins another. */
export interface DocumentId {
  readonly generation: string;
  readonly version: number;
}

/** The gate writes its corrections under ids that no `Y.Doc` draws for itself. */
export const FIRST_GATE_CLIENT = 2 ** 32;

export function isGateClient(client: number): boolean {
  return client >= FIRST_GATE_CLIENT;
}

/**
 * How many milliseconds before the sending some writes were made. A run covers the client's clocks
 * below `clockEnd` that no run with a lower end covers. A write in no run loses to any that has a time.
 */
export type AgeRun = readonly [client: number, clockEnd: number, age: number];

/** What has become of the document that a device holds. */
export type Standing =
  /** It is the room's document. The server may still lack parts of it: compare the state vectors. */
  | 'current'
  /** A later generation has replaced it. It can be fetched. */
  | 'sealed'
  /** Older devices still write to it, beside a higher version. It can be fetched. */
  | 'open'
  /** It was sealed, and the copy is gone. */
  | 'expired'
  /** The server does not know it. It has lost data, or nobody had written to that document. */
  | 'unknown'
  /** The room was purged. The device empties itself, and hands nothing back. */
  | 'purged';

/** Why the server turns down a request, or ends an attachment. */
export type Refusal =
  /** The token is refused, has expired, or only allows reading. */
  | 'denied'
  | 'bad-room'
  /** The room has a higher version than the device has declared. */
  | 'outdated'
  /** The document would pass a limit, or the socket has too many keys. */
  | 'too-large'
  /** The server cannot read or store the key. What it has not acknowledged may or may not be stored. */
  | 'storage'
  /** The server's rules do not take this seed or refill. */
  | 'refused'
  /** The update is no valid one. */
  | 'malformed'
  /** The update builds on edits that the server lacks. */
  | 'gap'
  /** The room has another document by now, or it has changed under a seed. Attach again. */
  | 'moved';

/** A record whose change the server's rules have taken back. `cell` is the name of its own cell. */
export interface RefusedRecord {
  readonly cell: string;
  readonly message: string;
}

/**
 * A name `<path>#presence#<name>` stands for no document, but for who is in the room. Nothing of it is
 * stored. It is attached with `hello` too, also by a reader, and the answer is `present` or `closed`.
 */
export const PRESENCE = 'presence';

/** In bytes of JSON: the largest state. A larger one ends the attachment with `too-large`. */
export const MAX_PRESENCE = 4096;

/** One attachment's presence. `id` and `user` are the server's. A `state` of `null` has left. */
export interface PresenceEntry {
  readonly id: string;
  readonly user?: unknown;
  readonly state: Readonly<Record<string, unknown>> | null;
}

/** Attaches a key. It replaces an earlier attachment of that name on the socket. */
export interface Hello {
  readonly type: 'hello';
  /** Comes back in `welcome` and `closed`. Until one of them has it, frames belong to the past. */
  readonly attachment: number;
  /** Missing at a first join. */
  readonly held?: DocumentId;
  /** The state vector of the held document. In the first generation, it shows that it was held. */
  readonly data?: Uint8Array;
}

export type DeviceMessage =
  /**
   * Edits of the welcomed document, which must have the declared version. The answer is `ack`, once
   * they are stored, or `reject`, and then nothing of them is applied. Sending them again does no
   * harm. Without `data` it is a round trip, which a reader may make too. `refill` says that the
   * update holds others' edits, which the server has lost.
   */
  | {
      readonly type: 'upload';
      readonly id: number;
      readonly data?: Uint8Array;
      readonly ages?: readonly AgeRun[];
      readonly refill?: boolean;
    }
  /**
   * Asks for what the welcomed document has beyond the state vector in `data`, or for all of it. The
   * answer is `state`. From then on, and not before, `update`s follow. So none of them has a gap.
   */
  | { readonly type: 'diff'; readonly id: number; readonly data?: Uint8Array }
  /**
   * Asks for the whole of the document that `hello` named as held. The answer is `state`. It is empty
   * if the device has nothing in common with that document, and `reject` with `moved` if it is gone.
   */
  | { readonly type: 'fetch'; readonly id: number }
  /** Asks when the cells of `values` were written, as far back as `maxAge` milliseconds. */
  | {
      readonly type: 'ages';
      readonly id: number;
      readonly of: 'held' | 'current';
      readonly maxAge: number;
    }
  /**
   * Seals the welcomed document, and begins a generation of the declared, higher version from `data`.
   * It is taken only while the document still has the `revision` of the `state` that was migrated.
   *
   * With `refill` in place of `revision`, it brings back the held document, under its own id. That is
   * taken only while the key is empty.
   *
   * The answer is `reject`, or `ack` followed by `closed` with `moved`.
   */
  | {
      readonly type: 'seed';
      readonly id: number;
      readonly data: Uint8Array;
      readonly revision?: number;
      readonly refill?: boolean;
    }
  /** Replaces this attachment's presence. Of states that come in quick succession, others may get only the last. */
  | { readonly type: 'presence'; readonly state: Readonly<Record<string, unknown>> }
  /** A piece of a frame that is longer than `maxPayload`. See `splitFrame`. */
  | { readonly type: 'part'; readonly data: Uint8Array; readonly isLast: boolean }
  /** Ends the attachment. It has no answer, and the name can be attached again at once. */
  | { readonly type: 'detach' };

export type ServerMessage =
  /**
   * The room's document is that of its highest version, which may differ from the declared one. An
   * empty key takes the declared version. `data` is the document's state vector.
   */
  | (DocumentId & {
      readonly type: 'welcome';
      readonly attachment: number;
      readonly data: Uint8Array;
      readonly isEmpty: boolean;
      readonly isReadOnly: boolean;
      readonly maxPayload: number;
      readonly maxDocument: number;
      /** Missing if `hello` held nothing. */
      readonly held?: Standing;
    })
  /** Others' edits, and the gate's corrections. Those of an upload come before its `ack`. */
  | { readonly type: 'update'; readonly data: Uint8Array }
  | { readonly type: 'ack'; readonly id: number; readonly refused?: readonly RefusedRecord[] }
  /** The attachment stays, unless `closed` follows. */
  | {
      readonly type: 'reject';
      readonly id: number;
      readonly reason: Refusal;
      readonly message: string;
    }
  | {
      readonly type: 'state';
      readonly id: number;
      readonly data: Uint8Array;
      readonly revision: number;
    }
  | {
      readonly type: 'ages';
      readonly id: number;
      readonly ages: readonly (readonly [cell: string, age: number])[];
    }
  /** Ends or refuses one attachment. Open requests get no answer. The socket and other keys go on. */
  | {
      readonly type: 'closed';
      readonly attachment: number;
      readonly reason: Refusal;
      readonly message: string;
    }
  /** `others` follows at once, with everyone who has a state, and then with each change. */
  | { readonly type: 'present'; readonly attachment: number; readonly ownId: string }
  | { readonly type: 'others'; readonly entries: readonly PresenceEntry[] }
  /** It is for the whole socket, and has the empty name. */
  | { readonly type: 'heartbeat' };

export type Message = Hello | DeviceMessage | ServerMessage;

/** A message is its other fields as JSON, and then its `data` up to the end of the frame. */
function finish(encoder: encoding.Encoder, message: Message): Uint8Array<ArrayBuffer> {
  const { data, ...fields } = message as { data?: Uint8Array };
  encoding.writeVarString(encoder, JSON.stringify(fields));
  if (data) encoding.writeUint8Array(encoder, data);
  return encoding.toUint8Array(encoder);
}

function begin(name: string, type: number): encoding.Encoder {
  const encoder = encoding.createEncoder();
  encoding.writeVarString(encoder, name);
  encoding.writeVarUint(encoder, type);
  return encoder;
}

export function encodeHello(name: string, token: string, hello: Hello): Uint8Array<ArrayBuffer> {
  const encoder = begin(name, Frame.auth);
  // Hocuspocus's number for a token, among the frames of this type.
  encoding.writeVarUint(encoder, 0);
  encoding.writeVarString(encoder, token);
  encoding.writeVarString(encoder, PROTOCOL);
  return finish(encoder, hello);
}

export function encodeMessage(
  name: string,
  message: DeviceMessage | ServerMessage,
): Uint8Array<ArrayBuffer> {
  return finish(begin(name, Frame.statekeep), message);
}

/** Reads the start of a frame. `decoder` then stands at its content. */
export function openFrame(frame: Uint8Array): {
  name: string;
  type: number;
  decoder: decoding.Decoder;
} {
  const decoder = decoding.createDecoder(frame);
  return { name: decoding.readVarString(decoder), type: decoding.readVarUint(decoder), decoder };
}

/** Reads the content of a frame of the type `Frame.statekeep`. It does not check the fields. */
export function readMessage<Kind extends Message>(decoder: decoding.Decoder): Kind {
  const fields = JSON.parse(decoding.readVarString(decoder)) as Kind;
  const data = decoder.arr.subarray(decoder.pos);
  return { ...fields, data: data.length ? data : undefined };
}

/** The frames that carry `frame`: itself, or its parts. Send them with nothing in between. */
export function splitFrame(
  name: string,
  frame: Uint8Array<ArrayBuffer>,
  maxPayload: number,
): Uint8Array<ArrayBuffer>[] {
  if (frame.length <= maxPayload) return [frame];
  const part = (data: Uint8Array, isLast: boolean): Uint8Array<ArrayBuffer> =>
    encodeMessage(name, { type: 'part', data, isLast });
  const step = Math.max(1, maxPayload - part(new Uint8Array(), false).length);
  return Array.from({ length: Math.ceil(frame.length / step) }, (_, index) => {
    const end = (index + 1) * step;
    return part(frame.subarray(end - step, end), end >= frame.length);
  });
}
