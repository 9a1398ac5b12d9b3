import { expect } from '@open-wc/testing';
import { internalsOf } from '../../src/interop.js';
import { heard, openStore } from '../support/stores.js';

let store;
beforeEach(() => (store = openStore({ initial: { user: { name: 'a', age: 1 } } })));

describe('sub', () => {
  it('tells the path, both values, the action and the origin', () => {
    const notices = heard(store, 'user.name');
    store.write('user.name', 'b');
    store.clear('user');
    expect(notices).to.eql([
      { key: 'user.name', data: 'b', previous: 'a', action: 'Update', origin: 'local' },
      { key: 'user.name', data: undefined, previous: 'b', action: 'Delete', origin: 'local' },
    ]);
  });

  it('matches whole segments, and only real changes', () => {
    const lists = ['user', 'user.name', 'username'].map((path) => heard(store, path));
    store.write('user.age', 2);
    expect(lists.map(({ length }) => length)).to.eql([1, 0, 0]);
    store.write('user', { name: 'b', age: 2 });
    expect(lists.map(({ length }) => length)).to.eql([2, 1, 0]);
  });

  it('gives the concrete path of a wildcard', () => {
    const notices = heard(store, '*.*.name');
    store.write('users', { x: { name: 'X' }, y: { age: 1 }, 'z.z': { name: 'Z' } });
    expect(notices.map(({ key }) => key)).to.eql(['users.x.name', 'users["z.z"].name']);
  });

  it('runs at once only with immediate, and filters with when', () => {
    const notices = heard(store, 'user.age', { immediate: true, when: (age) => age !== 2 });
    store.write('user.age', 2);
    store.write('user.age', 3);
    expect(notices.map(({ data, previous }) => [data, previous])).to.eql([
      [1, undefined],
      [3, 2],
    ]);
    expect(heard(store, 'user.*', { immediate: true }).map(({ data }) => data)).to.eql(['a', 3]);
  });

  it('ends through its function or its signal, even with a notice under way', () => {
    const controller = new AbortController();
    const end = store.sub('user', () => {
      end();
      controller.abort();
    });
    const notices = heard(store, 'user.age', { signal: controller.signal });
    store.write('user.age', 2);
    end();
    expect(notices).to.eql([]);
    expect(store.stats().subscriptions).to.equal(0);
  });

  it('hears in order and never re-entrantly', () => {
    const events = [];
    store.sub('n', ({ data }) => {
      events.push(`start ${data}`);
      if (data < 2) store.write('n', data + 1);
      events.push(`end ${data}`);
    });
    store.sub('n', ({ data }) => events.push(`other ${data}`));
    store.write('n', 1);
    expect(events).to.eql(['start 1', 'end 1', 'other 1', 'start 2', 'end 2', 'other 2']);
  });

  it('that throws stops neither the others nor the write', async () => {
    const boom = new Error('boom');
    store.sub('n', () => {
      throw boom;
    });
    const notices = heard(store, 'n');
    await store.write('n', 1);
    expect(notices).to.have.length(1);
    expect(store.errors.map(({ cause, path }) => [cause, path])).to.eql([[boom, 'n']]);
  });

  for (const copies of [1, 3]) {
    it(`stops a loop of ${copies} subscribers each way, and goes on working`, async () => {
      const ends = [];
      for (let i = 0; i < copies; i++) {
        ends.push(store.sub('a', () => store.update('b', (n = 0) => n + 1)));
        ends.push(store.sub('b', () => store.update('a', (n = 0) => n + 1)));
      }
      await store.write('a', 0);
      expect(store.errors.map(({ code }) => code)).to.eql(['loop']);
      if (copies === 1) expect(store.peek('a') + store.peek('b')).to.equal(100);
      for (const end of ends) end();
      expect((await store.write('a', -1)).data).to.equal(-1);
    });
  }

  it('leaves a large list unfrozen, and so uncopied, while only its leaves are handed out', () => {
    store.write(
      'rows',
      Array.from({ length: 1000 }, (_, id) => ({ id, n: 0 })),
    );
    const lists = ['rows[id=5].n', 'rows.6', 'rows.length'].map((path) => heard(store, path));
    const { freeze } = Object;
    const frozen = [];
    store.write('rows.7.n', 1);
    Object.freeze = (value) => (frozen.push(value), freeze(value));
    try {
      store.write('rows[id=5].n', 1);
      store.write('rows.6.n', 1);
      store.add('rows', { id: 1000 });
    } finally {
      Object.freeze = freeze;
    }
    expect(lists.map(({ length }) => length)).to.eql([1, 1, 1]);
    expect(frozen.filter(({ length }) => length >= 1000)).to.eql([]);
  });
});

describe('onChange', () => {
  it('hears small patches that name items by id', () => {
    store.write('rows', [{ id: 'a' }, { id: 'b' }]);
    const changes = [];
    store.onChange((change) => changes.push(change));
    store.write('rows.1.done', true);
    store.update('rows', (rows) => rows.slice(1));
    expect(changes).to.eql([
      {
        origin: 'local',
        patches: [
          { op: 'set', path: ['rows', { id: 'b' }, 'done'], value: true, previous: undefined },
        ],
      },
      {
        origin: 'local',
        patches: [{ op: 'list', path: ['rows'], edits: [{ from: 0, item: { id: 'a' } }] }],
      },
    ]);
  });
});

describe('a batch', () => {
  it('has a label only where all its operations have that one', () => {
    const labels = [];
    store.onChange(({ label }) => labels.push(label));
    store.batch(() => (store.init('a', 1), store.init('b', 1)));
    store.batch(() => (store.init('c', 1), store.write('d', 1)));
    expect(labels).to.eql(['init()', undefined]);
  });
});

describe('an observer', () => {
  it('hears relative patches before subscribers do, and deferred work comes between', () => {
    const { observe, defer } = internalsOf(store);
    const events = [];
    store.sub('user', () => events.push('subscriber'));
    observe(['user'], (patches) => {
      defer(() => events.push('deferred'));
      events.push(patches?.map(({ path }) => path));
    });
    store.write('user.age', 2);
    store.write('user', 5);
    expect(events).to.eql([
      [['age']],
      'deferred',
      'subscriber',
      undefined,
      'deferred',
      'subscriber',
    ]);
  });
});
