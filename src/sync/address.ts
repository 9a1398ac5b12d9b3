import { LAYOUT } from './document/names.js';
import { syncError } from './status.js';

const MAX_ROOM_LENGTH = 500;

/** Where a key is synced. */
export interface RoomAddress {
  readonly url: string;
  /** The path of the URL, without slashes at its ends, and with each segment spelled in one way. */
  readonly path: string;
  /** The host's name and the path. The scheme and the port can change without a new room. */
  readonly room: string;
}

export function parseAddress(key: string, given: string | URL): RoomAddress {
  // The message leaves the address out, as its query may hold a secret.
  const refuse = (cause?: unknown): Error =>
    syncError(key, 'the address must name a server and a room, as wss://host/room does.', {
      cause,
    });
  let url: URL;
  let path: string;
  try {
    url = new URL(given);
    const segments = url.pathname.replace(/^\/|\/$/g, '').split('/');
    path = segments.map((segment) => encodeURIComponent(decodeURIComponent(segment))).join('/');
  } catch (cause) {
    throw refuse(cause);
  }
  if (!/^wss?:$/.test(url.protocol) || !path || url.href.includes('#')) throw refuse();
  return { url: url.href, path, room: `${url.hostname}/${path}` };
}

/** Whether a server will take the room's name. It refuses what could be taken for a file's path. */
export function isRoomName({ path }: RoomAddress): boolean {
  const isPlain = (segment: string): boolean => !/^\.{0,2}$|[/\\\p{Cc}]/u.test(segment);
  return path.length <= MAX_ROOM_LENGTH && path.split('/').map(decodeURIComponent).every(isPlain);
}

/** The name under which a page attaches a key. The server answers with the room's own version. */
export function documentName({ path }: RoomAddress, key: string, version: number): string {
  return `${path}#${LAYOUT}#${JSON.stringify(key).slice(1, -1)}#${version}`;
}
