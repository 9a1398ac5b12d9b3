import type { SizeLimits } from '../gate/size.js';
import type { Keys } from '../log/keys.js';
import {
  keyName,
  keysPrefix,
  parseDocumentName,
  parseKeyName,
  roomName,
  type KeyName,
  type Prefix,
  type RoomName,
} from '../names.js';
import type { LogInfo, SyncStorage } from '../storage/storage.js';
import type { RoomInfo } from '../types.js';

// Which rooms and keys there are.

export interface RoomContext {
  readonly storage: SyncStorage;
  readonly keys: Keys;
  readonly prefix: Prefix;
  readonly limits: SizeLimits;
  log(message: string): void;
}

export interface StoredName extends Omit<LogInfo, 'name'> {
  readonly name: KeyName;
  /** The versions under which the first release has stored it. */
  readonly olderVersions: number[];
}

export function checkedRoomName(room: unknown, prefix: Prefix): RoomName {
  const name = typeof room === 'string' && roomName(room, prefix);
  if (name) return name;
  throw new Error(`${JSON.stringify(room)} is no room's name. Give one such as "teams/42".`);
}

export function checkedKeyName(room: RoomName, key: string): KeyName {
  const name = keyName(room, key);
  if (name) return name;
  throw new Error(`The key ${JSON.stringify(key)} is too long, or holds a control character.`);
}

async function storedNames({ storage, prefix }: RoomContext, start: string): Promise<StoredName[]> {
  const found = new Map<string, StoredName>();
  const add = (name: KeyName | undefined, info: LogInfo, versions: number[]): void => {
    if (!name) return;
    const known = found.get(name.log);
    found.set(name.log, {
      name,
      size: info.size + (known?.size ?? 0),
      changedAt: known && known.changedAt > info.changedAt ? known.changedAt : info.changedAt,
      olderVersions: [...(known?.olderVersions ?? []), ...versions],
    });
  };
  for (const info of await storage.list(start)) add(parseKeyName(info.name, prefix), info, []);
  for (const info of (await storage.older?.list?.(start)) ?? []) {
    const parsed = parseDocumentName(info.name, prefix);
    if (parsed) add(parsed.key, info, [parsed.version]);
  }
  return [...found.keys()].sort().map((log) => found.get(log)!);
}

export function keysOf(context: RoomContext, room: RoomName): Promise<StoredName[]> {
  return storedNames(context, keysPrefix(room));
}

export async function listRooms(context: RoomContext): Promise<RoomInfo[]> {
  const rooms = new Map<string, RoomInfo>();
  for (const { name, size, changedAt } of await storedNames(context, '')) {
    const info = rooms.get(name.room) ?? { room: name.room, keys: [], size: 0, changedAt };
    info.keys.push(name.key);
    info.size += size;
    if (changedAt > info.changedAt) info.changedAt = changedAt;
    rooms.set(name.room, info);
  }
  return [...rooms.values()];
}
