import './register.js';
import { resolveStore } from '../../../src/api/registry.js';
import type { KeyIn, StateSchema } from '../../../src/api/typed.js';
import type { Path } from '../../../src/path/segments.js';
import { startSync, type SyncHandle, type SyncOptions } from '../../../src/sync/sync.js';

export type { SyncConflict, SyncError, SyncStatus } from '../../../src/sync/status.js';
export { configureSync } from '../../../src/sync/sync.js';
export type { SyncHandle, SyncOptions };

/** Persists a key of another store than the default one, and syncs it with the room at `url`. */
export function sync(
  key: Path,
  url: string | URL,
  options: SyncOptions & { store: NonNullable<SyncOptions['store']> },
): SyncHandle;
/** Persists a key, and keeps it the same on all devices that sync it with the room at `url`. */
export function sync<const Key extends Path>(
  key: KeyIn<StateSchema, Key>,
  url: string | URL,
  options?: SyncOptions,
): SyncHandle;
export function sync(key: Path, url: string | URL, options?: SyncOptions): SyncHandle {
  return startSync(resolveStore, key, url, options);
}
