import { LAYOUT } from '../../src/sync/document/names.js';
import { PRESENCE, type DocumentId } from '../../src/sync/protocol.js';

// The names of documents on the wire, and of logs in the storage. docs/sync-server.md describes the
// latter, and they are a promise.

/** PostgreSQL cannot index much longer names. */
const MAX_NAME_BYTES = 2000;

/** An empty segment, `.` or `..`, or one with a slash, a backslash or a control character. */
const PATH_LIKE = /^\.{0,2}$|[/\\\p{Cc}]/u;

const KEY_NAME = new RegExp(`^([^#]+)#${LAYOUT}#(.*)$`, 's');

/** No key's log starts with `#`, as no room's path is empty. */
export const SEALED = '#sealed#';
const PURGED = '#purged#';

/** The segments of the path at which the server is mounted. */
export type Prefix = readonly string[];

export interface RoomName {
  /** As `auth` and the rules get it. */
  readonly room: string;
  /** As it stands in an address: with the prefix, and each segment spelled in one way. */
  readonly path: string;
}

export interface KeyName extends RoomName {
  readonly key: string;
  /** The name of the key's log. With `#` and a version, it is the name of a document. */
  readonly log: string;
}

/** Gives nothing where the name is refused. */
export function roomName(room: string, prefix: Prefix): RoomName | undefined {
  const segments = [...prefix, ...room.split('/')];
  if (segments.some((part) => PATH_LIKE.test(part) || /\p{Surrogate}/u.test(part))) return;
  return { room, path: segments.map(encodeURIComponent).join('/') };
}

/** What the names of the logs of a room's keys start with. */
export function keysPrefix({ path }: RoomName): string {
  return `${path}#${LAYOUT}#`;
}

export function keyName({ room, path }: RoomName, key: string): KeyName | undefined {
  const log = keysPrefix({ room, path }) + JSON.stringify(key).slice(1, -1);
  if (Buffer.byteLength(log) > MAX_NAME_BYTES || /\p{Cc}/u.test(log)) return undefined;
  return { room, path, key, log };
}

function parseRoomName(path: string, prefix: Prefix): RoomName | undefined {
  let segments: string[];
  try {
    segments = path.split('/').map(decodeURIComponent);
  } catch {
    return undefined;
  }
  if (segments.some((segment) => PATH_LIKE.test(segment))) return undefined;
  if (prefix.some((segment, i) => segment !== segments[i])) return undefined;
  return roomName(segments.slice(prefix.length).join('/'), prefix);
}

export function parseKeyName(log: string, prefix: Prefix): KeyName | undefined {
  const [, path = '', escapedKey] = KEY_NAME.exec(log) ?? [];
  const room = parseRoomName(path, prefix);
  try {
    return room && keyName(room, JSON.parse(`"${escapedKey}"`) as string);
  } catch {
    return undefined;
  }
}

export function isPresenceName(name: string): boolean {
  return name.split('#', 2)[1] === PRESENCE;
}

/** `channel` is the name, with the path spelled in one way. */
export function parsePresenceName(
  name: string,
  prefix: Prefix,
): { room: string; channel: string } | undefined {
  const end = name.indexOf('#');
  const room =
    Buffer.byteLength(name) <= MAX_NAME_BYTES && parseRoomName(name.slice(0, end), prefix);
  return room ? { room: room.room, channel: room.path + name.slice(end) } : undefined;
}

export function parseDocumentName(
  name: string,
  prefix: Prefix,
): { key: KeyName; version: number } | undefined {
  const [, log = '', digits] = /^(.*)#(\d+)$/s.exec(name) ?? [];
  const [key, version] = [parseKeyName(log, prefix), Number(digits)];
  return key && Number.isSafeInteger(version) ? { key, version } : undefined;
}

export function sealedLog({ log }: KeyName, { generation, version }: DocumentId): string {
  return `${SEALED}${log}#${version}#${generation}`;
}

/** The log that holds a room's purge mark. */
export function purgeLog({ path }: RoomName): string {
  return PURGED + path;
}

/** `url` is the path and query of a request. */
export function isBelow(url: string, prefix: Prefix): boolean {
  const segments = url.split('?')[0]!.split('/').slice(1);
  try {
    const matches = prefix.every((segment, i) => segment === decodeURIComponent(segments[i]!));
    return matches && segments.length > prefix.length;
  } catch {
    return false;
  }
}
