import { StateError, toStateError } from '../../src/errors.js';
import { formatPath } from '../../src/path/format.js';
import { parsePath } from '../../src/path/parse.js';
import type { Segments } from '../../src/path/segments.js';
import { internalsOf } from '../../src/interop.js';
import { resolveStore } from '../../src/api/registry.js';
import type { Status, UntypedStore } from '../../src/store/types.js';
import type { ExactPatch } from '../../src/tree/patch.js';
import { IDLE, isSameStatus, PathSubscription } from '../path-subscription.js';
import { checkConnection, isOnServer, watchConnection } from './connection.js';
import { deferredReads, defineField, unhide, type FieldHost } from './fields.js';
import type { StateElementClass, StateHost, StateProperties } from './mixin-types.js';

function isFields(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Keeps one element's fields in step with the store, through one subscription. */
export class FieldLink {
  readonly #host: FieldHost & StateHost;
  readonly #options: StateProperties;
  readonly #store: UntypedStore;
  /** Each field as the store last gave it. The property differs once it has been assigned. */
  readonly #seen = new Map<string, unknown>();
  /** The fields that `stateChanged` has yet to hear of. */
  #changed: Record<string, unknown> | undefined;
  /** The path that the fields stand for, and stood for before a disconnect. */
  #path: Segments | undefined;
  /** The element's `stateKey` at the last refresh. */
  #stateKey: unknown;
  readonly #subscription = new PathSubscription((patches) => this.#onChange(patches));
  #connected = false;
  /** True while `connect` reads the fields, as such a read would connect again. */
  #isConnecting = false;
  /** The status that the element last read. One that reads none is spared the renders for it. */
  #status: Status | undefined;

  /** `mayMissCallbacks` says that a subclass has callbacks of its own, which may not call `super`. */
  constructor(host: FieldHost & StateHost, mayMissCallbacks: boolean) {
    this.#host = host;
    this.#options = (host.constructor as StateElementClass).stateProperties;
    if (!isFields(this.#options?.state)) {
      throw new StateError(
        'value',
        `<${host.localName}> lists no state fields. Give its class ` +
          "static stateProperties = { key: 'demo', state: { clicks: 0 } }.",
      );
    }
    this.#store = resolveStore(this.#options.store);
    for (const name of Object.keys(this.#options.state)) defineField(host, name);
    // A class that declares `stateKey` as a Lit property replaces the mixin's setter.
    host.addController?.({ hostUpdate: () => host.stateKey !== this.#stateKey && this.refresh() });
    // Only an element that is being upgraded is in the page this early.
    if (host.isConnected) host.addController?.({ hostUpdate: () => this.#dropPlaceholders() });
    if (isOnServer(host)) this.#readBeforeServerRender();
    else if (mayMissCallbacks && !host.addController) watchConnection(host, () => this.#catchUp());
  }

  get status(): Status {
    checkConnection(this.#host);
    const path = this.#connected ? this.#path : undefined;
    const status = path ? internalsOf(this.#store).statusOf(path) : IDLE;
    if (!this.#status || !isSameStatus(status, this.#status)) this.#status = status;
    return this.#status;
  }

  connect(): void {
    if (isOnServer(this.#host)) return;
    this.#isConnecting = true;
    this.#unhideAll();
    this.#isConnecting = false;
    this.#connected = true;
    this.refresh();
  }

  disconnect(): void {
    this.#connected = false;
    this.#unsubscribe();
  }

  /** Subscribes to the element's present path, if that has changed, and reads the fields there. */
  refresh(): void {
    if (!this.#connected) return;
    this.#stateKey = this.#host.stateKey;
    try {
      const path = this.#wantedPath();
      if (this.#subscription.isAt(this.#store, path)) return;
      this.#unsubscribe();
      if (path && formatPath(path) !== formatPath(this.#path ?? [])) this.#prepare(path);
      this.#path = path;
      this.#subscription.moveTo(this.#store, path, () => this.#onStatus());
      this.#copyFromStore(path);
      this.#onStatus();
    } catch (error) {
      this.#unsubscribe();
      this.#report(error);
      this.#copyFromStore(undefined);
    }
  }

  async write(fields: object): Promise<void> {
    const path = this.#wantedPath();
    const tag = `<${this.#host.localName}>`;
    if (!path) {
      const remedy = 'Give it stateProperties.key or a stateKey';
      throw new StateError('path', `${tag} has no path to write to. ${remedy}.`);
    }
    if (!isFields(fields)) {
      const message = `setState() of ${tag} takes an object of fields, like { clicks: 1 }.`;
      throw new StateError('value', message, { path: formatPath(path) });
    }
    await this.#store.batch(() => {
      for (const [name, value] of Object.entries(fields)) this.#store.write([...path, name], value);
    });
  }

  #unhideAll(): void {
    for (const name of ['stateKey', ...Object.keys(this.#options.state)]) unhide(this.#host, name);
  }

  /** Does what a callback would have done, had the subclass called `super`. */
  #catchUp(): void {
    if (this.#isConnecting || this.#host.isConnected === this.#connected) return;
    if (this.#connected) this.disconnect();
    else this.connect();
  }

  /** A server calls only `willUpdate` and `render`, and a subclass's own need not call `super`. */
  #readBeforeServerRender(): void {
    const host = this.#host as Record<string, unknown>;
    const willUpdate = host.willUpdate as ((changed: unknown) => void) | undefined;
    host.willUpdate = (changed: unknown): void => {
      this.#unhideAll();
      const path = this.#wantedPath();
      for (const name of Object.keys(this.#options.state)) host[name] = this.#read(path, name);
      willUpdate?.call(host, changed);
    };
  }

  #onStatus(): void {
    const previous = this.#status;
    if (!previous || this.status === previous) return;
    if (this.#host.requestUpdate) this.#host.requestUpdate('stateStatus', previous);
    else this.#queueStateChanged();
  }

  /** Lit's first update restores properties that were set before the upgrade. Stored values win. */
  #dropPlaceholders(): void {
    const host = this.#host;
    if (host.hasUpdated) return;
    deferredReads.get(host)?.();
    for (const [name, value] of this.#seen) if (!Object.is(host[name], value)) host[name] = value;
  }

  #wantedPath(): Segments | undefined {
    const key = this.#host.stateKey ?? this.#options.key;
    return key == null ? undefined : parsePath(key);
  }

  /** Applies `persist` and `init` once for each path, so that reconnecting refills no cleared value. */
  #prepare(path: Segments): void {
    const { persist, init, state } = this.#options;
    const key = formatPath([path[0]]);
    if (persist === true) this.#store.persistKey(key);
    else if (persist) this.#store.persistKey(key, persist);
    if (init) this.#store.init(path, state).catch((error: unknown) => this.#report(error));
  }

  /**
   * Taking a value out of the store makes the next write copy it. So a field whose render is due
   * anyway is left until it is read, and a run of writes to a long list costs one copy, not one each.
   */
  #onChange(patches: readonly ExactPatch[] | undefined): void {
    checkConnection(this.#host);
    if (!this.#connected) return;
    const due = this.#host.isUpdatePending !== false && this.#changed;
    const canWait = due && patches?.every((patch) => Object.hasOwn(due, patch.path[0]!));
    if (canWait) deferredReads.set(this.#host, () => this.#copyFromStore(this.#path));
    else this.#copyFromStore(this.#path);
  }

  #read(path: Segments | undefined, name: string): unknown {
    const stored = path && internalsOf(this.#store).get([...path, name]);
    return stored === undefined ? Reflect.get(this.#options.state, name) : stored;
  }

  #copyFromStore(path: Segments | undefined): void {
    deferredReads.delete(this.#host);
    for (const name of Object.keys(this.#options.state)) {
      const value = this.#read(path, name);
      const previous = this.#seen.get(name);
      if (this.#seen.has(name) && Object.is(value, previous)) continue;
      this.#seen.set(name, value);
      this.#queueStateChanged()[name] = value;
      this.#host[name] = value;
      // The class's own setter, where it has one, may not ask for a render.
      this.#host.requestUpdate?.(name, previous);
    }
  }

  /** `stateChanged` is queued ahead of the render, so that the render shows what it assigns. */
  #queueStateChanged(): Record<string, unknown> {
    if (!this.#changed) {
      const changed = (this.#changed = {});
      queueMicrotask(() => {
        deferredReads.get(this.#host)?.();
        this.#changed = undefined;
        this.#host.stateChanged(changed);
      });
    }
    return this.#changed;
  }

  #unsubscribe(): void {
    deferredReads.get(this.#host)?.();
    this.#subscription.end();
  }

  #report(error: unknown): void {
    const what = `<${this.#host.localName}> could not follow its state`;
    internalsOf(this.#store).report(toStateError(error, 'value', what));
  }
}
