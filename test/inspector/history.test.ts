import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { ChangeHistory } from '../../components/inspector/history.js';
import { actions, derive } from '../../src/index.js';
import { press } from '../support/controls.js';
import { openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';
import { inspect } from './support.js';

describe('<state-inspector> changes', () => {
  let store, view;
  beforeEach(() => {
    store = openStore({ initial: { count: 0, list: [{ id: 1 }] } });
    view = inspect(store);
  });

  it('lists patches, the latest first, with the name of their action', async () => {
    await actions({ raise: (store) => store.write('count', 1) }, { store }).raise();
    store.add('list', { id: 2 });
    store.clear('count');
    await until(() => view.changes().length === 3);
    expect(view.changes()).to.deep.equal([
      'count deleted 1 local',
      'list added {id: 2} local',
      'count 0 → 1 raise local',
    ]);
  });

  it('tells loads and other tabs apart, and never steps back over a load', async () => {
    const name = await stored({ count: 1 });
    const store = openStore(name, 'count');
    const view = inspect(store);
    await store.read('count');
    await openStore(name, 'count').write('count', 2);
    await until(() => view.changes().length === 2);
    expect(view.changes()).to.deep.equal(['count 1 → 2 remote', 'count → 1 storage']);
    view.button('Step back').click();
    view.button('Step back').click();
    expect(await store.read('count')).to.equal(1);
    expect(view.button('Step back').ariaDisabled).to.equal('true');
  });

  it('steps back and forward by keyboard, a batch as one, past derived keys', async () => {
    derive('double', (get) => get('count') * 2, { store });
    const state = () => [store.peek('double'), store.peek('list.length')];
    store.write('count', 1);
    store.batch(() => (store.write('count', 2), store.clear('list.0')));
    view.button('Step back').focus();
    await press('Enter');
    expect(state()).to.deep.equal([2, 1]);
    await press('Enter', 'Enter');
    expect(state()).to.deep.equal([0, 1]);
    expect(view.all('li[aria-description=undone]')).to.have.length(2);
    await press('Tab', 'Enter', 'Enter', 'Enter');
    expect(state()).to.deep.equal([4, 0]);
    expect(view.message()).to.equal('');
  });

  it('has no way forward after a new change', async () => {
    store.write('count', 1);
    view.button('Step back').click();
    store.write('count', 5);
    view.button('Step forward').click();
    expect(store.peek('count')).to.equal(5);
  });

  it('keeps the latest 200 changes, and sums up a large one', async () => {
    for (let count = 1; count <= 1000; count++) store.write('count', count);
    store.batch(() => [...'abcdefg'].forEach((key) => store.write(key, 1)));
    await until(() => view.changes().length);
    expect(view.changes()).to.have.length(200);
    expect(view.changes()[0]).to.include('and 2 more changes');
  });

  it('gives back every earlier state of random writes, and every later one', () => {
    const value = fc.oneof(
      fc.constant(undefined),
      fc.array(fc.nat(2)),
      fc.uniqueArray(fc.record({ id: fc.nat(4), n: fc.nat(1) }), { selector: ({ id }) => id }),
      fc.dictionary(fc.constantFrom('x', 'y'), fc.array(fc.nat(2))),
    );
    const retraces = (writes) => {
      const store = openStore();
      const history = new ChangeHistory(store);
      const states = [[undefined, undefined]];
      const state = () => [store.peek('a'), store.peek('b')];
      store.onChange((change) => history.record(change));
      for (const [key, value] of writes) {
        store.write(key, value);
        states[history.entries.length] = state();
      }
      for (const earlier of states.slice(0, -1).reverse()) {
        history.back();
        expect(state()).to.deep.equal(earlier);
      }
      for (const later of states.slice(1)) {
        history.forward();
        expect(state()).to.deep.equal(later);
      }
    };
    fc.assert(fc.property(fc.array(fc.tuple(fc.constantFrom('a', 'b'), value)), retraces), {
      seed: 1,
    });
  });
});
