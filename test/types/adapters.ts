import { html, LitElement } from 'lit';
import { actions, createStore, machine, proxy, read, update, write } from 'statekeep';
import { StateController, StateElement, watch } from 'statekeep/lit';
import { useKey } from 'statekeep/react';
import { exactly } from './exactly.js';

// Without a schema the plain functions take any path.
exactly<number>()(await read<number>('any.path'));
write('any.path', { at: 'all' });

// Exported, so that their declarations are written.
export class Clicker extends StateElement(LitElement) {
  static stateProperties = { key: 'demo', state: { clicks: 0 }, init: true, persist: true };
  static properties = { label: {} };
  declare clicks: number;
  total = new StateController<number>(this, () => ['totals', this.id]);

  stateChanged(changed: { clicks?: number }): void {
    super.stateChanged(changed);
  }

  connectedCallback(): void {
    super.connectedCallback();
    this.stateKey = ['rows', { id: 1 }];
    void this.setState({ clicks: 1 });
    // @ts-expect-error -- a number is wanted
    void this.total.write('1');
  }

  render() {
    const click = () => update('demo.clicks', (clicks) => clicks + 1);
    return html`<button @click=${click}>${this.clicks} ${watch('name', (n) => n.trim())}</button>`;
  }
}

export class Plain extends StateElement(HTMLElement) {
  static stateProperties = { state: { clicks: 0 }, store: createStore<{ demo: object }>() };
  stateKey = 'demo';

  disconnectedCallback(): void {
    super.disconnectedCallback();
  }
}

abstract class Shape extends LitElement {
  abstract area(): number;
}
export class Square extends StateElement(Shape, { key: 'square', state: { side: 1 } }) {
  area() {
    exactly<boolean>()(this.stateStatus.loading);
    // @ts-expect-error -- a number is wanted
    void this.setState({ side: '2' });
    exactly<number>()(this.side);
    return this.side ** 2;
  }
}
// @ts-expect-error -- area() is missing
export class Blob extends StateElement(Shape) {}

export const Base = StateElement(LitElement);
export const shown = watch('name');
// @ts-expect-error -- not an element
StateElement(Date);

exactly<number>()(useKey('clicks', { init: 0 }).state);
exactly<number | undefined>()(useKey<number>('clicks').state);
// @ts-expect-error -- a number is wanted
useKey('clicks', { init: 0 }).write('1');
export const useClicks = () => useKey('clicks', { init: 0 });

export const cart = actions(
  {
    put: (store, amount: number) => store.write('amount', amount),
    total: async (store) => (await store.read('amount')) * 2,
  },
  { store: createStore<{ amount: number }>() },
);
exactly<number>()(await cart.total());
exactly<number>()((await cart.dispatch('put', 1)).data);
// @ts-expect-error -- a number is wanted
cart.put('1');
// @ts-expect-error -- the payload is missing
cart.dispatch('put');
// @ts-expect-error -- no such action
cart.dispatch('take');

export const door = machine('door', {
  initial: 'shut',
  states: {
    shut: { on: { open: { target: 'ajar', guard: (force) => force > 1 } } },
    ajar: { close: 'shut' },
  },
});
exactly<'shut' | 'ajar'>()(await door.send('open', 2));
// @ts-expect-error -- no such state
machine('door', { initial: 'shut', states: { shut: { open: 'ajar' } } });

proxy<{ count: number }>('demo').count++;
