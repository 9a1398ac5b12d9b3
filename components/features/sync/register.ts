import type { SharedSignal } from '../../interop.js';
import type { Segments } from '../../../src/path/segments.js';
import type { UntypedStore } from '../../../src/store/types.js';
import { sessionsOf, type KeySessions } from '../../../src/sync/sessions.js';
import type { SyncStatus } from '../../../src/sync/status.js';
import { startSync } from '../../../src/sync/sync.js';
import { Signal } from '../../reactivity/signal.js';
import { templateError } from '../../template/errors.js';
import { register, type AttributeEffect } from '../../template/registry.js';

// Scripts use sync without any element, so this file imports nothing that would bring one in.

const sync: AttributeEffect = (settings, watcher) => {
  const url = settings.field('sync', watcher) as string | undefined;
  if (!url) return;
  const place = watcher.scope.host.place.get(watcher);
  if (!place) {
    // The key may still be on its way from a binding.
    if (watcher.element.getAttributeNames().some((name) => /(key|path)$/.test(name))) return;
    throw templateError('"sync" needs a key. Add a key attribute.');
  }
  if (place.row) throw templateError('"sync" takes a whole key, and not the item of a row.');
  const given = settings.field('counters', watcher) as string | string[] | undefined;
  const counters = typeof given === 'string' ? given.trim().split(/[\s,]+/) : given;
  return startSync(() => place.store, place.path, url, { counters }).stop;
};

const signals = new WeakMap<KeySessions, SharedSignal<SyncStatus>>();

function statusSignal(store: UntypedStore, key: string): SharedSignal<SyncStatus> {
  const sessions = sessionsOf(store, key);
  if (!signals.has(sessions)) {
    const signal = new Signal(sessions.status);
    sessions.listeners.add(() => signal.set(sessions.status));
    signals.set(sessions, signal);
  }
  return signals.get(sessions)!;
}

register({
  attributes: { sync },
  functions: {
    syncStatus: {
      takesPath: true,
      call([given], watcher) {
        if (!given) throw templateError('syncStatus() needs a key, as in syncStatus(todos).');
        const { store, path } = watcher.address(given as Segments);
        return statusSignal(store, path[0]).get(watcher.reader);
      },
    },
  },
});
