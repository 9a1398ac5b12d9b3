import type { StoreOption } from '../../src/addons/options.js';
import type { Path } from '../../src/path/segments.js';
import type { PersistOptions } from '../../src/store/persist-options.js';

/** What a class says about its state, in `static stateProperties`. */
export interface StateProperties extends StoreOption {
  /** The path of the object that holds the fields. Leave it out to give each element a `stateKey`. */
  key?: Path;
  /** The fields to follow, each with the value that it has while the store has none. */
  state: object;
  /** Also gives those defaults to `init()`, which never overwrites. */
  init?: boolean;
  /** Persists the path's key, with these options if it is an object. */
  persist?: boolean | PersistOptions;
}

/** What `StateElement` adds to an element. */
export interface StateHost {
  /** Overrides the class's `key` for this element. It may change at any time. */
  stateKey: Path | undefined;
  /** Replaces the given fields in the store, all together, and keeps the others. */
  setState(fields: object): Promise<void>;
  /**
   * Gets the new values of the fields that changed, once per microtask. The first call, on
   * connecting, has every field.
   */
  stateChanged(changed: Record<string, unknown>): void;
  connectedCallback(): void;
  disconnectedCallback(): void;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript demands it of a mixin
export type Constructor<T> = new (...args: any[]) => T;

/** What `StateElement` adds to a class. */
export interface StateElementClass extends Constructor<StateHost> {
  stateProperties: StateProperties;
}
