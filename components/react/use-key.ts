/* eslint-disable @typescript-eslint/no-explicit-any -- without a `T`, the value has no known type */
import { useMemo, useSyncExternalStore } from 'react';
import type { StoreOption } from '../../src/addons/options.js';
import { formatPath } from '../../src/path/format.js';
import { parsePath } from '../../src/path/parse.js';
import type { Path } from '../../src/path/segments.js';
import { resolveStore } from '../../src/api/registry.js';
import type { Status, Updater, WriteResult } from '../../src/store/types.js';
import type { AdapterPath, AdapterValue, IfChecked, Unnamed } from '../adapter-types.js';
import { createExternalStore } from './external-store.js';

export interface UseKeyOptions<T> extends StoreOption {
  /** Defaults, given to `init()` on mounting. They are also the state while the store has none. */
  init?: T;
}

/** What `useKey` gives. `State` is `T`, with `undefined` unless there are defaults. */
export interface KeyState<T, State = T> {
  /** The value, deeply frozen. It keeps its identity until it changes. */
  readonly state: State;
  /** Whether the value is loading, failed, saved and durable. */
  readonly status: Status;
  /** Replaces the value; `undefined` deletes it. */
  readonly write: (value: T | undefined) => Promise<WriteResult<T>>;
  /** Changes the value atomically, as the store's `update` does. */
  readonly update: (updater: Updater<State>) => Promise<WriteResult<T>>;
}

type Value<T, P extends Path> = AdapterValue<T, P, undefined>;

/** The options of a call that takes its type from `init`. With a checked schema, they name a store. */
type InferringOptions<T> = [IfChecked<true>] extends [never]
  ? UseKeyOptions<T>
  : UseKeyOptions<T> & Required<StoreOption>;

/**
 * The value at `path`. The component renders again when that changes, and, if it reads `status`,
 * when that does.
 *
 * ```js
 * const { state, update } = useKey('clicks', { init: 0 });
 * ```
 */
export function useKey<T = Unnamed, const P extends Path = string>(
  path: AdapterPath<T, P, undefined>,
  options: IfChecked<{ init: NoInfer<Value<T, P>>; store?: undefined }>,
): KeyState<Value<T, P>>;
export function useKey<T = any>(
  path: Path,
  options: InferringOptions<T> & { init: T },
): KeyState<T>;
export function useKey<T = any>(
  path: Path,
  options: InferringOptions<T> | undefined,
): KeyState<T, T | undefined>;
export function useKey<T = Unnamed, const P extends Path = string>(
  path: AdapterPath<T, P, undefined>,
  options?: undefined,
): KeyState<Value<T, P>, Value<T, P> | undefined>;
export function useKey(path: Path, options: UseKeyOptions<unknown> = {}): KeyState<unknown> {
  const store = resolveStore(options.store);
  const segments = parsePath(path);
  // An inline `init` is a new object on each render; only the first for a path counts.
  const external = useMemo(
    () => createExternalStore(store, segments, options.init),
    [store, formatPath(segments)],
  );
  const state = useSyncExternalStore(external.subState, external.state, external.serverState);
  const status = useSyncExternalStore(external.subStatus, external.status, external.serverStatus);
  return {
    state,
    get status() {
      return external.showStatus(status);
    },
    write: external.write,
    update: external.update,
  };
}
