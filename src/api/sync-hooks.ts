import { StateError } from '../errors.js';
import type { Persistence } from '../persistence/persistence.js';
import type { SharedDisk } from '../persistence/shared-disk.js';
import type { Core } from '../store/core.js';
import { VERSION } from '../version.js';

/** What sync needs of a store. Both must be of one release, so this may change with each. */
export interface SyncHooks {
  /** The version of the package that made the store. */
  readonly release: string;
  /** `undefined` where the store runs in memory. */
  readonly disk: SharedDisk | undefined;
  /** The keys that refuse writes. They can still be cleared, and get defaults. */
  readonly readOnly: { add(key: string): void; delete(key: string): void };
  defaultsOf(key: string): unknown;
}

/** The sync of release 0.1.0 does not say which release it is. */
export function createSyncHooks(core: Core<Persistence>, release = '0.1.0'): SyncHooks {
  if (release !== VERSION) {
    const problem = `Sync is from Statekeep ${release}, and its store is from ${VERSION}.`;
    throw new StateError('sync', `${problem} Load both files from one release.`);
  }
  const { readOnly } = core.dispatcher;
  return {
    release,
    disk: core.storage.disk,
    readOnly: {
      add: (key) => readOnly.set(key, 'its sync token allows only reading'),
      delete: (key) => readOnly.delete(key),
    },
    defaultsOf: (key) => core.defaults.at([key]),
  };
}
