import type { VirtualRow } from '../../../src/interop.js';
import { boxesOf, elementsOf } from './row-elements.js';

/** Tells when a rendered row, or the scroller, has changed its size. */
export class RowSizes {
  readonly #observer: ResizeObserver;
  /** The observed elements, by the row or the scroller that they belong to. */
  readonly #observed = new Map<VirtualRow | Element, Element[]>();

  constructor(onResize: () => void) {
    this.#observer = new ResizeObserver(onResize);
  }

  /** Observes these, and no others. */
  observe(rows: readonly VirtualRow[], scroller: Element | undefined): void {
    const owners = new Set<VirtualRow | Element>(rows);
    if (scroller) owners.add(scroller);
    for (const [owner, elements] of this.#observed) {
      if (owners.delete(owner)) continue;
      this.#observed.delete(owner);
      for (const element of elements) this.#observer.unobserve(element);
    }
    for (const owner of owners) {
      const elements = owner instanceof Element ? [owner] : boxesOf(elementsOf(owner));
      this.#observed.set(owner, elements);
      for (const element of elements) this.#observer.observe(element, { box: 'border-box' });
    }
  }

  dispose(): void {
    this.#observer.disconnect();
  }
}
