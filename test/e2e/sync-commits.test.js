/* global store, handle, reported */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { useDevices } from './sync/devices.js';

const world = useDevices();

// The padding makes the snapshot heavy, so that each count is stored as a patch behind it.
const OPTIONS = { defaults: { n: 0, padding: 'x'.repeat(20_000) }, counters: ['n'] };

const count = (tab) => tab.run(() => store.update('todos.n', (n) => n + 1));

/** Resolves when the tab's memory has that count. It opens no database transaction. */
const countReaches = (tab, expected) =>
  tab.page.waitForFunction((n) => store.peek('todos.n') === n, expected);

/** Two devices that have counted to 2, and whose steps have nothing left to learn. */
async function steadyPair() {
  const [a, b] = [await world.joined(OPTIONS), await world.joined(OPTIONS)];
  for (const tab of [a, b]) await count(tab);
  for (const tab of [a, b, a, b]) await tab.settled();
  for (const tab of [a, b]) await tab.run(() => store.flush());
  return [a, b];
}

/** From now on, `transactions()` in the page gives the logs that each transaction has added to. */
const watchTransactions = (tab) =>
  tab.run(() => {
    const seen = new Map();
    const { transaction } = IDBDatabase.prototype;
    const { add } = IDBObjectStore.prototype;
    IDBDatabase.prototype.transaction = function (...args) {
      const opened = transaction.apply(this, args);
      seen.set(opened, { mode: opened.mode, logs: [] });
      return opened;
    };
    IDBObjectStore.prototype.add = function (record, key) {
      seen.get(this.transaction)?.logs.push(String(key[0]));
      return add.call(this, record, key);
    };
    globalThis.transactions = () => [...seen.values()];
  });

/** A tab of the same device that has no sync, and whose writes no other tab hears of. */
async function silentTab(beside) {
  const tab = await world.beside(beside, '/plain.html');
  await tab.run(() => {
    BroadcastChannel.prototype.postMessage = () => {};
    store.persistKey('todos');
  });
  return tab;
}

describe('an edit in the leading tab', () => {
  it('is stored with its sync state in one transaction on each device, and not read back', async () => {
    const [a, b] = await steadyPair();
    for (const tab of [a, b]) await watchTransactions(tab);
    await count(a);
    await countReaches(b, 3);
    for (const tab of [a, b]) {
      const all = await tab.run(() => globalThis.transactions());
      const ofValue = all.filter(({ mode, logs }) => mode === 'readonly' || logs.includes('todos'));
      assert.deepEqual(ofValue, [{ mode: 'readwrite', logs: ['todos', 'sync,todos'] }]);
    }
    await b.page.reload();
    await b.call('persistKey', 'todos');
    assert.equal((await b.read()).n, 3);
  });

  it('is saved though the sync state that shares its transaction cannot be', async () => {
    const [a, b] = await steadyPair();
    await watchTransactions(a);
    await a.run(() => {
      const { add } = IDBObjectStore.prototype;
      globalThis.mend = () => void (IDBObjectStore.prototype.add = add);
      IDBObjectStore.prototype.add = function (record, key) {
        const request = add.call(this, record, key);
        if (key[0][0] === 'sync') request.onsuccess = () => this.transaction.abort();
        return request;
      };
    });
    await count(a);
    const all = await a.run(() => globalThis.transactions());
    assert.deepEqual(
      all.map(({ logs }) => logs).filter((logs) => logs.includes('todos')),
      [['todos', 'sync,todos'], ['todos']],
    );
    await a.reaches({ state: 'offline', pending: true });
    assert.equal((await (await silentTab(a)).read()).n, 3);
    assert.equal((await (await b.settled()).read()).n, 2);

    await a.run(() => globalThis.mend());
    await a.settled();
    assert.equal((await (await b.settled()).read()).n, 3);
  });

  it('is saved though sync stops in the middle of its transaction', async () => {
    const [a, b] = await steadyPair();
    await a.run(async () => {
      const { add } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.add = function (record, key) {
        if (key[0][0] === 'sync') queueMicrotask(() => handle.stop());
        return add.call(this, record, key);
      };
      await store.update('todos.n', (n) => n + 1);
    });
    assert.deepEqual(await a.run(() => reported), []);
    await a.page.reload();
    await (await a.sync(OPTIONS)).settled();
    assert.equal((await (await b.settled()).read()).n, 3);
  });

  it('adds up with one of another tab that the leader has not heard of', async () => {
    const [a, b] = await steadyPair();
    await count(await silentTab(a));
    await count(a);
    for (const tab of [a, b]) assert.equal((await (await tab.settled()).read()).n, 4);
  });
});

