import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { derive, request, undoable } from '../../src/index.js';
import { dropMessages } from '../support/database.js';
import { freshName, openStore, stored } from '../support/stores.js';

function setUp(doc, options = {}) {
  const store = openStore({ initial: { doc } });
  return { store, ...undoable('doc', { store, ...options }) };
}

describe('undoable', () => {
  it('undoes and redoes, and says whether it can', async () => {
    const { store, undo, redo, canUndo, canRedo } = setUp({ n: 0 });
    const state = () => [store.peek('doc.n'), canUndo(), canRedo()];
    await undo();
    await redo();
    expect(state()).to.deep.equal([0, false, false]);
    store.write('doc.n', 1);
    expect(state()).to.deep.equal([1, true, false]);
    undo();
    expect(state()).to.deep.equal([0, false, true]);
    redo();
    expect(state()).to.deep.equal([1, true, false]);
  });

  it('keeps its place among edits that wait for the load', async () => {
    const store = openStore(await stored({ doc: ['stored'] }), 'doc');
    const { undo, redo, canRedo } = undoable('doc', { store });
    undo();
    store.add('doc', 'kept');
    store.add('doc', 'undone');
    await undo();
    expect([store.peek('doc'), canRedo()]).to.deep.equal([['stored', 'kept'], true]);
    await redo();
    expect(store.peek('doc')).to.deep.equal(['stored', 'kept', 'undone']);
  });

  it('has no steps for a derived key', () => {
    const store = openStore({ initial: { n: 1 } });
    derive('double', (get) => get('n') * 2, { store });
    const { canUndo } = undoable('double', { store });
    store.write('n', 2);
    expect([store.peek('double'), canUndo()]).to.deep.equal([4, false]);
  });

  it('forgets what could be redone at the next edit', () => {
    const { store, undo, canRedo } = setUp(0);
    store.write('doc', 1);
    undo();
    store.write('doc', 2);
    expect(canRedo()).to.equal(false);
  });

  it('takes a batch as one step, and leaves other keys alone', () => {
    const { store, undo, canUndo } = setUp({ a: 0, b: 0 });
    store.batch(() => ['doc.a', 'doc.b', 'other'].forEach((path) => store.write(path, 1)));
    store.write('other', 2);
    undo();
    expect([store.peek('doc'), store.peek('other')]).to.deep.equal([{ a: 0, b: 0 }, 2]);
    expect(canUndo()).to.equal(false);
  });

  it('keeps the latest `limit` steps', () => {
    const { store, undo, canUndo } = setUp(0, { limit: 2 });
    for (const n of [1, 2, 3, 4]) store.write('doc', n);
    while (canUndo()) undo();
    expect(store.peek('doc')).to.equal(2);
  });

  it('joins edits that follow within `group` ms, but never across an undo', () => {
    const { store, undo, redo } = setUp('', { group: 500 });
    const { now } = Date;
    const type = (text, at) => ((Date.now = () => at), store.write('doc', text));
    try {
      type('a', 0);
      type('ab', 400);
      type('abc', 800);
      type('abcd', 1400);
      undo();
      redo();
      type('abcde', 1401);
    } finally {
      Date.now = now;
    }
    const back = () => (undo(), store.peek('doc'));
    expect([back(), back(), back()]).to.deep.equal(['abcd', 'abc', '']);
  });

  it('undoes the creation and the deletion of the key', async () => {
    const { store, undo } = setUp(undefined);
    store.add('doc', 'a');
    store.clear('doc');
    undo();
    expect(store.peek('doc')).to.deep.equal(['a']);
    undo();
    expect(await store.has('doc')).to.equal(false);
  });

  it('does not count a load, defaults or a request as edits', async () => {
    const store = openStore(await stored({ doc: { a: 1 } }), 'doc');
    const { canUndo } = undoable('doc', { store });
    await store.init('doc', { b: 2 });
    await request('doc.c', async () => 3, { store });
    expect([store.peek('doc'), canUndo()]).to.deep.equal([{ a: 1, b: 2, c: 3 }, false]);
  });

  it('works from inside a subscriber, on the edit that it is hearing', () => {
    const { store, undo, canRedo } = setUp([]);
    store.add('doc', 'a');
    store.sub('doc', ({ data }) => data.includes('bad') && undo());
    store.add('doc', 'bad');
    expect([store.peek('doc'), canRedo()]).to.deep.equal([['a'], true]);
  });

  it('tells listeners when canUndo or canRedo change, and only then', () => {
    const { store, undo, onChange, canUndo, canRedo } = setUp(0);
    const heard = [];
    const end = onChange(() => heard.push(`${canUndo()} ${canRedo()}`));
    for (const n of [1, 2, 3]) store.write('doc', n);
    for (let i = 0; i < 3; i++) undo();
    end();
    store.write('doc', 9);
    expect(heard).to.deep.equal(['true false', 'true true', 'false true']);
  });

  it('forgets all and lets go when it is stopped', () => {
    const { store, stop, canUndo } = setUp(0);
    store.write('doc', 1);
    stop();
    store.write('doc', 2);
    expect([canUndo(), store.stats().subscriptions]).to.deep.equal([false, 0]);
  });

  it('undoes one field of a long list with one small patch', () => {
    const { store, undo } = setUp(Array.from({ length: 5000 }, (_, id) => ({ id, done: false })));
    const before = store.peek('doc');
    store.write('doc[id=77].done', true);
    const patches = [];
    store.onChange((change) => patches.push(...change.patches));
    undo();
    expect(patches.map(({ path }) => path)).to.deep.equal([['doc', { id: 77 }, 'done']]);
    expect(store.peek('doc')[78]).to.equal(before[78]);
  });

  it('refuses a nested path and bad options', () => {
    const store = openStore();
    expect(() => undoable('a.b', { store })).to.throw(/whole key/);
    expect(() => undoable('a', { store, limit: -1 })).to.throw(/"limit"/);
    expect(() => undoable('a', { store, group: '5' })).to.throw(/"group"/);
  });

  it('gives back each earlier value when random edits are undone and redone', () => {
    const leaf = fc.oneof(fc.nat(2), fc.constantFrom(null, 'a', new Date(5), new Set([1])));
    const item = fc.record({ id: fc.nat(4), a: leaf }, { requiredKeys: ['id'] });
    const list = fc.oneof(fc.array(item, { maxLength: 5 }), fc.array(leaf, { maxLength: 5 }));
    const value = fc.oneof(leaf, item, list, fc.record({ a: list, b: item }));
    const path = fc.constantFrom(
      'doc',
      'doc.a',
      'doc[0]',
      'doc.a[1]',
      'doc.a[0].id',
      'doc[id=1].a',
    );
    const edits = {
      write: (store, path, value) => store.write(path, value),
      merge: (store, path, value) => store.merge(path, value),
      add: (store, path, value) => store.add(path, value),
      clear: (store, path) => store.clear(path),
      remove: (store, path) => store.remove(path, (_, index) => index % 2 === 0),
      reverse: (store, path) => store.update(path, (items) => items.reverse()),
    };
    const edit = fc.tuple(fc.constantFrom(...Object.keys(edits)), path, value);
    const property = fc.property(value, fc.array(edit, { maxLength: 25 }), (first, steps) => {
      const { store, undo, redo, canUndo, canRedo } = setUp(first);
      const values = [store.peek('doc')];
      for (const [name, path, value] of steps) {
        // Many random edits make no sense where they land; those change nothing.
        edits[name](store, path, value).catch(() => {});
        if (store.peek('doc') !== values.at(-1)) values.push(store.peek('doc'));
      }
      for (let round = 0; round < 2; round++) {
        for (const earlier of values.toReversed().slice(1)) {
          undo();
          expect(store.peek('doc')).to.deep.equal(earlier);
        }
        expect(canUndo()).to.equal(false);
        for (const later of values.slice(1)) {
          redo();
          expect(store.peek('doc')).to.deep.equal(later);
        }
        expect(canRedo()).to.equal(false);
      }
    });
    fc.assert(property, { seed: 7, numRuns: 400 });
  });
});

