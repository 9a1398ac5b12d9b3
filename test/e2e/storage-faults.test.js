/* global store */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { rawRecords } from '../support/raw-records.js';
import { bundleScript } from './support/bundle.js';
import { useStoreSite } from './support/store-site.js';

const LARGE = 'x'.repeat(10_000);

describe('real storage', () => {
  const site = useStoreSite();
  const devtools = async (tab, method, options) => {
    const session = await site.context.newCDPSession(tab);
    await session.send(method, { origin: site.url, ...options });
    return session;
  };

  it('that is full rejects with quota, keeps the value, and saves other keys', async () => {
    const tab = await site.openStore('big', 'small');
    const session = await devtools(tab, 'Storage.overrideQuotaForOrigin', { quotaSize: 500_000 });
    const outcome = await tab.evaluate(async () => {
      await store.write('big', 'first');
      // Random, as the browser compresses.
      const noise = Float64Array.from({ length: 250_000 }, Math.random);
      const [big, small] = await Promise.allSettled([
        store.write('big', noise),
        store.write('small', 1),
      ]);
      await store.write('small', 2);
      return [big.reason?.code, small.status, store.status('big').saved, store.peek('big').length];
    });
    assert.deepEqual(outcome, ['quota', 'fulfilled', false, 250_000]);
    assert.deepEqual([await site.stored('big'), await site.stored('small')], ['first', 2]);

    await session.send('Storage.overrideQuotaForOrigin', { origin: site.url });
    await tab.evaluate(() => store.flush());
    assert.equal((await rawRecords('default', tab))[0][1].value.length, 250_000);
  });

  it('that is wiped under the page gets a new connection and whole values', async () => {
    const tab = await site.openStore('a');
    await tab.evaluate((text) => store.write('a', { text }), LARGE);
    await devtools(tab, 'Storage.clearDataForOrigin', { storageTypes: 'indexeddb' });
    await tab.evaluate(() => store.write('a.n', 1));
    assert.deepEqual(await site.stored('a'), { text: LARGE, n: 1 });
  });

  it('can be deleted from another tab, and stays deleted until the next write', async () => {
    const [tab, other] = [await site.openStore('a'), await site.openStore()];
    await tab.evaluate((text) => store.write('a', { text }), LARGE);
    const outcome = await other.evaluate(
      () =>
        new Promise((resolve) => {
          const request = indexedDB.deleteDatabase('statekeep:default');
          request.onsuccess = request.onblocked = ({ type }) => resolve(type);
        }),
    );
    assert.equal(outcome, 'success');
    await other.evaluate(() => new BroadcastChannel('statekeep:default').postMessage(null));
    await tab.waitForFunction(() => !store.status('a').saved, null, { polling: 20 });
    assert.equal(await site.stored('a'), undefined);
    await tab.evaluate(() => store.write('a.n', 1));
    assert.deepEqual(await site.stored('a'), { text: LARGE, n: 1 });
  });

  it('that does not open is reported, waited for, and never overwritten', async () => {
    const blocker = await site.openStore('n');
    await blocker.evaluate(async () => {
      await store.write('n', 7);
      // An upgrade that a careless connection blocks holds up every later open.
      const request = indexedDB.open('statekeep:default');
      await new Promise((resolve) => (request.onsuccess = resolve));
      window.careless = request.result;
      const upgrade = indexedDB.open('statekeep:default', 2);
      await new Promise((resolve) => (upgrade.onblocked = resolve));
    });
    const tab = await site.openStore('n');
    await tab.evaluate(() => void (store.onError(() => {}), (window.ready = store.init('n', 0))));
    await tab.waitForFunction(() => store.status('n').error, null, { polling: 50 });
    const look = () => [store.peek('n'), store.status('n').loading, store.status('n').error?.code];
    assert.deepEqual(await tab.evaluate(look), [undefined, true, 'storage']);

    await blocker.evaluate(() => window.careless.close());
    await tab.evaluate(() => window.ready);
    assert.deepEqual(await tab.evaluate(look), [7, false, undefined]);
    assert.equal(await site.stored('n'), 7);
  });

  it('that is forbidden, as in a sandboxed frame, leaves a store that works in memory', async () => {
    const tab = await site.openStore();
    const warnings = [];
    tab.on('console', (message) => message.text().includes('Statekeep') && warnings.push(message));
    await tab.setContent(`<iframe sandbox="allow-scripts" src="${site.url}/other.html"></iframe>`);
    const outcome = await tab.frames()[1].evaluate(async () => {
      store.persistKey('a', 'b');
      store.persistKey('c', { scope: 'tab' });
      await Promise.all(['a', 'b', 'c'].map((key) => store.write(key, 1)));
      return [await store.read('a'), store.status('a').durable];
    });
    assert.deepEqual([...outcome, warnings.length], [1, false, 1]);
  });

  it('is shared with a worker', async () => {
    const tab = await site.openStore('n');
    await tab.evaluate(
      async (library) => {
        await store.write('n', 1);
        const work = "Statekeep.persistKey('n'); Statekeep.update('n', (n) => n + 1);";
        new Worker(URL.createObjectURL(new Blob([library, work])));
      },
      await bundleScript('src/index.ts', { format: 'iife' }),
    );
    await tab.waitForFunction(() => store.peek('n') === 2, null, { polling: 20 });
  });

  it('holds all of an 8 MB write when the page reloads as soon as it resolves', async () => {
    const tab = await site.openStore('big');
    await Promise.all([
      tab.waitForEvent('load'),
      tab.evaluate(
        () => void store.write('big', 'ab'.repeat(4_000_000)).then(() => location.reload()),
      ),
    ]);
    const isWhole = () => (
      store.persistKey('big'),
      store.read('big').then((text) => text === 'ab'.repeat(4_000_000))
    );
    assert.equal(await tab.evaluate(isWhole), true);
  });

  it('takes 1,000 keys of 100 KB while only cacheSize of them stay in memory', async () => {
    const tab = await site.openStore('doc-*');
    const outcome = await tab.evaluate(async () => {
      const documentOf = (i) => ({ text: String(i).padEnd(100_000, '.') });
      const values = [];
      for (let start = 0; start < 1000; start += 25) {
        const numbers = Array.from({ length: 25 }, (_, i) => start + i);
        await Promise.all(numbers.map((i) => store.write(`doc-${i}`, documentOf(i))));
        for (const i of numbers) values.push(new WeakRef(store.peek(`doc-${i}`)));
      }
      window.countHeld = () => values.filter((value) => value.deref()).length;
      const first = await store.read('doc-0');
      return [
        store.stats().resident.length,
        (await store.keys()).length,
        first.text === documentOf(0).text,
      ];
    });
    assert.deepEqual(outcome, [50, 1000, true]);
    await tab.requestGC();
    assert.equal(await tab.evaluate(() => window.countHeld()), 49);
  });

  it('holds little more than the value after 10,000 edits', async () => {
    const tab = await site.openStore('rows');
    await tab.evaluate(() =>
      store.write(
        'rows',
        Array.from({ length: 1000 }, (_, id) => ({ id, title: `Row ${id}` })),
      ),
    );
    for (let part = 0; part < 10; part++) {
      await tab.evaluate(async (base) => {
        for (let id = 0; id < 1000; id++) {
          const saved = store.write(['rows', { id }, 'title'], `Edit ${base + id}`);
          if (id % 5 === 4) await saved;
        }
      }, part * 1000);
      const value = await tab.evaluate(() => store.peek('rows'));
      assert.ok(
        JSON.stringify(await rawRecords('default', tab)).length < 3 * JSON.stringify(value).length,
      );
    }
    assert.deepEqual((await site.stored('rows'))[999], { id: 999, title: 'Edit 9999' });
  });
});