describe('a write that keeps failing before the first join', () => {
  it('is tried again only after pauses', async () => {
    const a = await world.device();
    a.line.cut();
    await (await a.sync()).reaches({ state: 'offline' });
    await a.run(() => {
      const { add } = IDBObjectStore.prototype;
      globalThis.tries = 0;
      IDBObjectStore.prototype.add = function (record, key) {
        if (key[0] !== 'todos') return add.call(this, record, key);
        globalThis.tries++;
        throw new DOMException('The disk is full.', 'QuotaExceededError');
      };
      // Timers never fire, so a further try could only come from a loop without a pause.
      globalThis.setTimeout = () => 0;
    });
    const triesAfterOtherWork = async () => {
      store.persistKey('other');
      for (let i = 0; i < 20; i++) await store.read('other').then(() => store.keys());
      return globalThis.tries;
    };
    await a.run(() => {
      store.write('todos', ['first']).catch(() => {});
      handle.settled().catch(() => {});
      new BroadcastChannel(`statekeep:${store.name}`).postMessage(['todos']);
    });
    const tries = await a.run(triesAfterOtherWork);
    assert.ok(tries > 1);
    assert.equal(await a.run(triesAfterOtherWork), tries);
  });
});

describe('a logout in the middle of a commit', () => {
  it('is marked before the data goes, so no other tab takes it for clear(key)', async () => {
    const [a] = await steadyPair();
    await count(await silentTab(a));
    const order = await a.run(async () => {
      const order = [];
      const { put, delete: remove } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (record, key) {
        if (key === 'epoch') order.push('mark');
        return put.call(this, record, key);
      };
      IDBObjectStore.prototype.delete = function (range) {
        if (range.lower?.[0] === 'todos') order.push('delete');
        return remove.call(this, range);
      };
      const { getAllKeys } = IDBObjectStore.prototype;
      const cleared = new Promise((resolve) => {
        IDBObjectStore.prototype.getAllKeys = function (range) {
          IDBObjectStore.prototype.getAllKeys = getAllKeys;
          queueMicrotask(() => resolve(store.clear()));
          return getAllKeys.call(this, range);
        };
      });
      await Promise.all([store.update('todos.n', (n) => n + 1), cleared]);
      return order;
    });
    assert.deepEqual(order, ['mark', 'delete']);
  });
});

describe('an edit from another device', () => {
  it('adds up with one of a tab that the leader has not heard of', async () => {
    const [a, b] = await steadyPair();
    await count(await silentTab(a));
    await count(b);
    for (const tab of [a, b]) await countReaches(tab, 4);
    for (const tab of [a, b]) assert.equal((await (await tab.settled()).read()).n, 4);
    assert.deepEqual(await a.run(() => reported), []);
  });

  for (const [name, isSilenced] of [
    ['stops', false],
    ['dies unheard', true],
  ]) {
    it(`shows in the tabs though the leader ${name} as it commits the edit`, async () => {
      const [a, b] = await steadyPair();
      const second = await (await (await world.beside(a)).sync(OPTIONS)).settled();
      await a.run((isSilenced) => {
        if (isSilenced) BroadcastChannel.prototype.postMessage = () => {};
        const { add } = IDBObjectStore.prototype;
        IDBObjectStore.prototype.add = function (record, key) {
          const request = add.call(this, record, key);
          const { transaction } = this;
          // This runs before the library's own listener, as it captures.
          if (key[0] === 'todos') transaction.addEventListener('complete', handle.stop, true);
          return request;
        };
      }, isSilenced);
      await count(b);
      await a.reaches({ state: 'stopped' });
      for (const tab of [a, second]) await countReaches(tab, 3);
    });
  }

  it('does not bring back data that an unheard tab has cleared', async () => {
    const [a, b] = await steadyPair();
    const silent = await silentTab(a);
    await silent.call('clear');
    await count(b);
    await a.reaches({ state: 'stopped', error: undefined });
    await silent.run(() => store.flush());
    assert.equal(await silent.read(), undefined);
    assert.equal((await (await b.settled()).read()).n, 3);
  });
});

describe('edits in several tabs and devices at once', () => {
  const PAUSES = fc.array(fc.nat(25), { minLength: 25, maxLength: 25 });

  for (const seed of [1, 2, 3]) {
    it(`are each counted and appended once (seed ${seed})`, async () => {
      const [a, b] = await steadyPair();
      const follower = await (await (await world.beside(a)).sync(OPTIONS)).settled();
      const tabs = [a, b, follower];
      const pauses = fc.sample(fc.noBias(PAUSES), { seed, numRuns: tabs.length });
      const edit = async ({ name, pauses }) => {
        const writes = [];
        for (const [i, pause] of pauses.entries()) {
          await new Promise((resolve) => setTimeout(resolve, pause));
          writes.push(
            store.batch(() => {
              store.update('todos.n', (n) => n + 1);
              store.add('todos.notes', `${name} ${i}`);
            }),
          );
        }
        await Promise.all(writes);
      };
      await Promise.all(tabs.map((tab, name) => tab.run(edit, { name, pauses: pauses[name] })));
      for (const tab of [...tabs, ...tabs]) await tab.settled();

      const notes = pauses.flatMap((own, name) => own.map((_, i) => `${name} ${i}`));
      const value = await (await world.joined(OPTIONS)).read();
      assert.equal(value.n, 2 + notes.length);
      assert.deepEqual(value.notes.toSorted(), notes.toSorted());
      for (const tab of tabs) assert.deepEqual(await tab.read(), value);
    });
  }
});
