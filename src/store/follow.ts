import type { Segments } from '../path/segments.js';
import { internalsOf, type Observer } from '../interop.js';
import type { AnyStore, Unsubscribe } from './types.js';

/**
 * Calls `listener` whenever `peek(path)` may have a new answer. Unlike `sub`, that includes the
 * reload of an evicted key, which a view that showed nothing meanwhile must hear of.
 */
export function follow(store: AnyStore, path: Segments, listener: Observer): Unsubscribe {
  const internals = internalsOf(store);
  let active = true;
  const stop = internals.observe(path, (patches) =>
    internals.defer(() => active && listener(patches)),
  );
  return () => {
    active = false;
    stop();
  };
}
