import { expect } from '@open-wc/testing';
import * as statekeep from '../../src/index.js';
import { rejection } from '../support/errors.js';
import { heard, openStore } from '../support/stores.js';

const todos = () => [
  { id: 1, title: 'a' },
  { id: 2, title: 'b' },
  { id: 3, title: 'c' },
];

let store;
beforeEach(() => (store = openStore({ initial: { todos: todos() } })));

describe('read and write', () => {
  it('take effect at the call, and resolve to the path and its value', async () => {
    const done = store.write('user.name', 'World');
    expect(store.peek('user')).to.eql({ name: 'World' });
    expect(await done).to.eql({ key: 'user.name', data: 'World' });
    expect(await store.write(['hosts', 'a.example'], 1)).to.eql({
      key: 'hosts["a.example"]',
      data: 1,
    });
  });

  it('read what was there at the call', async () => {
    const first = store.read('todos.length');
    store.add('todos', { id: 4 });
    expect([await first, await store.read('todos.length')]).to.eql([3, 4]);
  });

  it('make missing parents objects, except for [0]', async () => {
    await store.write('byId.1700000000.x', 1);
    await store.write('list[0].x', 1);
    await store.write('dotted.0', 1);
    expect(store.peek('byId')).to.eql({ 1700000000: { x: 1 } });
    expect(store.peek('list')).to.eql([{ x: 1 }]);
    expect(store.peek('dotted')).to.eql({ 0: 1 });
  });

  it('find an item by id wherever it has moved', async () => {
    await store.write(
      'long',
      Array.from({ length: 500 }, (_, id) => ({ id })),
    );
    for (let id = 0; id < 200; id++) await store.clear(`long[id=${id}]`);
    await store.write('long[id=499].seen', true);
    await store.write('long[id=300].id', 'new');
    expect(store.peek('long.299')).to.eql({ id: 499, seen: true });
    expect([store.peek('long[id=300]'), store.peek('long[id=new]')]).to.eql([
      undefined,
      { id: 'new' },
    ]);
  });

  it('treat false, 0, empty text and null as values, and undefined as deletion', async () => {
    for (const value of [false, 0, '', null]) {
      await store.write('x', value);
      await store.init('x', 'default');
      expect([await store.read('x'), await store.has('x')]).to.eql([value, true]);
    }
    await store.write('x', undefined);
    await store.write('todos.0', undefined);
    expect(await store.keys()).to.eql(['todos']);
    expect(store.peek('todos')).to.eql(todos().slice(1));
  });

  it('read only own properties', async () => {
    await store.write('o', {});
    expect([store.peek('o.toString'), store.peek('constructor'), store.peek('todos.map')]).to.eql([
      undefined,
      undefined,
      undefined,
    ]);
  });

  it('never change a prototype', async () => {
    const hostile = JSON.parse('{"__proto__": {"polluted": 1}}');
    await rejection(store.write('__proto__.polluted', 1), 'path');
    await rejection(store.write(['o', ['__proto__'], 'polluted'], 1), 'path');
    await store.write('o.constructor.prototype.polluted', 1);
    for (const call of ['merge', 'init', 'write']) await store[call]('o', hostile);
    await store.update('o', (copy) => void (copy.more = 1));
    expect({}.polluted).to.equal(undefined);
    expect(Object.getPrototypeOf(store.peek('o'))).to.equal(Object.prototype);
    expect(Object.keys(store.peek('o'))).to.eql(['__proto__', 'more']);
  });
});

describe('values', () => {
  it('are copied at the call and come out deeply frozen', async () => {
    const value = { list: [{ n: 1 }], at: new Date(5), bytes: new Uint8Array([1]) };
    store.write('v', value);
    value.list[0].n = value.bytes[0] = 2;
    value.at.setTime(6);
    const stored = await store.read('v');
    expect(stored).to.eql({ list: [{ n: 1 }], at: new Date(5), bytes: new Uint8Array([1]) });
    expect([stored, stored.list, stored.list[0]].every(Object.isFrozen)).to.be.true;
    expect(Object.isFrozen(value)).to.be.false;
  });

  it('keep their identity where they did not change, even when moved', async () => {
    const [a, b] = store.peek('todos');
    await store.write('todos', [{ id: 3, title: 'changed' }, ...todos().slice(0, 2).reverse()]);
    expect(store.peek('todos.1')).to.equal(b);
    expect(store.peek('todos.2')).to.equal(a);
  });

  it('do nothing when they are equal', async () => {
    const value = () => ({
      n: NaN,
      error: new Error('e'),
      at: new Date(5),
      map: new Map([[1, new Set([{ a: 1 }])]]),
    });
    await store.write('v', value());
    const notices = heard(store, 'v');
    await store.write('v', value());
    expect(notices).to.eql([]);
    await store.write('v.map', new Map([[1, new Set([{ a: 2 }])]]));
    expect(notices).to.have.length(1);
  });

  it('take proxies and class instances as plain data', async () => {
    class Point {
      x = 1;
    }
    await store.write('v', { inner: new Proxy({ list: new Proxy([new Point()], {}) }, {}) });
    expect(structuredClone(store.peek('v'))).to.eql({ inner: { list: [{ x: 1 }] } });
  });

  it('cannot be changed behind the store, and then be written back unnoticed', async () => {
    await store.write('v', { at: new Date(1), tags: new Set([{ n: 1 }]) });
    const notices = heard(store, 'v.at');
    const { at, tags } = store.peek('v');
    expect(() => tags.add(2)).to.throw(/update/);
    expect([...tags].every(Object.isFrozen)).to.be.true;
    at.setTime(2);
    await store.write('v.at', at);
    expect(notices.map(({ previous, data }) => [+previous, +data])).to.eql([[1, 2]]);
    await store.update('v.tags', (copy) => copy.add(2));
    expect(store.peek('v.tags').size).to.equal(2);
  });

  it('may hold one object twice', async () => {
    const shared = { n: 1 };
    await store.write('v', { a: shared, b: shared });
    await store.write('v.a.n', 2);
    expect(store.peek('v')).to.eql({ a: { n: 2 }, b: { n: 1 } });
  });
});

