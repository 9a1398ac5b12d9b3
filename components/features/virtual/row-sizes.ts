import type { VirtualRow } from '../../interop.js';
import { boxesOf, elementsOf } from './row-elements.js';

type Owner = VirtualRow | Element;

function boxesFor(owner: Owner): Element[] {
  return owner instanceof Element ? [owner] : boxesOf(elementsOf(owner));
}

/** Tells when a rendered row, or the scroller, has changed its size, or a row its elements. */
export class RowSizes {
  readonly #observer: ResizeObserver;
  readonly #mutations: MutationObserver;
  /** The observed elements, by the row or the scroller that they belong to. */
  readonly #observed = new Map<Owner, Element[]>();

  /** The rows stand in `parent`. After `onNewElements`, they must be observed again. */
  constructor(parent: Node, onResize: () => void, onNewElements: () => void) {
    this.#observer = new ResizeObserver(onResize);
    this.#mutations = new MutationObserver(() => {
      for (const [owner, old] of this.#observed) {
        const boxes = boxesFor(owner);
        if (boxes.length === old.length && boxes.every((box, i) => box === old[i])) continue;
        this.#unobserve(owner);
        onNewElements();
      }
    });
    this.#mutations.observe(parent, { childList: true, subtree: true });
  }

  /** Observes these, and no others. */
  observe(rows: readonly VirtualRow[], scroller: Element | undefined): void {
    const owners = new Set<Owner>(rows);
    if (scroller) owners.add(scroller);
    for (const owner of this.#observed.keys()) if (!owners.delete(owner)) this.#unobserve(owner);
    for (const owner of owners) {
      const elements = boxesFor(owner);
      this.#observed.set(owner, elements);
      for (const element of elements) this.#observer.observe(element, { box: 'border-box' });
    }
    // This render's own changes have just been measured.
    this.#mutations.takeRecords();
  }

  #unobserve(owner: Owner): void {
    for (const element of this.#observed.get(owner)!) this.#observer.unobserve(element);
    this.#observed.delete(owner);
  }

  dispose(): void {
    this.#observer.disconnect();
    this.#mutations.disconnect();
  }
}
