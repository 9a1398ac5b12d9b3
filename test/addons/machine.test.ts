import { expect } from '@open-wc/testing';
import { machine } from '../../src/index.js';
import { rejection } from '../support/errors.js';
import { freshName, openStore, stored } from '../support/stores.js';

const states = {
  cart: { next: 'address' },
  address: { on: { next: { target: 'paid', guard: (total) => total > 0 }, back: 'cart' } },
  paid: {},
};

describe('machine', () => {
  let store;
  beforeEach(() => (store = openStore()));

  it('keeps its state at the path, and takes events in call order', async () => {
    const { send, can, state } = machine('order.step', { initial: 'cart', states, store });
    expect(store.peek('order')).to.deep.equal({ step: 'cart' });
    expect([can('next'), can('back')]).to.deep.equal([true, false]);
    const sent = [send('next'), send('back'), send('next')];
    expect(await Promise.all(sent)).to.deep.equal(['address', 'cart', 'address']);
    expect([state(), store.peek('order.step')]).to.deep.equal(['address', 'address']);
  });

  it('ignores an event that has no transition, or that a guard bars', async () => {
    const { send, can } = machine('step', { initial: 'address', states }, { store });
    expect([can('next', 0), can('next', 1), can('toString')]).to.deep.equal([false, true, false]);
    expect([await send('next', 0), await send('toString')]).to.deep.equal(['address', 'address']);
  });

  it('takes the first transition of a list that its guard allows', async () => {
    const weigh = [{ target: 'heavy', guard: (kilos) => kilos > 20 }, 'light'];
    const states = { light: { weigh }, heavy: { weigh } };
    const { send } = machine('parcel', { initial: 'light', states, store });
    expect([await send('weigh', 30), await send('weigh', 2)]).to.deep.equal(['heavy', 'light']);
  });

  it('takes "on" for an event where it names a state', async () => {
    const states = { dark: { on: 'lit' }, lit: { off: 'dark' } };
    expect(await machine('lamp', { initial: 'dark', states, store }).send('on')).to.equal('lit');
  });

  it('follows writes to its path, and starts over when that is cleared', async () => {
    const order = machine('step', { initial: 'cart', states, store });
    await store.write('step', 'address');
    expect(order.can('back')).to.equal(true);
    await store.clear('step');
    expect(await order.send('next')).to.equal('address');
  });

  it('rejects while the stored value is none of its states, and leaves it', async () => {
    await store.write('step', 'shipped');
    const order = machine('step', { initial: 'cart', states, store });
    expect((await rejection(order.send('next'))).message).to.include('"shipped"');
    expect([order.can('next'), store.peek('step')]).to.deep.equal([false, 'shipped']);
  });

  it('applies an early event to the stored state', async () => {
    const store = openStore(await stored({ step: 'address' }), 'step');
    const order = machine('step', { initial: 'cart', states, store });
    expect([order.state(), order.can('next')]).to.deep.equal([undefined, false]);
    expect(await order.send('next', 1)).to.equal('paid');
  });

  it('counts an event from each of two tabs', async () => {
    const name = freshName();
    const tabs = [openStore(name, 'step'), openStore(name, 'step')];
    const orders = tabs.map((store) => machine('step', { initial: 'cart', states, store }));
    await Promise.all(tabs.map((store) => store.flush()));
    await Promise.all(orders.map((order) => order.send('next', 1)));
    expect(await openStore(name, 'step').read('step')).to.equal('paid');
  });

  it('holds its key until it is stopped', () => {
    const order = machine('step', { initial: 'cart', states, store });
    expect(store.stats().subscriptions).to.equal(1);
    order.stop();
    expect(store.stats().subscriptions).to.equal(0);
  });

  it('names the fault in a bad description, and writes nothing', () => {
    const make = (initial, states) => () => machine('step', { initial, states, store });
    expect(make('a')).to.throw(/needs \{ initial, states \}/);
    expect(make('b', { a: {} })).to.throw(/"b" as its initial state/);
    expect(make('a', { a: { go: 'b' } })).to.throw(/"b" as the target of "go" in "a"/);
    expect(make('a', { a: { go: { target: 'a', when() {} } } })).to.throw(/cannot read "go"/);
    expect(store.peek('step')).to.equal(undefined);
  });
});
