import { Watcher } from './watcher.js';

/** A signal that can catch up with the store before the next render. */
interface Refreshable {
  refresh?(): void;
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
    for (let link = this.links; link; link = link.sibling) (link.source as Refreshable).refresh?.();
    this.compute();
    this.#isRefreshing = false;
  }
}
