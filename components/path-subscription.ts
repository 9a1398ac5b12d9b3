import { followPath } from '../src/api/follow.js';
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

/** Follows one path at a time for a Lit or React adapter, whose callback may write. */
export class PathSubscription {
  readonly #onChange: Observer;
  #current: { store: UntypedStore; pathText: string; stop: Unsubscribe } | undefined;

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
    // An observer must not write, and an adapter's callback may, so the call is deferred.
    const observer: Observer = (patches) =>
      internalsOf(store).defer(() => current === this.#current && this.#onChange(patches));
    const current = { store, pathText: formatPath(path), stop: () => {} };
    this.#current = current;
    current.stop = followPath(store, path, observer, onStatus);
  }

  end(): void {
    this.#current?.stop();
    this.#current = undefined;
  }
}
