import { expect } from '@open-wc/testing';
import { dropMessages, failCommits, patchMethod } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { openStore, stored } from '../support/stores.js';

const fire = (type) => dispatchEvent(new PageTransitionEvent(type, { persisted: true }));

const START = { list: [{ id: 1, tags: ['a'] }, { id: 2 }], user: { name: 'a', tags: ['x'] }, n: 1 };

const WRITES = {
  write: (store) => store.write('k', { list: [3] }),
  'write of a field': (store) => store.write('k.user', { tags: ['y'] }),
  'write that makes parents': (store) => store.write('k.new.tags[0]', 'a'),
  'write of an item': (store) => store.write('k.list[id=1]', { id: 1, tags: ['b'] }),
  'write that appends': (store) => store.write('k.list.2', { id: 3 }),
  merge: (store) => store.merge('k', { user: { name: undefined, tags: ['y'] }, n: { a: 1 } }),
  add: (store) => store.add('k.list', { id: 3 }, { id: 4 }),
  'add that starts a list': (store) => store.add('k.new', 1),
  clear: (store) => store.clear('k'),
  'clear of a field': (store) => store.clear('k.user.name'),
  'clear of an item': (store) => store.clear('k.list[id=1]'),
  'clear of a position': (store) => store.clear('k.list.0'),
  'init, then add': (store) =>
    Promise.all([
      store.init('k', { user: { name: 'b', age: 1 }, list: [], more: [1] }),
      store.add('k.more', 2),
    ]),
  batch: (store) => store.batch(() => (store.clear('k'), store.add('k.list', 1))),
  'clear of everything': (store) => store.clear(),
  'clear of everything, then write': (store) => Promise.all([store.clear(), store.write('k.n', 2)]),
};

/** Leaves as a page whose transactions the browser drops, so that only its backups are left. */
async function leaveBackups(store, act) {
  const restorers = [
    patchMethod(Storage.prototype, 'removeItem', () => {}),
    patchMethod(IDBDatabase.prototype, 'transaction', () => {
      throw new DOMException('', 'QuotaExceededError');
    }),
  ];
  fire('pagehide');
  await Promise.allSettled([act(store), store.close()]);
  for (const restore of restorers) restore();
}

