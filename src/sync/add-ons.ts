import { pageWide } from '../interop.js';
import type { Pattern } from '../path/segments.js';
import type { UntypedStore } from '../store/types.js';
import type { RoomAddress } from './address.js';
import type { TextTools } from './document/node.js';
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

export interface TextAddOn extends TextTools {
  /** Tells a store's controls and undo histories which strings of `key` are shared texts. */
  announce(store: UntypedStore, key: string, patterns: readonly Pattern[]): void;
}

/** The parts of sync that are imports of their own. Each enters itself here, from whichever file. */
export interface SyncAddOns {
  presence?: (use: PresenceUse) => PresenceControl;
  text?: TextAddOn;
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
