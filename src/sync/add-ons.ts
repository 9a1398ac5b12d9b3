import { pageWide } from '../interop.js';
import type { UntypedStore } from '../store/types.js';
import type { RoomAddress } from './address.js';
import type { Token } from './target.js';

/** What one `sync()` call gives to presence. */
export interface PresenceUse {
  readonly store: UntypedStore;
  readonly address: RoomAddress;
  /** The key to fill. */
  readonly name: string;
  token(): Token | undefined;
}

export interface PresenceControl {
  /** Call when the token has changed. */
  reconnect(): void;
  stop(): void;
}

/** The parts of sync that are imports of their own. Each enters itself here, from whichever file. */
export interface SyncAddOns {
  presence?: (use: PresenceUse) => PresenceControl;
  /** Called when one has come. */
  readonly listeners: Set<() => void>;
}

export function syncAddOns(): SyncAddOns {
  return pageWide<SyncAddOns>('syncAddOns', { listeners: new Set() });
}

export function addToSync(parts: Omit<SyncAddOns, 'listeners'>): void {
  const addOns = syncAddOns();
  Object.assign(addOns, { ...parts, ...addOns });
  for (const listener of addOns.listeners) listener();
}
