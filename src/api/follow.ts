import { internalsOf, type Observer } from '../interop.js';
import type { Segments } from '../path/segments.js';
import type { Unsubscribe, UntypedStore } from '../store/types.js';

function ignore(): void {}

/**
 * How every view and add-on follows a path. It loads the key and keeps it in memory. `onValue` is
 * called whenever `peek(path)` may have a new answer. Unlike `sub`, that includes the reload of an
 * evicted key, because a view has shown nothing in the meantime.
 */
export function followPath(
  store: UntypedStore,
  path: Segments,
  onValue: Observer = ignore,
  onStatus?: () => void,
): Unsubscribe {
  const stopObserving = internalsOf(store).observe(path, onValue);
  if (!onStatus) return stopObserving;
  const stopListening = store.onStatus(path, onStatus);
  return () => {
    stopObserving();
    stopListening();
  };
}
