/* global store */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { findChromium } from '../support/chromium.js';
import { skipInShell } from '../support/programs.js';
import { rawRecords } from '../support/raw-records.js';
import { until } from '../support/until.js';
import { dropMessages, useStoreSite } from './support/store-site.js';

const { shell } = await findChromium();
const ROUNDS = 4;

/** Each runs in a page, makes `adds` un-awaited writes and leaves. */
const WAYS = {
  'just before a navigation': {
    adds: 1,
    leave() {
      store.add('log', 1);
      location.href = '/other.html';
    },
  },
  'in pagehide': {
    adds: 1,
    leave() {
      addEventListener('pagehide', () => store.add('log', 1));
      location.reload();
    },
  },
  'in two pagehide listeners and in visibilitychange': {
    adds: 3,
    leave() {
      addEventListener('pagehide', () => store.add('log', 1));
      addEventListener('pagehide', () => store.add('log', 2));
      document.addEventListener('visibilitychange', () => store.add('log', 3));
      location.href = '/other.html';
    },
  },
};

describe('an un-awaited write survives', () => {
  const site = useStoreSite();
  const load = (tab) =>
    tab.evaluate(async () => (store.persistKey('log'), (await store.init('log', [])).data));
  const leaveBy = (tab, leave) =>
    Promise.all([tab.waitForEvent('load'), tab.evaluate(`void (${leave})`)]);

  for (const [way, { adds, leave }] of Object.entries(WAYS)) {
    it(way, async () => {
      const tab = await site.openStore();
      for (let round = 0; round < ROUNDS; round++) {
        assert.equal((await load(tab)).length, round * adds);
        await leaveBy(tab, `({ ${leave} }).leave()`);
      }
      assert.equal((await load(tab)).length, ROUNDS * adds);
    });
  }

  it('in pagehide while other commits are under way', async () => {
    const tab = await site.openStore();
    await load(tab);
    const leave = () => {
      let count = 0;
      let isLeaving = false;
      const keepWriting = () => {
        if (isLeaving) return;
        store.add('log', ++count).then(keepWriting);
        if (count === 5) location.reload();
      };
      addEventListener('pagehide', () => {
        isLeaving = true;
        store.add('log', ++count);
        sessionStorage.count = count;
      });
      store.write('log', []).then(keepWriting);
    };
    for (let round = 0; round < ROUNDS * 2; round++) {
      await leaveBy(tab, `(${leave})()`);
      const count = Number(await tab.evaluate(() => sessionStorage.count));
      assert.deepEqual(
        await load(tab),
        Array.from({ length: count }, (_, i) => i + 1),
      );
    }
  });

  it('as an increment, while another tab keeps counting', async () => {
    const [tab, counter] = [await site.openStore(), await site.openStore('n')];
    await counter.evaluate(async () => {
      await store.write('n', 0);
      window.counted = (async (count = 0) => {
        for (; !window.mustStop; count++) await store.update('n', (n) => n + 1);
        return count;
      })();
    });
    const leave = async () => {
      store.persistKey('n');
      await store.read('n');
      addEventListener('pagehide', () => store.update('n', (n) => n + 1));
      location.reload();
    };
    for (let round = 0; round < ROUNDS; round++) await leaveBy(tab, `(${leave})()`);
    const counted = await counter.evaluate(() => ((window.mustStop = true), window.counted));
    assert.equal(await site.stored('n'), counted + ROUNDS);
  });

  it('when the tab is closed', async () => {
    const [tab, watcher] = [await site.openStore(), await site.openStore()];
    await load(tab);
    await load(watcher);
    await tab.evaluate(() => addEventListener('pagehide', () => store.add('log', 1)));
    await tab.close({ runBeforeUnload: true });
    await watcher.waitForFunction(() => store.peek('log.length') === 1, null, { polling: 20 });
  });

  it("in a tab that has missed another's changes, on the right item and as a small patch", async () => {
    const [stale, other] = [await site.openStore('rows', 'n'), await site.openStore('rows', 'n')];
    await stale.evaluate(() => {
      store.write('n', 0);
      return store.write(
        'rows',
        Array.from({ length: 1000 }, (_, id) => ({ id })),
      );
    });
    await dropMessages(other);
    await other.evaluate(() => store.remove('rows', ({ id }) => id < 2));
    const leave = () => {
      const edit = () => (
        store.write('rows.5.done', true),
        store.clear('rows.2'),
        store.write('n', 1)
      );
      addEventListener('pagehide', () => store.batch(edit));
      location.reload();
    };
    await leaveBy(stale, `(${leave})()`);

    await other.evaluate(() => store.flush());
    const look = () => [store.peek('rows').slice(0, 3), store.peek('rows.length')];
    assert.deepEqual(await other.evaluate(look), [
      [{ id: 3 }, { id: 4 }, { id: 5, done: true }],
      997,
    ]);
    assert.equal(await site.stored('n'), 1);
    const records = (await rawRecords('default', other)).filter(([[key]]) => key === 'rows');
    assert.deepEqual(
      records.map(([[, seq], { value }]) => [typeof seq, value?.length]),
      [
        ['number', 1000],
        ['number', undefined],
        ['number', undefined],
      ],
    );
  });
});

