import { internalsOf, type Observer } from '../src/interop.js';
import { formatPath } from '../src/path/format.js';
import type { Segments } from '../src/path/segments.js';
import type { Status, Unsubscribe, UntypedStore } from '../src/store/types.js';

/** The status that an adapter shows where it has no path to ask about. */
export const IDLE: Status = Object.freeze({
  loading: false,
  error: undefined,
  saved: true,
  durable: false,
});

export function isSameStatus(a: Status, b: Status): boolean {
  return (Object.keys(a) as (keyof Status)[]).every((field) => a[field] === b[field]);
}

/**
 * The subscription of a Lit or React adapter to one path at a time. `onChange` is called whenever
 * `peek(path)` may have a new answer. Unlike `sub`, that includes the reload of an evicted key,
 * because a view has shown nothing in the meantime.
 */
export class PathSubscription {
  readonly #onChange: Observer;
  #current: { store: UntypedStore; pathText: string; stops: Unsubscribe[] } | undefined;

  constructor(onChange: Observer) {
    this.#onChange = onChange;
  }

  isAt(store: UntypedStore, path: Segments | undefined): boolean {
    return !!path && store === this.#current?.store && formatPath(path) === this.#current.pathText;
  }

  /** Moves the subscription to `path`, unless it is there already. `undefined` ends it. */
  moveTo(store: UntypedStore, path: Segments | undefined, onStatus?: () => void): void {
    if (this.isAt(store, path)) return;
    this.end();
    if (!path) return;
    const internals = internalsOf(store);
    const stops: Unsubscribe[] = [];
    const current = (this.#current = { store, pathText: formatPath(path), stops });
    // An observer must not write, and an adapter's callback may, so the call is deferred.
    const observer: Observer = (patches) =>
      internals.defer(() => current === this.#current && this.#onChange(patches));
    stops.push(internals.observe(path, observer));
    if (onStatus) stops.push(store.onStatus(path, onStatus));
  }

  end(): void {
    for (const stop of this.#current?.stops ?? []) stop();
    this.#current = undefined;
  }
}
