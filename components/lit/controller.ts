import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { StoreOption } from '../../src/addons/options.js';
import { formatPath } from '../../src/path/format.js';
import { parsePath } from '../../src/path/parse.js';
import type { Path, Segments } from '../../src/path/segments.js';
import { follow } from '../../src/store/follow.js';
import { internalsOf } from '../../src/interop.js';
import { resolveStore } from '../../src/api/registry.js';
import type {
  Status,
  Unsubscribe,
  UntypedStore,
  Updater,
  WriteResult,
} from '../../src/store/types.js';

const IDLE: Status = Object.freeze({
  loading: false,
  error: undefined,
  saved: true,
  durable: false,
});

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
  #stops: Unsubscribe[] = [];
  /** The path followed now, as text. */
  #followed: string | undefined;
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
    const path = this.#follow();
    return path && (internalsOf(this.#store).get(path) as T | undefined);
  }

  /** Whether the value is loading, failed, saved and durable. */
  get status(): Status {
    this.#showsStatus = true;
    const path = this.#follow();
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
    this.#follow();
    if (this.#showsStatus) this.#host.requestUpdate();
    else this.#check();
  }

  hostUpdate(): void {
    this.#rendered = this.value;
  }

  /** A write made during the render came too late for it. */
  hostUpdated(): void {
    this.#check();
  }

  hostDisconnected(): void {
    this.#connected = false;
    this.#unfollow();
  }

  /** The present path, which is subscribed to from here on if the host is connected. */
  #follow(): Segments | undefined {
    const given = this.#path();
    const path = given === undefined ? undefined : parsePath(given);
    const text = path && formatPath(path);
    if (!this.#connected || text === this.#followed) return path;
    this.#unfollow();
    this.#followed = text;
    if (path) {
      this.#stops = [
        follow(this.#store, path, () => this.#check()),
        this.#store.onStatus(path, () => this.#showsStatus && this.#host.requestUpdate()),
      ];
    }
    return path;
  }

  #unfollow(): void {
    for (const stop of this.#stops.splice(0)) stop();
    this.#followed = undefined;
  }

  /** While a render is due the value is left unread, so a run of writes copies a list only once. */
  #check(): void {
    if (this.#host.isUpdatePending || Object.is(this.value, this.#rendered)) return;
    this.#host.requestUpdate();
  }
}
