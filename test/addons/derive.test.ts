import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { derive, request } from '../../src/index.js';
import { rejection } from '../support/errors.js';
import { openStore, stored } from '../support/stores.js';

/** A store, and a `derive` for it that counts the runs of each key. */
function setUp(initial) {
  const store = openStore({ initial });
  const { errors } = store;
  const runs = {};
  const define = (key, compute) =>
    derive(key, (get) => ((runs[key] = (runs[key] ?? 0) + 1), compute(get)), { store });
  return { store, errors, runs, define };
}

describe('derive', () => {
  it('has its value at once, and sub hears it like any other key', async () => {
    const { store, define } = setUp({ cart: [{ price: 2 }] });
    define('total', (get) => get('cart').reduce((sum, item) => sum + item.price, 0));
    expect(store.peek('total')).to.equal(2);
    const heard = [];
    store.sub('total', ({ previous, data }) => heard.push([previous, data]));
    store.add('cart', { price: 3 });
    expect(heard).to.deep.equal([[2, 5]]);
    expect(await store.read('total')).to.equal(5);
  });

  it('refuses writes, also below the key', async () => {
    const { store, define } = setUp({ n: 1 });
    define('box', (get) => ({ n: get('n') }));
    for (const write of [store.write('box', 1), store.write('box.n', 2), store.clear('box')]) {
      await rejection(write, 'readonly');
    }
    expect(store.peek('box')).to.deep.equal({ n: 1 });
  });

  it('rejects a read that waits for a source when the store closes', async () => {
    const store = openStore(await stored({ n: 1 }), 'n');
    derive('double', (get) => get('n') * 2, { store });
    await Promise.all([rejection(store.read('double'), 'storage'), store.close()]);
  });

  it('follows only the paths that it read', () => {
    const { store, runs, define } = setUp({ item: { name: 'Kettle', stock: 1 } });
    define('label', (get) => get('item.name'));
    store.write('item.stock', 2);
    store.write('item', { name: 'Kettle', stock: 3 });
    expect(runs.label).to.equal(1);
  });

  it('computes a lopsided diamond once per change, and never on mixed values', () => {
    const { store, runs, define } = setUp({ a: 1 });
    const inputs = [];
    define('b', (get) => get('a') * 2);
    define('c', (get) => get('b') + 1);
    define('d', (get) => (inputs.push([get('a'), get('c')]), get('a') + get('c')));
    const seen = [];
    for (const key of 'abcd')
      store.sub(key, () => seen.push([...'abcd'].map((k) => store.peek(k))));
    store.write('a', 2);
    expect(runs).to.deep.equal({ b: 2, c: 2, d: 2 });
    expect(inputs.map(String)).to.deep.equal(['1,3', '2,5']);
    expect(seen).to.deep.equal(Array(4).fill([2, 4, 5, 7]));
  });

  it('computes each link of a long chain once', () => {
    const { store, runs, errors, define } = setUp({ k0: 0 });
    for (let i = 1; i <= 500; i++) define(`k${i}`, (get) => get(`k${i - 1}`) + 1);
    store.write('k0', 10);
    expect(store.peek('k500')).to.equal(510);
    expect(new Set(Object.values(runs))).to.deep.equal(new Set([2]));
    expect(errors).to.deep.equal([]);
  });

  it('computes once for a batch, and stops where a result is equal', () => {
    const { store, runs, define } = setUp({ a: 1, b: 2 });
    define('sum', (get) => ({ value: get('a') + get('b') }));
    define('text', (get) => JSON.stringify(get('sum')));
    store.batch(() => (store.write('a', 2), store.write('b', 1)));
    expect(runs).to.deep.equal({ sum: 2, text: 1 });
  });

  it('is up to date straight after a write that a subscriber makes', () => {
    const { store, define } = setUp({ go: 0, a: 1 });
    define('double', (get) => get('a') * 2);
    let seen;
    store.sub('go', () => (store.write('a', 5), (seen = store.peek('double'))));
    store.write('go', 1);
    expect(seen).to.equal(10);
  });

  it('follows a subscriber that answers its first value by writing its source', () => {
    const { store, errors, define } = setUp({ a: 1 });
    store.sub('double', () => store.write('a', 5));
    define('double', (get) => get('a') * 2);
    expect(store.peek('double')).to.equal(10);
    expect(errors).to.deep.equal([]);
  });

  it('drops a dependency that it no longer reads, and takes up a new one', () => {
    const { store, runs, define } = setUp({ side: 'left', left: 1, right: 2 });
    define('picked', (get) => get(get('side')));
    const { subscriptions } = store.stats();
    store.write('right', 3);
    store.write('side', 'right');
    store.write('left', 4);
    store.write('right', 5);
    expect([runs.picked, store.peek('picked')]).to.deep.equal([3, 5]);
    expect(store.stats().subscriptions).to.equal(subscriptions);
  });

  it('waits for sources that are loading, even inside a try block', async () => {
    const store = openStore(await stored({ a: 2, b: 3 }), 'a', 'b');
    const heard = [];
    store.sub('next', ({ data }) => heard.push(data));
    const product = (get) => {
      try {
        return get('a') * get('b');
      } catch {
        return -1;
      }
    };
    derive('product', product, { store });
    derive('next', (get) => get('product') + 1, { store });
    expect(store.status('next').loading).to.equal(true);
    expect(await store.read('next')).to.equal(7);
    expect(store.status('next').loading).to.equal(false);
    expect(heard).to.deep.equal([7]);
  });

  it('answers a read with the writes before it, also those that waited for a load', async () => {
    const store = openStore(await stored({ a: 2 }), 'a');
    derive('double', (get) => get('a') * 2, { store });
    store.update('a', (a) => a + 1);
    expect(await store.read('double')).to.equal(6);
  });

  it('calls a function that writes its own source a loop, and does not hang', () => {
    const { store, errors, define } = setUp({ a: 1 });
    define('b', (get) => void store.write('a', get('a') + 1));
    expect(errors.map((error) => error.code)).to.deep.equal(['loop']);
  });

  it('stops waiting when a source turns out not to be stored', async () => {
    const store = openStore(await stored({ other: 1 }), 'list');
    derive('count', (get) => get('list.length') ?? 0, { store });
    expect(await store.read('count')).to.equal(0);
  });

  it('fails, and does not compute on nothing, when a source cannot be loaded', async () => {
    const store = openStore(await stored({ list: [1] }, { version: 2 }), 'list');
    derive('count', (get) => get('list.length') ?? 0, { store });
    await rejection(store.read('count'), 'version');
    store.persistKey('list', { version: 2 });
    await store.read('list');
    expect(await store.read('count')).to.equal(1);
  });

  it('waits for a first request, but not for one that replaces a value', async () => {
    const { store, define } = setUp({});
    request('list', async () => [1, 2], { store });
    define('count', (get) => get('list').length);
    expect(await store.read('count')).to.equal(2);
    request('list', () => new Promise(() => {}), { store });
    store.add('list', 3);
    expect(await store.read('count')).to.equal(3);
  });

  it('reports a function that throws once, keeps the last value, and recovers', async () => {
    const { store, errors, define } = setUp({ text: '1' });
    define('parsed', (get) => JSON.parse(get('text')));
    define('next', (get) => get('parsed') + 1);
    await store.write('text', '{');
    expect(errors).to.have.length(1);
    expect(errors[0]).to.include({ code: 'expression', path: 'parsed' });
    expect(errors[0].cause).to.be.instanceOf(SyntaxError);
    expect(store.status('next').error).to.equal(errors[0]);
    expect(await rejection(store.read('parsed'), 'expression')).to.equal(errors[0]);
    expect(store.peek('next')).to.equal(2);
    store.write('text', '1');
    expect(store.status('next').error).to.equal(undefined);
    expect(await store.read('next')).to.equal(2);
  });

  it('reports a bad path, and a result that cannot be stored', () => {
    const { errors, define } = setUp({});
    define('a', (get) => get('x..y'));
    define('b', () => ({ run() {} }));
    define('c', async () => 1);
    expect(errors.map((error) => error.code)).to.deep.equal(['path', 'value', 'value']);
  });

  for (const size of [1, 2, 3]) {
    it(`calls a cycle of ${size} a loop, and recovers when it is broken`, async () => {
      const { store, errors, define } = setUp({ closed: true });
      define('k0', (get) => (get('closed') ? get(`k${size - 1}`) : 0));
      for (let i = 1; i < size; i++) define(`k${i}`, (get) => (get(`k${i - 1}`) ?? 0) + 1);
      for (const round of [1, 2]) {
        expect(errors.map((error) => error.code)).to.deep.equal(Array(round).fill('loop'));
        for (let i = 0; i < size; i++) {
          await rejection(store.read(`k${i}`), 'loop');
        }
        store.write('closed', false);
        expect(await store.read(`k${size - 1}`)).to.equal(size - 1);
        store.write('closed', true);
      }
    });
  }

  it('lets go when it is stopped, and leaves an ordinary key', async () => {
    const { store, define } = setUp({ a: 1 });
    const stop = define('b', (get) => get('a'));
    stop();
    store.write('a', 2);
    expect([store.peek('b'), store.stats().subscriptions]).to.deep.equal([1, 0]);
    await store.write('b', 5);
    define('b', (get) => -get('a'));
    stop();
    store.write('a', 3);
    expect(store.peek('b')).to.equal(-3);
  });

  it('computes anew after clear()', async () => {
    const { store, define } = setUp({});
    store.write('list', [1]);
    define('count', (get) => get('list.length') ?? 0);
    await store.clear();
    expect(store.peek('count')).to.equal(0);
  });

  it('refuses a nested path, and a key that is derived already', () => {
    const { define } = setUp({});
    expect(() => define('a.b', () => 1)).to.throw(/whole key/);
    define('a', () => 1);
    expect(() => define('a', () => 2)).to.throw(/"a"/);
  });

  it('agrees with plain evaluation on random graphs, in any order of definition', () => {
    const picks = fc.tuple(fc.nat(), fc.nat(), fc.nat(), fc.nat());
    const writes = fc.array(fc.tuple(fc.nat(2), fc.nat(4)), { maxLength: 8 });
    const property = fc.property(fc.array(picks, { maxLength: 9 }), writes, (graph, writes) => {
      const { store, errors, runs, define } = setUp({ k0: 0, k1: 1, k2: 2 });
      const nodes = graph.map(([rank, ...from], index) => {
        const [test, odd, even] = from.map((pick) => `k${pick % (index + 3)}`);
        const compute = (get) => (get(test) ?? 0) + (get(get(test) % 2 ? odd : even) ?? 0);
        return { rank, key: `k${index + 3}`, compute };
      });
      for (const node of nodes.toSorted((a, b) => a.rank - b.rank)) define(node.key, node.compute);
      const wrong = () =>
        nodes.filter((n) => store.peek(n.key) !== n.compute((k) => store.peek(k)));
      const seenWrong = [];
      store.onChange(() => seenWrong.push(...wrong()));
      for (const [source, value] of writes) {
        for (const { key } of nodes) runs[key] = 0;
        store.write(`k${source}`, value);
        expect(Math.max(0, ...Object.values<number>(runs))).to.be.at.most(1);
      }
      expect([...wrong(), ...seenWrong, ...errors]).to.deep.equal([]);
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});
