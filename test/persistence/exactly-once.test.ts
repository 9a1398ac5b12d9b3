import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { failCommits, patchMethod } from '../support/database.js';
import { freshName, openStore } from '../support/stores.js';

const KEYS = ['a', 'b', 'c'];

/** A store with room for one key, whose page events can be fired for it alone. */
function openTab(name) {
  const page = new EventTarget();
  const restore = patchMethod(window, 'addEventListener', (_, type, listener) =>
    page.addEventListener(type, listener),
  );
  const store = openStore({ name, cacheSize: 1 }, ...KEYS);
  store.status('a');
  restore();
  return { store, page, isAway: false };
}

function toggle(tab) {
  tab.page.dispatchEvent(new Event(tab.isAway ? 'pageshow' : 'pagehide'));
  tab.isAway = !tab.isAway;
}

const steps = fc.array(
  fc.record({
    tab: fc.nat(2),
    keys: fc.subarray(KEYS, { minLength: 1, maxLength: 2 }),
    toggles: fc.nat(3).map((n) => n === 0),
    pause: fc.option(fc.nat(3), { freq: 2 }),
  }),
  { minLength: 20, maxLength: 40 },
);
const aborts = fc.array(fc.nat(7), { minLength: 60, maxLength: 60 });

describe('tabs that leave and return at any moment', function () {
  this.timeout(120_000);

  it('store each write exactly once, through aborts and evictions', async () => {
    const property = fc.asyncProperty(steps, aborts, async (plan, dice) => {
      const name = freshName();
      const tabs = [0, 1, 2].map(() => openTab(name));
      const rolls = [...dice];
      const stopFailing = failCommits(null, () => rolls.shift() === 0);
      const writes = [];
      for (const [i, { tab, keys, toggles, pause }] of plan.entries()) {
        const { store } = tabs[tab];
        const done = store.batch(() => keys.forEach((key) => store.add(key, i)));
        writes.push(
          done.then(
            () => 'stored',
            ({ code }) => code,
          ),
        );
        if (toggles) toggle(tabs[tab]);
        if (pause !== null) await new Promise((resolve) => setTimeout(resolve, pause));
      }
      stopFailing();
      tabs.filter(({ isAway }) => isAway).forEach(toggle);
      const outcomes = await Promise.all(writes);
      expect(['stored', 'storage']).to.include.members(outcomes);
      for (const { store } of [...tabs, ...tabs]) await store.flush();

      const everything = new Set(
        (await Promise.all(KEYS.map((key) => tabs[0].store.read(key)))).flat(),
      );
      for (const key of KEYS) {
        const lists = await Promise.all(tabs.map(({ store }) => store.read(key)));
        for (const list of lists) expect(list).to.eql(lists[0]);
        // A write that was rejected may have been stored by a later try, but then in all its keys.
        const isStored = (i) => outcomes[i] === 'stored' || everything.has(i);
        const wanted = [...plan.keys()].filter((i) => plan[i].keys.includes(key) && isStored(i));
        expect((lists[0] ?? []).toSorted((x, y) => x - y)).to.eql(wanted);
      }
      await Promise.all(tabs.map(({ store }) => store.close()));
    });
    await fc.assert(property, {
      seed: 5,
      numRuns: 20,
      endOnFailure: true,
      includeErrorInReport: true,
    });
  });
});
