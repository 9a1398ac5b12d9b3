import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { proxy } from '../../src/index.js';
import { openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';

const demo = () => ({
  count: 0,
  user: { name: 'World' },
  list: [{ id: 1 }, { id: 2 }, { id: 3 }],
  pairs: [['a'], ['b']],
});

describe('proxy', () => {
  let store, errors, state, changes;
  beforeEach(() => {
    store = openStore({ initial: { demo: demo() } });
    errors = store.errors;
    state = proxy('demo', { store });
    changes = [];
    store.onChange(({ patches }) => changes.push(patches));
  });

  it('turns assignments and deletions into writes of just that path', () => {
    state.count++;
    state.count++;
    state.list[1].done = true;
    delete state.user.name;
    expect(store.peek('demo.count')).to.equal(2);
    expect(changes.flat().map(({ path }) => path.slice(1))).to.deep.equal([
      ['count'],
      ['count'],
      ['list', { id: 2 }, 'done'],
      ['user', 'name'],
    ]);
  });

  it('gives items that leave a list as data that can be changed and put back', () => {
    const first = state.list.shift();
    first.done = true;
    state.list.push(first);
    expect(store.peek('demo.list')).to.deep.equal([{ id: 2 }, { id: 3 }, { id: 1, done: true }]);
  });

  it('makes one change of each list method', () => {
    expect(state.list.push({ id: 4 }, { id: 5 })).to.equal(5);
    expect(state.list.shift()).to.deep.equal({ id: 1 });
    expect(state.list.sort((a, b) => b.id - a.id)).to.equal(state.list);
    state.list.length = 2;
    expect(store.peek('demo.list')).to.deep.equal([{ id: 5 }, { id: 4 }]);
    expect(changes).to.have.length(4);
  });

  it('reads like plain data, and is live', () => {
    expect(JSON.parse(JSON.stringify(state))).to.deep.equal(demo());
    expect(Array.isArray(state.list)).to.equal(true);
    expect(state.list.indexOf(state.list[2])).to.equal(2);
    expect(['count' in state, 'nope' in state]).to.deep.equal([true, false]);
    const { user } = state;
    store.write('demo.user', { born: new Date(0) });
    expect({ ...user }).to.deep.equal({ born: new Date(0) });
  });

  it('keeps hold of an item with an id when the list is reordered', () => {
    const [first] = state.list;
    state.list.reverse();
    first.done = true;
    expect(store.peek('demo.list.2')).to.deep.equal({ id: 1, done: true });
  });

  it('throws rather than write to an item that is no longer the one read', () => {
    const [first] = state.pairs;
    state.pairs.reverse();
    expect(() => first.push('c')).to.throw(/demo\.pairs\.0.*Read it again/);
    expect(store.peek('demo.pairs')).to.deep.equal([['b'], ['a']]);
  });

  it('creates a missing object on the first write', () => {
    proxy('fresh.inner', { store }).a = 1;
    expect(store.peek('fresh')).to.deep.equal({ inner: { a: 1 } });
  });

  it('throws for a bad value or name, and changes nothing', () => {
    expect(() => (state.count = () => {})).to.throw(/"demo.count" is a function/);
    expect(() => state.list.push(document.body)).to.throw(/cannot be stored/);
    expect(() => (state.__proto__ = { polluted: true })).to.throw(/__proto__/);
    expect(state.__proto__).to.equal(undefined);
    expect(() => proxy('demo.count', { store }).a).to.throw(/not an object or a list/);
    expect(changes).to.deep.equal([]);
  });

  it('reports a write that the store refuses', async () => {
    state.list[9] = { id: 9 };
    await until(() => errors.length);
    expect(errors[0].code).to.equal('path');
  });

  it('throws until its key has loaded', async () => {
    const store = openStore(await stored({ demo: { count: 7 } }), 'demo');
    const state = proxy('demo', { store });
    expect(() => (state.count = 1)).to.throw(/not in memory. Await read\(\)/);
    await store.read('demo');
    state.count++;
    expect(store.peek('demo.count')).to.equal(8);
  });

  it('keeps what two tabs push at once', async () => {
    const name = await stored({ demo: { list: [] } });
    const tabs = [openStore(name, 'demo'), openStore(name, 'demo')];
    await Promise.all(tabs.map((store) => store.read('demo')));
    tabs.forEach((store, i) => proxy('demo', { store }).list.push(i));
    await Promise.all(tabs.map((store) => store.flush()));
    expect(await openStore(name, 'demo').read('demo.list')).to.have.members([0, 1]);
  });

  it('agrees with a plain object on random edits', () => {
    const edits = [
      (s, a, b, item) => s.list.push(item),
      (s, a, b, item) => s.list.unshift(item),
      (s, a, b, item) => s.list.splice(a, b, item),
      (s) => s.list.pop(),
      (s) => s.list.reverse().length,
      (s) => s.list.sort((x, y) => x.n - y.n).length,
      (s, a) => void (s.list = s.list.filter((_, i) => i !== a)),
      (s, a) => s.list[a] && s.list[a].n++,
      (s, a, b) =>
        void (s.list[a] && s.list[b] && ([s.list[a], s.list[b]] = [s.list[b], s.list[a]])),
      (s) => void ([s.list, s.other] = [s.other, s.list]),
    ];
    const step = fc.tuple(fc.constantFrom(...edits), fc.nat(3), fc.nat(3));
    const agrees = (steps, hasIds) => {
      const model = { list: [], other: [] };
      const state = proxy('s', { store: openStore({ initial: { s: model } }) });
      steps.forEach(([edit, a, b], n) => {
        const item = () => (hasIds ? { id: n, n: a } : { n });
        expect(edit(state, a, b, item())).to.deep.equal(edit(model, a, b, item()));
        expect(JSON.stringify(state)).to.equal(JSON.stringify(model));
      });
    };
    fc.assert(fc.property(fc.array(step, { maxLength: 30, size: 'max' }), fc.boolean(), agrees), {
      seed: 1,
    });
  });
});