describe('bad input', () => {
  const cycle = { inner: {} };
  cycle.inner.back = cycle;
  const deep = (levels) => (levels ? { a: deep(levels - 1) } : 1);
  const cases = [
    ['path', 'todos.4', 'todos.4', 1],
    ['path', 'todos.length', 'todos.length', 0],
    ['path', 'todos.0.title.x', 'todos.0.title.x', 1],
    ['path', 'todos[id=9].done', 'todos[id=9].done', true],
    ['path', 'a..b', 'a..b', 1],
    ['value', 'todos.0.onClick', 'todos.0', { title: 'new', onClick() {} }],
    ['value', 'v.nodes.0', 'v', { nodes: [document.body] }],
    ['value', 'v.inner.back', 'v', cycle],
    ['value', 'v.s', 'v', { s: Symbol() }],
    ['value', 'v.0.1', 'v', new Map([['f', () => {}]])],
    ['limit', 'v', 'v', deep(257)],
  ];
  for (const [code, culprit, path, value] of cases) {
    it(`is a ${code} error that names ${culprit} and changes nothing`, async () => {
      const before = store.peek('todos');
      const error = await rejection(store.write(path, value), code);
      expect(error.path).to.equal(culprit);
      expect(error.message).to.contain(culprit);
      expect(store.peek('todos')).to.equal(before);
      expect(await store.keys()).to.eql(['todos']);
    });
  }

  it('accepts a value of 256 levels', async () => {
    expect((await store.write('v', deep(256))).data).to.eql(deep(256));
  });

  it('rejects and never throws', async () => {
    for (const call of [
      'read',
      'write',
      'update',
      'merge',
      'add',
      'remove',
      'where',
      'init',
      'has',
    ]) {
      await rejection(store[call](), 'path');
    }
    await rejection(store.update('todos', 5), 'value');
    await rejection(store.add('todos.0', 1), 'path');
  });

  it('does not take a path that is undefined by mistake for "everything"', async () => {
    await rejection(store.clear(undefined), 'path');
    await rejection(store.reset(undefined), 'path');
    expect(store.peek('todos')).to.eql(todos());
  });
});

describe('update', () => {
  it('takes what the function returns, or else the changed copy', async () => {
    await store.update('n', (n = 0) => n + 1);
    await store.update('todos', (list) => void (list[0].title = 'z'));
    expect([store.peek('n'), store.peek('todos.0.title')]).to.eql([1, 'z']);
  });

  it('changes nothing where the function throws or is async', async () => {
    const boom = new Error('boom');
    const throwing = (list) => {
      list.pop();
      throw boom;
    };
    expect((await rejection(store.update('todos', throwing), 'value')).cause).to.equal(boom);
    await rejection(
      store.update('todos', async () => []),
      'value',
    );
    expect(store.peek('todos')).to.eql(todos());
  });

  it('checks and copies what the function has put in', async () => {
    const extra = { id: 4 };
    await store.update('todos', (list) => void list.push(extra));
    extra.id = 5;
    expect(store.peek('todos.3')).to.eql({ id: 4 });
    const before = store.peek('todos');
    for (const spoil of [() => () => {}, (list) => list]) {
      const done = store.update(
        'todos',
        (list) => void ((list[0].title = 'z'), (list[1].bad = spoil(list))),
      );
      expect((await rejection(done, 'value')).path).to.contain('todos.1.bad');
    }
    expect(store.peek('todos')).to.equal(before);
  });

  it('runs a write made inside the function after its own', async () => {
    await store.update('n', () => (store.write('n', 'inner'), 'outer'));
    expect(store.peek('n')).to.equal('inner');
  });
});