describe('the back/forward cache', { skip: skipInShell(shell) }, () => {
  const site = useStoreSite({
    launchOptions: { ignoreDefaultArgs: ['--disable-back-forward-cache'] },
  });

  it('takes the page, which holds nothing and catches up on its return', async () => {
    const tab = await site.openStore();
    // Playwright loses track of a restored page, so this speaks to it directly.
    const session = await site.context.newCDPSession(tab);
    const run = async (code) => {
      const options = { expression: `(${code})()`, awaitPromise: true, returnByValue: true };
      return (await session.send('Runtime.evaluate', options)).result.value;
    };

    await run(async () => {
      const listened = [];
      const held = new Set();
      const spy = (owner, name, note) => {
        const original = owner[name];
        owner[name] = function (...args) {
          note(this, ...args);
          return original.apply(this, args);
        };
      };
      spy(EventTarget.prototype, 'addEventListener', (_, type) => listened.push(type));
      spy(IDBDatabase.prototype, 'transaction', (connection) => held.add(connection));
      spy(BroadcastChannel.prototype, 'postMessage', (channel) => held.add(channel));
      for (const type of [IDBDatabase, BroadcastChannel])
        spy(type.prototype, 'close', (it) => held.delete(it));

      store.persistKey('a', 'b', 'c');
      await store.batch(() => ['a', 'b', 'c'].forEach((key) => store.write(key, 1)));
      window.report = {
        heldBefore: held.size,
        unloads: listened.filter((type) => /unload/.test(type)),
      };
      addEventListener('pagehide', () => store.update('c', (n) => n + 1));
      document.addEventListener('freeze', () => (window.report.heldFrozen = held.size));
      addEventListener('pageshow', ({ persisted }) => (window.report.persisted = persisted));
    });
    await tab.goto(`${site.url}/other.html`);
    await tab.evaluate(async () => {
      store.persistKey('a', 'b', 'c');
      await Promise.all([store.write('a', 2), store.clear('b'), store.update('c', (n) => n + 10)]);
      history.back();
    });

    const isBack = () => location.pathname === '/' && store.peek('a') === 2;
    await until(() => run(isBack).catch(() => false));
    assert.deepEqual(await run(() => window.report), {
      heldBefore: 2,
      unloads: [],
      heldFrozen: 0,
      persisted: true,
    });
    assert.deepEqual(await run(() => store.stats().resident.sort()), ['a', 'c']);
    assert.equal(await run(async () => (await store.update('c', (n) => n + 100)).data), 112);
    assert.equal(await site.stored('c'), 112);
  });
});
