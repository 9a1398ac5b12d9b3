/* eslint-disable @typescript-eslint/no-explicit-any -- without a schema, values have no known type */
import { formatPath, type Path, type Segments, type Unsubscribe } from '../plugin.js';

/** Gives the value at a path, and makes the function that called it depend on that path. */
export type Get = <T = any>(path: Path) => T;

/** How often a function may cause its own next run before that counts as a loop. */
export const MAX_ROUNDS = 100;

/** A path that a function read, with what it got. */
export interface Dependency {
  readonly path: Segments;
  readonly seen: unknown;
  readonly unsubscribe: Unsubscribe;
}

/** The paths that a function read in its latest run, in order, each with a subscription. */
export class Dependencies {
  #present = new Map<string, Dependency>();
  #former = new Map<string, Dependency>();
  readonly #subscribe: (path: Segments) => Unsubscribe;

  constructor(subscribe: (path: Segments) => Unsubscribe) {
    this.#subscribe = subscribe;
  }

  /** Calls `run`, and then lets go of the paths that it no longer reads. */
  track<T>(run: () => T): T {
    this.#former = this.#present;
    this.#present = new Map();
    try {
      return run();
    } finally {
      for (const source of this.#former.values()) source.unsubscribe();
      this.#former.clear();
    }
  }

  /** Subscribes to `path`, which starts its load, and notes what `look` then finds there. */
  read<T>(path: Segments, look: (path: Segments) => T): T {
    const text = formatPath(path);
    if (this.#present.has(text)) return look(path);
    const unsubscribe = this.#former.get(text)?.unsubscribe ?? this.#subscribe(path);
    this.#former.delete(text);
    const seen = look(path);
    this.#present.set(text, { path, seen, unsubscribe });
    return seen;
  }

  /** Whether `look` finds anything else than the latest run did. Unchanged parts keep identity. */
  changed(look: (path: Segments) => unknown): boolean {
    for (const { path, seen } of this.#present.values()) {
      if (!Object.is(look(path), seen)) return true;
    }
    return false;
  }

  release(): void {
    this.track(() => {});
  }
}
