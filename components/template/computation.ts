import type { Reader } from '../interop.js';
import { Watcher } from './watcher.js';

/** A signal that can catch up with the store before the next render. */
interface Refreshable {
  refresh?(): void;
}

/** Has all that `reader` read catch up, which wakes it if any of that has changed. */
export function refreshSources(reader: Reader): void {
  for (let link = reader.links; link; link = link.sibling) (link.source as Refreshable).refresh?.();
}

/**
 * A watcher whose result others read. A reader runs it ahead of its turn in the render, so no reader
 * sees an old result, and it still runs once for each change.
 */
export abstract class Computation extends Watcher {
  #isDirty = true;
  #isRefreshing = false;

  override wake(): void {
    this.#isDirty = true;
    super.wake();
  }

  override run(): void {
    this.compute();
  }

  /** Runs, if it has been woken since it last ran. */
  compute(): void {
    if (!this.#isDirty) return;
    this.#isDirty = false;
    super.run();
  }

  /** Catches up with writes that have not rendered yet, as a handler's next statement needs. */
  refresh(): void {
    if (this.#isRefreshing) return;
    this.#isRefreshing = true;
    this.refreshSources();
    if (this.#isDirty) {
      this.compute();
      // It may have read further signals, which are as old as the last render.
      this.refreshSources();
      this.compute();
    }
    this.#isRefreshing = false;
  }

  protected refreshSources(): void {
    refreshSources(this);
  }
}
