import type { SharedDisk } from '../persistence/shared-disk.js';
import type { Declaration } from '../store/persist-options.js';
import type { RoomAddress } from './address.js';
import type { LogoutWatch } from './disk/logout.js';
import type { Rules } from './document/node.js';

/** A token, or a function that is asked for one before each connection. */
export type Token =
  string | (() => string | undefined | null | PromiseLike<string | undefined | null>);

/** One key of one store, and the room that it is synced with. The page may change its settings. */
export interface Target {
  readonly key: string;
  readonly address: RoomAddress;
  readonly disk: SharedDisk;
  readonly logout: LogoutWatch;
  /** Throws where the key is now persisted in a way that sync refuses. */
  settings(): { version: number; rules: Rules; declaration: Declaration };
  defaults(): unknown;
  token(): Token | undefined;
  /** Resolves when this tab's writes to the key are on disk. */
  flush(): Promise<void>;
}
