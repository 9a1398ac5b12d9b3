/* global store */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { becomes } from '../support/checks.js';

const ROUNDS = 60;

/** The tests of two tabs, one at each of `addresses`, that use the same keys. */
export function testTwoTabs(site, ...addresses) {
  async function openTab(address) {
    const tab = await site.open(address);
    await tab.evaluate(async () => {
      store.persistKey('count', 'log');
      await Promise.all([store.read('count'), store.read('log')]);
      store.sub('count', ({ data, origin }) => (window.heard = { data, origin }));
    });
    return tab;
  }
  const openTabs = () => Promise.all(addresses.map(openTab));

  it('count and append at the same time, and lose nothing', async () => {
    const tabs = await openTabs();
    const work = async ([name, rounds]) => {
      for (let round = 0; round < rounds; round++) {
        await Promise.all([
          store.update('count', (count = 0) => count + 1),
          store.add('log', { id: `${name}-${round}`, name, round }),
        ]);
      }
    };
    await Promise.all(tabs.map((tab, name) => tab.evaluate(work, [name, ROUNDS])));

    const look = () => [store.peek('count'), store.peek('log.length')];
    for (const tab of tabs) await becomes(() => tab.evaluate(look), [2 * ROUNDS, 2 * ROUNDS]);
    const [log, otherLog] = await Promise.all(
      tabs.map((tab) => tab.evaluate(() => store.peek('log'))),
    );
    assert.deepEqual(log, otherLog);
    for (const name of tabs.keys()) {
      assert.deepEqual(
        log.filter((item) => item.name === name).map(({ round }) => round),
        [...Array(ROUNDS).keys()],
      );
    }
  });

  it("hear each other's writes, and each other's clear()", async () => {
    const tabs = await openTabs();
    for (const [speaker, listener] of [tabs, tabs.toReversed()]) {
      const heard = () => listener.evaluate(() => window.heard);
      await speaker.evaluate(() => store.write('count', 7));
      await becomes(heard, { data: 7, origin: 'remote' });
      await speaker.evaluate(() => store.clear());
      await becomes(heard, { data: undefined, origin: 'remote' });
    }
  });
}
