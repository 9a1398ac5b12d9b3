/* global store */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { rawRecords } from '../support/raw-records.js';
import { dropMessages, useStoreSite } from './support/store-site.js';

const KEYS = ['count', 'list', 'left', 'right'];
const TABS = 5;
const CYCLES = 40;

/** Runs in a tab: 200 operations, five kinds in turn. Gives the count that each increment reached. */
async function work({ tab, cycles }) {
  await new Promise((resolve) => navigator.locks.request('start', { mode: 'shared' }, resolve));
  const counts = [];
  for (let i = 0; i < cycles; i++) {
    counts.push((await store.update('count', (n) => n + 1)).data);
    await store.add('list', { id: `new-${tab}-${i}` });
    await store.remove('list', ({ id }) => id === `old-${tab}-${i}`);
    await store.update('list[id=shared]', (item) => void (item[tab] = (item[tab] ?? 0) + 1));
    await store.batch(() => {
      store.update('left', (n) => n - 1);
      store.update('right', (n) => n + 1);
    });
  }
  return counts;
}

const range = (length) => [...Array(length).keys()];
const ids = (prefix) =>
  range(TABS).flatMap((tab) => range(CYCLES).map((i) => `${prefix}-${tab}-${i}`));
const stateOf = (tab) =>
  tab.evaluate((keys) => Promise.all(keys.map((key) => store.read(key))), KEYS);

describe('many real tabs', () => {
  const site = useStoreSite();

  for (const hasChannel of [true, false]) {
    it(`lose nothing of 5 × 200 operations ${hasChannel ? 'with' : 'without'} messages`, async () => {
      const tabs = await Promise.all(range(TABS).map(() => site.openStore(...KEYS)));
      await tabs[0].evaluate(
        (list) =>
          store.batch(() =>
            Object.entries({ count: 0, left: 0, right: 0, list }).forEach(([key, value]) =>
              store.write(key, value),
            ),
          ),
        ['shared', ...ids('old')].map((id) => ({ id })),
      );
      for (const tab of tabs) {
        await stateOf(tab);
        if (!hasChannel) await dropMessages(tab);
        await tab.evaluate(() => {
          window.tornBatches = 0;
          store.sub(
            'left',
            ({ data }) => (window.tornBatches += Number(data + store.peek('right') !== 0)),
          );
        });
      }

      await tabs[0].evaluate(
        () =>
          new Promise((held) =>
            navigator.locks.request(
              'start',
              () => new Promise((resolve) => held(void (window.start = resolve))),
            ),
          ),
      );
      const running = tabs.map((page, tab) => page.evaluate(work, { tab, cycles: CYCLES }));
      await tabs[0].evaluate(async (waiting) => {
        while ((await navigator.locks.query()).pending.length < waiting);
        window.start();
      }, TABS);
      const counts = await Promise.all(running);

      const total = TABS * CYCLES;
      assert.deepEqual(
        counts.flat().sort((a, b) => a - b),
        range(total).map((n) => n + 1),
      );
      // Nobody starves: each tab got through before any other had finished.
      const firstToFinish = Math.min(...counts.map((own) => own.at(-1)));
      for (const own of counts) assert.ok(own[0] < firstToFinish, `${own}`);

      const expected = await stateOf(await site.openStore(...KEYS));
      const [count, [shared, ...added], left, right] = expected;
      assert.deepEqual([count, left, right], [total, -total, total]);
      assert.deepEqual(shared, { id: 'shared', ...range(TABS).map(() => CYCLES) });
      assert.deepEqual(added.map(({ id }) => id).sort(), ids('new').sort());
      for (const tab of tabs) {
        if (!hasChannel) await tab.evaluate(() => store.flush());
        await tab.waitForFunction((n) => store.peek('right') === n, total, { polling: 20 });
        assert.deepEqual(await stateOf(tab), expected);
        assert.equal(await tab.evaluate(() => window.tornBatches), 0);
      }
    });
  }

  it('one that slept through compactions catches up, and its edit lands on the right item', async () => {
    const [sleeper, busy] = [await site.openStore('list'), await site.openStore('list')];
    await sleeper.evaluate(() =>
      store.write(
        'list',
        Array.from({ length: 100 }, (_, id) => ({ id })),
      ),
    );
    await dropMessages(busy);
    const snapshots = new Set();
    for (let round = 0; round < 4; round++) {
      await busy.evaluate(async () => {
        for (let i = 0; i < 10; i++)
          await store.update('list', (list) => void list.push(list.shift()));
      });
      snapshots.add((await rawRecords('default', busy))[0][0][1]);
    }
    assert.equal(snapshots.size, 4);

    assert.equal(await sleeper.evaluate(() => store.peek('list.3.id')), 3);
    await sleeper.evaluate(() => store.write('list.3.done', true));
    const list = await site.stored('list');
    assert.deepEqual([list[0], list[63]], [{ id: 40 }, { id: 3, done: true }]);
    assert.deepEqual(await sleeper.evaluate(() => store.peek('list')), list);
  });

  it("keep a tab's own keys apart, also in a tab that was opened from it, and across a reload", async () => {
    const declare = () => {
      store.persistKey('shared');
      store.persistKey('own', { scope: 'tab' });
      return Promise.all([store.read('shared'), store.read('own')]);
    };
    const first = await site.openStore();
    await first.evaluate(declare);
    await first.evaluate(() => Promise.all([store.write('shared', 1), store.write('own', 2)]));

    // A tab that is opened by script starts with a copy of its opener's sessionStorage.
    const [copy] = await Promise.all([
      first.waitForEvent('popup'),
      first.evaluate(() => void open('/')),
    ]);
    await copy.waitForLoadState();
    assert.deepEqual(await copy.evaluate(declare), [1, undefined]);
    await copy.evaluate(() => store.write('own', 3));

    await first.reload();
    assert.deepEqual(await first.evaluate(declare), [1, 2]);
    await copy.goto(`${site.url}/other.html`);
    assert.deepEqual(await copy.evaluate(declare), [1, 3]);
  });

  it('migrate once when two start together', async () => {
    const old = await site.openStore('a');
    await old.evaluate(() => store.write('a', []));
    const tabs = [await site.openStore(), await site.openStore()];
    const results = await Promise.all(
      tabs.map((tab) =>
        tab.evaluate(async () => {
          let runs = 0;
          const step = (version) => (steps) => (runs++, [...steps, version]);
          store.persistKey('a', { version: 3, migrate: { 2: step(2), 3: step(3) } });
          return { value: await store.read('a'), runs };
        }),
      ),
    );
    assert.deepEqual(
      results.map(({ value }) => value),
      [
        [2, 3],
        [2, 3],
      ],
    );
    assert.equal(results[0].runs + results[1].runs, 2);
    await old.waitForFunction(() => store.status('a').error?.code === 'version', null, {
      polling: 20,
    });
  });
});
