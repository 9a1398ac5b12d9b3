import type { Place } from '../interop.js';
import type { Segments } from '../../src/path/segments.js';
import { Scope } from './scope.js';

/** A scope that adds read-only names. It ends with its parent. */
export abstract class ComputedScope extends Scope {
  readonly #names: readonly string[];

  constructor(parent: Scope, names: readonly string[]) {
    super(parent, parent.host);
    this.#names = names;
    parent.onDispose(() => this.dispose());
  }

  override find(name: string): Scope | undefined {
    return this.#names.includes(name) ? this : super.find(name);
  }

  override placeOwn(path: Segments): Place {
    return { store: this.host.store, path, row: this };
  }

  /** Wakes the readers that left their markup alone while the value was loading. */
  protected wakeWaiting(): void {
    for (let link = this.readers; link; link = link.next)
      if (link.reader.waiting) link.reader.wake();
  }
}
