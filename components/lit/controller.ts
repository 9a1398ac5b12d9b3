import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { StoreOption } from '../../src/addons/options.js';
import { parsePath } from '../../src/path/parse.js';
import type { Path, Segments } from '../../src/path/segments.js';
import { internalsOf } from '../../src/interop.js';
import { resolveStore } from '../../src/api/registry.js';
import type { Status, UntypedStore, Updater, WriteResult } from '../../src/store/types.js';
import type { AdapterOptions, AdapterPath, AdapterValue, Unnamed } from '../adapter-types.js';
import { IDLE, PathSubscription } from '../path-subscription.js';
import { isOnServer } from './connection.js';

/** What a path function may give for "none yet", as `this.id && …` does. */
type NoPath = undefined | null | false | '' | 0;

/**
 * Follows one path for a Lit element, and renders it again when the value changes.
 *
 * ```js
 * todo = new StateController(this, () => ['todos', { id: this.todoId }]);
 * ```
 */
export class StateController<
  T = Unnamed,
  const P extends Path = string,
  S extends StoreOption['store'] = undefined,
> implements ReactiveController {
  readonly #host: ReactiveControllerHost & { isUpdatePending?: boolean };
  readonly #path: () => Path | NoPath;
  readonly #store: UntypedStore;
  readonly #subscription = new PathSubscription(() => this.#renderIfChanged());
  readonly #onStatus = (): unknown => this.#showsStatus && this.#host.requestUpdate();
  #rendered: unknown;
  /** A host that never reads `status` is spared the renders for "unsaved" and "saved again". */
  #showsStatus = false;
  #connected = false;

  /** A function as `path` is asked again on each render, and may give `undefined` or `null` for "none yet". */
  constructor(
    host: ReactiveControllerHost,
    path: () => AdapterPath<T, P, S> | NoPath,
    options?: AdapterOptions<S>,
  );
  constructor(
    host: ReactiveControllerHost,
    path: AdapterPath<T, P, S> | (() => AdapterPath<T, P, S> | NoPath),
    options?: AdapterOptions<S>,
  );
  constructor(
    host: ReactiveControllerHost,
    path: AdapterPath<T, P, S> | (() => AdapterPath<T, P, S> | NoPath),
    options: AdapterOptions<S> = {},
  ) {
    if (typeof path !== 'function') parsePath(path);
    this.#host = host;
    this.#path = typeof path === 'function' ? path : () => path;
    this.#store = resolveStore(options.store);
    host.addController(this);
  }

  /** The value in memory, deeply frozen; `undefined` where there is none, or it is still loading. */
  get value(): AdapterValue<T, P, S> | undefined {
    const path = this.#currentPath();
    return path && (internalsOf(this.#store).get(path) as AdapterValue<T, P, S> | undefined);
  }

  /** Whether the value is loading, failed, saved and durable. */
  get status(): Status {
    this.#showsStatus = true;
    const path = this.#currentPath();
    return path ? this.#store.status(path) : IDLE;
  }

  /** Replaces the value; `undefined` deletes it. */
  readonly write = async (
    value: AdapterValue<T, P, S> | undefined,
  ): Promise<WriteResult<AdapterValue<T, P, S>>> =>
    this.#store.write(this.#path() || '', value as AdapterValue<T, P, S>);

  /** Changes the value atomically, as the store's `update` does. */
  readonly update = async (
    updater: Updater<AdapterValue<T, P, S>>,
  ): Promise<WriteResult<AdapterValue<T, P, S>>> => this.#store.update(this.#path() || '', updater);

  hostConnected(): void {
    // A server never disconnects an element, so a subscription there would never end.
    this.#connected = !isOnServer(this.#host);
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
    const path = given ? parsePath(given) : undefined;
    if (this.#connected) this.#subscription.moveTo(this.#store, path, this.#onStatus);
    return path;
  }

  /** Reading a list makes the next write copy it, so the value is not read while a render is due. */
  #renderIfChanged(): void {
    if (this.#host.isUpdatePending || Object.is(this.value, this.#rendered)) return;
    this.#host.requestUpdate();
  }
}