describe('a leaving page, for a key that is not loaded,', () => {
  for (const [what, act] of Object.entries(WRITES)) {
    const expected = async () => {
      const model = openStore();
      await model.write('k', START);
      await act(model);
      return model.peek('k');
    };

    it(`leaves a backup of: ${what}`, async () => {
      const name = await stored({ k: START });
      await leaveBackups(openStore(name, 'k'), act);
      expect(await openStore(name, 'k').read('k')).to.eql(await expected());
    });

    it(`stores once, and shows on its return: ${what}`, async () => {
      const name = await stored({ k: START });
      const store = openStore(name, 'k');
      const written = act(store);
      fire('pagehide');
      await written;
      fire('pageshow');
      await store.flush();
      const values = [await store.read('k'), await openStore(name, 'k').read('k')];
      expect(values).to.eql([await expected(), await expected()]);
    });
  }

  it('builds on the value that the key had before it was persisted', async () => {
    const store = openStore(await stored({ other: 1 }));
    await store.write('k', [1]);
    store.persistKey('k');
    await leaveBackups(store, () => store.add('k', 2));
    expect(await openStore(store.name, 'k').read('k')).to.eql([1, 2]);
  });

  it("leaves a tab-scoped write to the tab's next page", async () => {
    const store = openStore(await stored({ other: 1 }), 'k', { scope: 'tab' });
    fire('pagehide');
    await store.write('k', 1);
    expect(await openStore(store.name, 'k', { scope: 'tab' }).read('k')).to.equal(1);
  });

  it('clears a family, and no other key', async () => {
    const name = await stored({ 'doc-1': 1, 'doc-2': 2, doc: 3, e: 4 });
    await leaveBackups(openStore(name, 'doc-*'), (store) => store.clear('doc-*'));
    expect(await openStore(name).keys()).to.eql(['doc', 'e']);
  });

  it('keeps excluded fields off disk, and in memory', async () => {
    const name = await stored({ k: {} });
    const store = openStore(name, 'k', { exclude: ['token'] });
    fire('pagehide');
    await store.write('k', { name: 'a', token: 't' });
    expect(store.peek('k')).to.eql({ name: 'a', token: 't' });
    expect(await openStore(name, 'k').read('k')).to.eql({ name: 'a' });
  });

  it('writes on top of the migrated value', async () => {
    const name = await stored({ k: { name: 'a' } });
    const options = { version: 2, migrate: { 2: ({ name }) => ({ names: [name] }) } };
    await leaveBackups(openStore(name, 'k', options), (store) => store.add('k.names', 'b'));
    expect(await openStore(name, 'k', options).read('k')).to.eql({ names: ['a', 'b'] });
  });

  it('does not bring an expired value back', async () => {
    const name = await stored({ k: ['old'] });
    patchMethod(Date, 'now', (original) => original() + 70_000);
    await leaveBackups(openStore(name, 'k', { ttl: 60_000 }), (store) => store.add('k', 'new'));
    expect(await openStore(name, 'k', { ttl: 60_000 }).read('k')).to.eql(['new']);
  });

  it('rejects an update that a later write has passed', async () => {
    const name = await stored({ k: { a: 1, b: 1 } });
    const store = openStore(name, 'k');
    const [passed, apart] = ['k.a', 'k.b'].map((path) => store.update(path, (n) => n + 1));
    const written = store.write('k.a', 5);
    fire('pagehide');
    await Promise.all([rejection(passed, 'storage'), apart, written]);
    expect(await openStore(name, 'k').read('k')).to.eql({ a: 5, b: 2 });
  });

  it('tries again on its return where the record could not be stored', async () => {
    const name = await stored({ k: [1], loaded: 1 });
    const store = openStore(name, 'k', 'loaded');
    await store.read('loaded');
    let failures = 1;
    failCommits(null, () => failures-- > 0);
    const added = store.add('k', 2);
    fire('pagehide');
    fire('pageshow');
    await added;
    expect(await openStore(name, 'k').read('k')).to.eql([1, 2]);
  });
});

describe('a leaving page, for a loaded key,', () => {
  /** Gives what is stored when a page that still sees `seen` leaves with `act`. */
  async function leaveBehind(seen, theirs, act) {
    const name = await stored({ k: seen });
    const store = openStore(name, 'k');
    await store.read('k');
    dropMessages();
    await openStore(name, 'k').write('k', theirs);
    await leaveBackups(store, act);
    return openStore(name, 'k').read('k');
  }

  for (const value of [5, 'five', 5n, NaN, Infinity, -0, new Map([[1, new Set([2n])]])]) {
    it(`writes ${typeof value} ${String(value)} over NaN and over a number`, async () => {
      const act = (store) => store.update('k', () => ({ a: value, b: value }));
      const result = await leaveBehind({ a: null, b: null }, { a: NaN, b: 1 }, act);
      expect(result).to.eql({ a: value, b: value });
    });
  }

  it('stores a write that equals its own memory', async () => {
    expect(await leaveBehind(['a'], ['b', 'c'], (store) => store.write('k', ['a']))).to.eql(['a']);
  });

  it("adds behind another tab's items", async () => {
    expect(await leaveBehind([1], [1, 2], (store) => store.add('k', 3))).to.eql([1, 2, 3]);
  });

  const UPDATERS = {
    'a cap': [(n) => Math.min(n + 1, 1000), 1000, 4],
    'a floor': [(n) => Math.max(n - 1, 0), 0, 2],
    'a wrap': [(n) => (n + 1) % 360, 359, 4],
    'a step': [(n) => n + 1, 10, 11],
    'a step by a fraction': [(n) => n + 0.1, 10, 10.1],
  };
  for (const [what, [updater, theirs, expected]] of Object.entries(UPDATERS)) {
    it(`counts on only where that is what the updater does: ${what}`, async () => {
      const result = await leaveBehind(3, theirs, (store) => store.update('k', updater));
      expect(result).to.be.closeTo(expected, 1e-9);
    });
  }
});
