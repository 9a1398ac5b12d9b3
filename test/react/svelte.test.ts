import { expect } from '@open-wc/testing';
import { derived, get, readonly } from 'svelte/store';
import { evicted } from '../lit/support.js';
import { freshName, openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';

describe('a handle as a Svelte store', () => {
  let store;
  beforeEach(() => (store = openStore({ initial: { cart: { price: 3, amount: 2 } } })));

  it('gives its value at once to get(), which leaves no subscription', () => {
    expect(get(store.at('cart.price'))).to.equal(3);
    expect(get(readonly(store.at('nothing')))).to.equal(undefined);
    expect(store.stats().subscriptions).to.equal(0);
  });

  it('feeds derived() synchronously, with real changes only', () => {
    const [price, amount] = [store.at('cart.price'), store.at('cart.amount')];
    const totals = [];
    const stop = derived([price, amount], ([a, b]) => a * b).subscribe((n) => totals.push(n));
    amount.set(4);
    amount.set(4);
    price.update((n) => n + 1);
    store.write('cart.note', 'gift');
    expect(totals).to.deep.equal([6, 12, 16]);
    stop();
    expect(store.stats().subscriptions).to.equal(0);
  });

  it('sets a string or a list as the value, never taking it for a path', () => {
    const note = store.at('note');
    note.set('a.b');
    expect(get(note)).to.equal('a.b');
    note.set(['a']);
    expect(get(note)).to.deep.equal(['a']);
  });

  it('gives undefined while the key loads, and then what is stored', async () => {
    const values = [];
    const store = openStore(await stored({ count: 7 }), 'count');
    store.at('count').subscribe((value) => values.push(value));
    await until(() => values.length === 2);
    expect(values).to.deep.equal([undefined, 7]);
  });

  it('gives a key that comes back after eviction', async () => {
    const store = openStore(freshName());
    await evicted(store, 'count', 7);
    let latest;
    store.at('count').subscribe((value) => (latest = value));
    await until(() => latest === 7);
  });
});
