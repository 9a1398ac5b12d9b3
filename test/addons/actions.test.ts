import { expect } from '@open-wc/testing';
import { actions, clear, peek } from '../../src/index.js';
import { rejection } from '../support/errors.js';
import { openStore, stored } from '../support/stores.js';

function labelsOf(store) {
  const labels = [];
  store.onChange(({ label, origin }) => origin === 'local' && labels.push(label));
  return labels;
}

describe('actions', () => {
  let store;
  beforeEach(() => (store = openStore({ initial: { count: 0 } })));

  it('runs at the call, by name or through dispatch, and resolves to the result', async () => {
    const { raise, dispatch } = actions(
      { raise: (store, by) => store.update('count', (n) => n + by).then(({ data }) => data) },
      { store },
    );
    const first = raise(2);
    expect(store.peek('count')).to.equal(2);
    expect([await first, await dispatch('raise', 3)]).to.deep.equal([2, 5]);
  });

  it('uses the default store unless given one', async () => {
    await actions({ greet: (store, name) => store.write('greeted', name) }).greet('World');
    expect(peek('greeted')).to.equal('World');
    await clear('greeted');
  });

  it('names the writes of actions that interleave, and no others', async () => {
    const labels = labelsOf(store);
    let release;
    const { slow, quick } = actions(
      {
        async slow({ write, at, batch }) {
          write('a', 1);
          await new Promise((resolve) => (release = resolve));
          at('b').write(1);
          batch(() => write('c', 1));
        },
        quick: (store) => store.write('d', 1),
      },
      { store },
    );
    store.sub('d', () => store.write('echo', 1));
    const done = slow();
    quick();
    store.write('e', 1);
    release();
    await done;
    expect(labels).to.deep.equal(['slow', 'quick', undefined, undefined, 'slow', 'slow']);
  });

  it('names a write that had to wait for a load', async () => {
    const store = openStore(await stored({ count: 1 }), 'count');
    const labels = labelsOf(store);
    await actions({ double: (store) => store.update('count', (n) => n * 2) }, { store }).double();
    expect(labels).to.deep.equal(['double']);
  });

  it('rejects with what an action throws, and for a name that it lacks', async () => {
    const fault = new Error('Out of stock');
    const buy = () => {
      throw fault;
    };
    const shop = actions({ buy }, { store });
    expect(await rejection(shop.buy())).to.equal(fault);
    const error = await rejection(shop.dispatch('toString'));
    expect(error.code).to.equal('value');
    expect(error.message).to.match(/"toString".*buy/);
  });

  it('refuses what is not a function, and the name dispatch', () => {
    expect(() => actions({ buy: 1 })).to.throw(/"buy" must be a function/);
    expect(() => actions({ dispatch() {} })).to.throw(/"dispatch" is taken/);
  });
});