describe('collections', () => {
  it('add and remove resolve to their items', async () => {
    expect(await store.add('tags', 'x', 'y')).to.eql({ key: 'tags', data: ['x', 'y'] });
    expect((await store.remove('todos', (_, i) => i !== 1)).data).to.eql([todos()[0], todos()[2]]);
    await store.write('byName', { a: 1, b: 2 });
    expect((await store.remove('byName', (_, name) => name === 'a')).data).to.eql([1]);
    expect(await store.keys('byName')).to.eql(['b']);
  });

  it('where gives the matching items, or none', async () => {
    expect(await store.where('todos', ({ id }) => id > 2)).to.eql([todos()[2]]);
    expect(await store.where('missing', () => true)).to.eql([]);
    expect(await store.where('todos.0', () => true)).to.eql([]);
  });

  it('merge goes deep, replaces lists and deletes on undefined', async () => {
    await store.write('p', { ui: { a: 1, b: 2, c: 3 }, list: [1, 2] });
    await store.merge('p', { ui: { b: 5, c: undefined }, list: [{ gone: undefined }] });
    expect(store.peek('p')).to.eql({ ui: { a: 1, b: 5 }, list: [{}] });
  });
});

describe('defaults', () => {
  it('fill in what is missing and take a list whole', async () => {
    await store.write('p', { ui: { a: 5 }, list: [], none: null });
    await store.init('p', { ui: { a: 1, b: 2 }, list: [1], none: { x: 1 } });
    expect(store.peek('p')).to.eql({ ui: { a: 5, b: 2 }, list: [], none: null });
  });

  it('are what reset goes back to, above and below the path they were given for', async () => {
    await store.init('p.ui', { size: 1, theme: 'light' });
    await store.write('p', { ui: { size: 9, theme: 'dark' }, extra: 1 });
    await store.reset('p.ui.size');
    expect(store.peek('p')).to.eql({ ui: { size: 1, theme: 'dark' }, extra: 1 });
    await store.clear('todos');
    await store.write('other', 1);
    await store.reset();
    expect(store.peek('p')).to.eql({ ui: { size: 1, theme: 'light' } });
    expect([store.peek('todos'), store.peek('other')]).to.eql([todos(), undefined]);
  });
});

describe('batch', () => {
  it('applies its writes when it returns, with one notice per subscriber', async () => {
    const notices = heard(store, 'n');
    let last;
    await store.batch(() => {
      for (let i = 0; i < 1000; i++) last = store.update('n', (n = 0) => n + 1);
      expect(store.peek('n')).to.equal(undefined);
    });
    expect(notices.map(({ data }) => data)).to.eql([1000]);
    expect(await last).to.eql({ key: 'n', data: 1000 });
  });

  const failures = {
    'a bad value': ['value', () => store.write('x', () => {})],
    'a bad path': ['path', () => store.write('todos.9', 1)],
    'a function that throws': ['value', () => JSON.parse('{')],
    'a failed inner batch': ['value', () => store.batch(() => store.write('x', Symbol()))],
    'clear() of everything': ['path', () => store.clear()],
  };
  for (const [what, [code, fail]] of Object.entries(failures)) {
    it(`applies nothing after ${what}`, async () => {
      const before = store.peek('todos');
      const notices = heard(store, 'todos');
      let first;
      const done = store.batch(() => {
        first = store.write('todos.0.title', 'new');
        store.clear('todos.1');
        fail();
      });
      await rejection(done, code);
      await rejection(first, code);
      expect(store.peek('todos')).to.equal(before);
      expect(notices).to.eql([]);
    });
  }

  it('refuses an async function before it runs', async () => {
    await rejection(
      store.batch(async () => await store.write('x', 1)),
      'value',
    );
    expect(store.peek('x')).to.equal(undefined);
  });
});

describe('a handle', () => {
  it('works relative to its path, or on its own value', async () => {
    const list = store.at('todos');
    const notices = heard(list, '*.title');
    await list.add({ id: 4, title: 'd' });
    await list.write('[id=1].title', 'z');
    await list
      .at([{ id: 2 }])
      .at('title')
      .update((title) => title + '!');
    await store.at(['todos', 2]).write('title', 'y');
    expect((await list.read()).map(({ title }) => title)).to.eql(['z', 'b!', 'y', 'd']);
    expect(notices.map(({ key }) => key)).to.eql([3, 0, 1, 2].map((i) => `todos.${i}.title`));
    await store.at('name').write('text');
    await list.clear();
    expect(await store.keys()).to.eql(['name']);
  });
});

describe('stores', () => {
  it('are page-wide by name, and the plain functions use the default one', async () => {
    expect(statekeep.getStore()).to.equal(statekeep.store);
    await statekeep.write('plain', 1);
    expect(statekeep.getStore('default').peek('plain')).to.equal(1);
    expect(statekeep.getStore('other').peek('plain')).to.equal(undefined);
  });

  it('refuse operations once closed, and make way for a new one', async () => {
    const named = statekeep.getStore('closing');
    named.sub('a', () => {});
    await named.close();
    await rejection(named.write('a', 1), 'storage');
    expect(named.stats().subscriptions).to.equal(0);
    expect(statekeep.getStore('closing')).to.not.equal(named);
  });
});
