import { ReactiveElement, type PropertyValues } from '@lit/reactive-element';
import { resolveStore } from '../../src/api/registry.js';
import type { AnyStore } from '../../src/store/types.js';
import { Panel } from './panel.js';
import { styles } from './styles.js';

/**
 * A panel for development: a store's keys as a live tree that can be edited, and its changes as a
 * stream that can be stepped through.
 *
 * @tag state-inspector
 * @attr {string} store - The name of the store to show: the default store unless given.
 */
export class StateInspector extends ReactiveElement {
  static override styles = styles;
  static override properties = { store: {} };

  /** The store to show, or its name. */
  declare store: AnyStore | string | undefined;

  #panel: Panel | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    this.#showPanel();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#panel?.stop();
  }

  protected override update(changed: PropertyValues): void {
    super.update(changed);
    if (this.isConnected) this.#showPanel();
  }

  #showPanel(): void {
    const store = resolveStore(this.store);
    if (store !== this.#panel?.store) {
      this.#panel?.stop();
      for (const node of this.#panel?.nodes ?? []) node.remove();
      this.#panel = new Panel(store);
      this.renderRoot.append(...this.#panel.nodes);
    }
    this.#panel.start();
  }
}
