import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { StoreOption } from '../../src/addons/options.js';
import { parsePath } from '../../src/path/parse.js';
import type { Path, Segments } from '../../src/path/segments.js';
import { internalsOf } from '../../src/interop.js';
import { resolveStore } from '../../src/api/registry.js';
import type { Status, UntypedStore, Updater, WriteResult } from '../../src/store/types.js';
import { IDLE, PathSubscription } from '../path-subscription.js';

/**
 * Follows one path for a Lit element, and renders it again when the value changes.
 *
 * ```js
 * todo = new StateController(this, () => ['todos', { id: this.todoId }]);
 * ```
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- without a `T`, the value has no known type
export class StateController<T = any> implements ReactiveController {
  readonly #host: ReactiveControllerHost & { isUpdatePending?: boolean };
  readonly #path: () => Path | undefined;
  readonly #store: UntypedStore;
  readonly #subscription = new PathSubscription(() => this.#renderIfChanged());
  readonly #onStatus = (): unknown => this.#showsStatus && this.#host.requestUpdate();
  #rendered: T | undefined;
  /** A host that never reads `status` is spared the renders for "unsaved" and "saved again". */
  #showsStatus = false;
  #connected = false;

  /** A function as `path` is asked again on each render, and may give `undefined` for "none yet". */
  constructor(
    host: ReactiveControllerHost,
    path: Path | (() => Path | undefined),
    options: StoreOption = {},
  ) {
    if (typeof path !== 'function') parsePath(path);
    this.#host = host;
    this.#path = typeof path === 'function' ? path : () => path;
    this.#store = resolveStore(options.store);
    host.addController(this);
  }

  /** The value in memory, deeply frozen; `undefined` where there is none, or it is still loading. */
  get value(): T | undefined {
    const path = this.#currentPath();
    return path && (internalsOf(this.#store).get(path) as T | undefined);
  }

  /** Whether the value is loading, failed, saved and durable. */
  get status(): Status {
    this.#showsStatus = true;
    const path = this.#currentPath();
    return path ? this.#store.status(path) : IDLE;
  }

  /** Replaces the value; `undefined` deletes it. */
  readonly write = async (value: T | undefined): Promise<WriteResult<T>> =>
    this.#store.write(this.#path() ?? '', value as T);

  /** Changes the value atomically, as the store's `update` does. */
  readonly update = async (updater: Updater<T>): Promise<WriteResult<T>> =>
    this.#store.update(this.#path() ?? '', updater);

  hostConnected(): void {
    this.#connected = true;
    this.#currentPath();
    if (this.#showsStatus) this.#host.requestUpdate();
    else this.#renderIfChanged();
  }

  hostUpdate(): void {
    this.#rendered = this.value;
  }

  /** A write made while the host was rendering needs one more render. */
  hostUpdated(): void {
    this.#renderIfChanged();
  }

  hostDisconnected(): void {
    this.#connected = false;
    this.#subscription.end();
  }

  /** The present path. While the host is connected, asking for it moves the subscription there. */
  #currentPath(): Segments | undefined {
    const given = this.#path();
    const path = given === undefined ? undefined : parsePath(given);
    if (this.#connected) this.#subscription.moveTo(this.#store, path, this.#onStatus);
    return path;
  }

  /** Reading a list makes the next write copy it, so the value is not read while a render is due. */
  #renderIfChanged(): void {
    if (this.#host.isUpdatePending || Object.is(this.value, this.#rendered)) return;
    this.#host.requestUpdate();
  }
}
