import { expect } from '@open-wc/testing';
import { hooksOf, StateError } from '../../src/plugin.js';
import { dropMessages } from '../support/database.js';
import { rejection, thrown } from '../support/errors.js';
import { freshName, heard, openStore, stored } from '../support/stores.js';

function refuseNegative({ get }) {
  if (get('stock.count') < 0) throw new Error('There are none left.');
}

describe('checkWrite', () => {
  for (const persisted of [false, true]) {
    it(`refuses a write to a ${persisted ? 'persisted' : 'plain'} key, and nobody hears of it`, async () => {
      const name = freshName();
      const store = persisted ? openStore(name, 'stock') : openStore();
      await store.write('stock', { count: 1 });
      const stop = hooksOf(store).checkWrite('stock', refuseNegative);
      const notices = heard(store, 'stock.count');
      const error = await rejection(store.write('stock.count', -1), 'invalid');
      expect(error.message).to.match(/"stock" was refused.*none left/);
      await store.flush();
      expect([store.peek('stock'), notices]).to.eql([{ count: 1 }, []]);
      if (persisted) expect(await openStore(name, 'stock').read('stock.count')).to.equal(1);
      stop();
      await store.write('stock.count', -1);
    });
  }

  it('sees a batch as a whole, and takes all of it back', async () => {
    const store = openStore({ initial: { stock: { count: 1 } } });
    hooksOf(store).checkWrite('stock', refuseNegative);
    await store.batch(() => [store.write('stock.count', -1), store.write('stock.count', 2)]);
    await rejection(store.batch(() => [store.add('orders', 1), store.write('stock.count', -1)]));
    expect([store.peek('stock.count'), store.peek('orders')]).to.eql([2, undefined]);
  });

  it('runs every check of a family, with the patches of its keys alone', async () => {
    const store = openStore();
    const seen = [];
    for (const n of [1, 2]) {
      hooksOf(store).checkWrite('doc-*', ({ patches }) => {
        seen.push([n, ...patches.map(({ path }) => path.join())]);
      });
    }
    await store.batch(() => [store.write('doc-a', 1), store.write('other', 1)]);
    await store.write('other', 2);
    expect(seen).to.eql([
      [1, 'doc-a'],
      [2, 'doc-a'],
    ]);
  });

  it('checks again when another tab has written first', async () => {
    const name = await stored({ stock: { count: 1 } });
    const tabs = [openStore(name, 'stock'), openStore(name, 'stock')];
    for (const tab of tabs) hooksOf(tab).checkWrite('stock', refuseNegative);
    await Promise.all(tabs.map((tab) => tab.read('stock')));
    const restore = dropMessages();
    await tabs[0].update('stock.count', (n) => n - 1);
    await rejection(
      tabs[1].update('stock.count', (n) => n - 1),
      'invalid',
    ).finally(restore);
    expect(tabs[1].peek('stock.count')).to.equal(0);
    expect(await openStore(name, 'stock').read('stock.count')).to.equal(0);
  });

  it('passes a StateError on, and refuses an async check', async () => {
    const store = openStore();
    hooksOf(store).checkWrite('a', () => {
      throw new StateError('readonly', 'Locked.');
    });
    hooksOf(store).checkWrite('b', async () => {});
    await rejection(store.write('a', 1), 'readonly');
    expect((await rejection(store.write('b', 1), 'value')).message).to.match(/must not be async/);
  });
});

describe('the hooks of a store', () => {
  it('hear of loads, reloads, commits, erasures and closing', async () => {
    const store = openStore({ name: await stored({ a: 1 }), cacheSize: 1 }, 'a', 'b', 'doc-*');
    const hooks = hooksOf(store);
    const events = [];
    for (const event of ['Load', 'Commit', 'Erase']) {
      hooks[`on${event}`]((key) => events.push(`${event} ${key}`));
    }
    hooks.closed.addEventListener('abort', () => events.push('closed'));
    await store.read('a');
    await store.write('b', 1);
    await store.read('a');
    await store.clear('doc-*');
    await store.clear();
    await store.close();
    expect(events.join(', ')).to.equal(
      'Load a, Load b, Commit b, Load a, Erase doc-*, Erase *, Commit a, closed',
    );
  });

  it('report a listener that throws, and go on to the next', async () => {
    const store = openStore(freshName(), 'a');
    const commits = [];
    hooksOf(store).onCommit(() => JSON.parse('{'));
    hooksOf(store).onCommit((key) => commits.push(key));
    await store.write('a', 1);
    expect([commits, store.errors.length]).to.eql([['a'], 1]);
  });

  it('name a wrong argument', () => {
    const hooks = hooksOf(openStore());
    expect(thrown(() => hooksOf('default')).message).to.match(/needs a store/);
    expect(thrown(() => hooks.checkWrite('a.b', () => {})).message).to.match(/needs a key/);
    expect(thrown(() => hooks.onLoad('a')).message).to.match(/onLoad\(\) needs a function/);
    expect(thrown(() => hooks.checkWrite(() => {})).message).to.match(/needs a key or a family/);
  });
});