describe('undoable, with another tab', () => {
  const items = (ids) => [...ids].map((id) => ({ id }));

  // `own` is made here, then `other` in the other tab; then come undo and redo.
  const cases = {
    'an item that it added': {
      start: items('a'),
      own: (store) => store.add('doc', { id: 'b' }),
      other: (store) => store.update('doc', (list) => [{ id: 'x' }, ...list, { id: 'y' }]),
      undone: items('xay'),
      redone: items('xaby'),
    },
    'an item in a list that this tab created': {
      own: (store) => store.add('doc', { id: 'a' }),
      other: (store) => store.add('doc', { id: 'x' }),
      undone: items('x'),
      redone: items('ax'),
    },
    'its items in a list without ids': {
      start: ['a'],
      own: (store) => store.add('doc', 'b'),
      other: (store) => store.update('doc', (list) => ['x', ...list, 'y']),
      undone: ['x', 'a', 'y'],
      redone: ['x', 'a', 'b', 'y'],
    },
    'its order': {
      start: items('abc'),
      own: (store) => store.write('doc[id=a].done', true),
      other: (store) => store.update('doc', (list) => list.reverse()),
      undone: items('cba'),
      redone: [...items('cb'), { id: 'a', done: true }],
    },
    'its edit beside a removal': {
      start: items('abc'),
      own: (store) => store.clear('doc[id=b]'),
      other: (store) => store.write('doc[id=c].done', true),
      undone: [...items('ab'), { id: 'c', done: true }],
      redone: [{ id: 'a' }, { id: 'c', done: true }],
    },
    'its edit of a moved item': {
      start: items('abc'),
      own: (store) => store.write('doc', items('cab')),
      other: (store) => store.write('doc[id=c].done', true),
      undone: [...items('ab'), { id: 'c', done: true }],
      redone: [{ id: 'c', done: true }, ...items('ab')],
    },
    'its later value of the same field': {
      start: { a: 0, b: 0 },
      own: (store) => store.merge('doc', { a: 1, b: 1 }),
      other: (store) => store.write('doc.a', 2),
      undone: { a: 2, b: 0 },
      redone: { a: 2, b: 1 },
    },
    'its field in an object that this tab created': {
      start: {},
      own: (store) => store.write('doc.box.a', 1),
      other: (store) => store.write('doc.box.b', 2),
      undone: { box: { b: 2 } },
      redone: { box: { a: 1, b: 2 } },
    },
    'its removal of an edited item': {
      start: items('ab'),
      own: (store) => store.write('doc[id=a].done', true),
      other: (store) => store.clear('doc[id=a]'),
      undone: items('b'),
      redone: items('b'),
    },
    'its edit of an added item, for the redo': {
      start: items('a'),
      own: (store) => store.add('doc', { id: 'b' }),
      other: (store) => store.write('doc[id=b].done', true),
      undone: items('a'),
      redone: [{ id: 'a' }, { id: 'b', done: true }],
    },
    'its own return of a removed item': {
      start: items('ab'),
      own: (store) => store.clear('doc[id=b]'),
      other: (store) => store.add('doc', { id: 'b', done: true }),
      undone: [{ id: 'a' }, { id: 'b', done: true }],
      redone: [{ id: 'a' }, { id: 'b', done: true }],
    },
  };

  for (const [what, { start, own, other, undone, redone }] of Object.entries<never>(cases)) {
    for (const deaf of [false, true]) {
      it(`keeps ${what}${deaf ? ', though undo runs before it is heard of' : ''}`, async () => {
        // This tab then learns of the other only when its commit is refused.
        if (deaf) dropMessages();
        const name = freshName();
        const [here, there] = [openStore(name, 'doc'), openStore(name, 'doc')];
        await here.write('doc', start);
        const { undo, redo, canUndo } = undoable('doc', { store: here });
        await own(here);
        await other(there);
        if (!deaf) await here.flush();

        await undo();
        await there.flush();
        expect([here.peek('doc'), there.peek('doc')]).to.deep.equal([undone, undone]);
        expect(canUndo()).to.equal(false);
        await redo();
        expect(here.peek('doc')).to.deep.equal(redone);
      });
    }
  }

  it('leaves exactly the work of the other tab when all random edits are undone', async () => {
    const pick = (list, n) => list[n % list.length];
    const edits = {
      add: (list, tab, n) => void list.splice(n % 5, 0, { id: `${tab}-${n}` }),
      mark: (list, tab, n) => void Object.assign(pick(ownedBy(list, 'shared'), n), { [tab]: n }),
      move: (list, _, n) => void list.unshift(...list.splice(n % list.length, 1)),
      drop: (list, tab, n) => list.filter((item) => item !== pick(ownedBy(list, tab), n)),
    };
    const ownedBy = (list, tab) => byId(list).filter(({ id }) => id.startsWith(tab));
    const byId = (list) => list.toSorted((a, b) => a.id.localeCompare(b.id));
    const step = fc.tuple(fc.constantFrom('here', 'there'), fc.constantFrom(...Object.keys(edits)));
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 6, maxLength: 14 }),
      async (steps) => {
        const start = ['shared-1', 'shared-2', 'here-first', 'there-first'].map((id) => ({ id }));
        const name = await stored({ doc: start });
        const tabs = { here: openStore(name, 'doc'), there: openStore(name, 'doc') };
        const alone = openStore({ initial: { doc: start } });
        const { undo, canUndo } = undoable('doc', { store: tabs.here });
        for (const [n, [tab, edit]] of steps.entries()) {
          const run = (list) => edits[edit](list, tab, n);
          await tabs[tab].update('doc', run);
          if (tab === 'there') await alone.update('doc', run);
        }
        while (canUndo()) undo();
        await tabs.here.flush();
        await tabs.there.flush();
        expect(byId(tabs.there.peek('doc'))).to.deep.equal(byId(alone.peek('doc')));
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 15 });
  });
});
