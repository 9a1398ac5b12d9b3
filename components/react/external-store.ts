import type { StateError } from '../../src/errors.js';
import type { Segments } from '../../src/path/segments.js';
import { internalsOf } from '../../src/interop.js';
import type {
  Status,
  Unsubscribe,
  UntypedStore,
  Updater,
  WriteResult,
} from '../../src/store/types.js';
import { copyIn, copyOut } from '../../src/tree/copy.js';
import { valueAt } from '../../src/tree/lookup.js';
import { withDefaults } from '../../src/tree/merge.js';
import { IDLE, isSameStatus, PathSubscription } from '../path-subscription.js';
import { keepSnapshot, keptSnapshot, takeSnapshot, type ServerValues } from './hydration.js';

/** The status of a persisted key on a server and during hydration, where IndexedDB is unread. */
const UNREAD: Status = Object.freeze({ ...IDLE, loading: true });

/** One path in the terms of `useSyncExternalStore`: snapshots keep their identity until a change. */
export interface ExternalStore {
  subState(notify: () => void): Unsubscribe;
  state(): unknown;
  serverState(): unknown;
  subStatus(notify: () => void): Unsubscribe;
  status(): Status;
  serverStatus(): Status;
  /** Notes that the component uses the status, and gives the one to use. */
  showStatus(rendered: Status): Status;
  write(value: unknown): Promise<WriteResult>;
  update(updater: Updater): Promise<WriteResult>;
}

/** Nothing is loaded or written before React subscribes, since React may throw a render away. */
export function createExternalStore(
  store: UntypedStore,
  path: Segments,
  init: unknown,
): ExternalStore {
  const internals = internalsOf(store);
  const defaults = copyIn(init, path);
  const isPersisted = (): boolean => internals.declarationOf(path[0]) !== undefined;
  /** Until `init()` has been called, the stored value with the defaults that it will add. */
  let preview: { stored: unknown; filled: unknown } | undefined;
  let initialised = defaults === undefined;
  let lastStatus: Status | undefined;
  let showsStatus = false;

  let hydratedWith: ServerValues | undefined;
  const hydratesLate = (): boolean => !!keptSnapshot(store)?.has(path[0]);

  function filled(stored: unknown): unknown {
    if (stored === undefined) return defaults;
    if (initialised) return stored;
    if (!preview || !Object.is(preview.stored, stored)) {
      preview = { stored, filled: withDefaults(stored, defaults) };
    }
    return preview.filled;
  }

  function state(): unknown {
    return filled(internals.get(path));
  }

  function serverState(): unknown {
    if (hydratesLate()) return filled(valueAt(keptSnapshot(store)!.get(path[0]), path.slice(1)));
    hydratedWith = takeSnapshot(store);
    return isPersisted() ? defaults : state();
  }

  function status(): Status {
    const now = store.status(path);
    // An evicted key starts to load only on mounting, and must not look empty until then.
    now.loading ||= internals.readiness(path[0]) === false;
    if (!lastStatus || !isSameStatus(now, lastStatus)) lastStatus = now;
    return lastStatus;
  }

  return {
    state,
    status,
    serverState,
    serverStatus: () => (hydratesLate() ? IDLE : isPersisted() ? UNREAD : status()),
    subState(notify) {
      const release = keepSnapshot(store, path[0], hydratedWith);
      if (!initialised) {
        initialised = true;
        store.init(path, defaults).catch((error: StateError) => internals.report(error));
      }
      const subscription = new PathSubscription(notify);
      subscription.moveTo(store, path);
      return () => {
        subscription.end();
        release();
      };
    },
    subStatus: (notify) => store.onStatus(path, () => showsStatus && notify()),
    showStatus(rendered) {
      showsStatus = true;
      // The status may be read for the first time in a handler, after changes that caused no render.
      return rendered === UNREAD || rendered === IDLE ? rendered : status();
    },
    write: (value) => store.write(path, value),
    // The updater starts from what the component shows, also where the path has been cleared.
    update: (updater) =>
      store.update(path, (stored: unknown) => {
        const value = stored === undefined ? copyOut(defaults) : stored;
        const result: unknown = updater(value);
        return result === undefined ? value : result;
      }),
  };
}
