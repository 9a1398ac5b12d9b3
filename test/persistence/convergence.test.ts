import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { dropMessages, failCommits } from '../support/database.js';
import { freshName, openStore } from '../support/stores.js';
import { nextTask } from '../support/until.js';

// Every operation is a batch that also adds its number to the key `order`. That key then spells out
// a serial order, and running the operations in it on plain data must give the stored state.

const OPERATIONS = {
  scale: {
    store: (store, n) => store.update('state.n', (value) => (value * 3 + n) % 1009),
    model: (state, n) => (state.n = (state.n * 3 + n) % 1009),
  },
  append: {
    store: (store, n) => store.add('rows', { id: 100 + n, n }),
    model: (state, n) => state.rows.push({ id: 100 + n, n }),
  },
  drop: {
    store: (store, n) => store.remove('rows', ({ id }) => id % 7 === n % 7),
    model: (state, n) => (state.rows = state.rows.filter(({ id }) => id % 7 !== n % 7)),
  },
  reverse: {
    store: (store) => store.update('rows', (rows) => rows.reverse()),
    model: (state) => state.rows.reverse(),
  },
  edit: {
    store: (store, n) => store.write(['rows', { id: n % 5 }, 'n'], n),
    // This throws if an edit of a missing item was stored.
    model: (state, n) => (state.rows.find(({ id }) => id === n % 5).n = n),
  },
};

const start = () => ({
  n: 1,
  // The padding keeps some commits as patches, between the snapshots.
  rows: [0, 1, 2, 3, 4].map((id) => ({ id, n: 0, padding: 'x'.repeat(400) })),
});
const KEYS = ['state', 'rows', 'order'];

const steps = fc.array(
  fc.record({
    tab: fc.nat(2),
    name: fc.constantFrom(...Object.keys(OPERATIONS)),
    then: fc.constantFrom('go on', 'go on', 'wait', 'pause'),
  }),
  { minLength: 10, maxLength: 30 },
);
const aborts = fc.array(
  fc.nat(5).map((n) => n === 0),
  { minLength: 60, maxLength: 60 },
);

async function run(plan, failures, hasChannel) {
  const name = freshName();
  const tabs = [0, 1, 2].map(() => openStore(name, ...KEYS));
  const { n, rows } = start();
  await tabs[0].batch(() => (tabs[0].write('state', { n }), tabs[0].write('rows', rows)));

  const restoreChannel = hasChannel ? () => {} : dropMessages();
  const pendingFailures = [...failures];
  const stopFailing = failCommits(null, () => pendingFailures.shift());
  const outcomes = [];
  for (const [i, { tab, name: operation, then }] of plan.entries()) {
    const store = tabs[tab];
    const done = store.batch(() => (OPERATIONS[operation].store(store, i), store.add('order', i)));
    outcomes.push(
      done.then(
        () => 'stored',
        ({ code }) => code,
      ),
    );
    if (then === 'wait') await outcomes[i];
    if (then === 'pause') await nextTask();
  }
  const results = await Promise.all(outcomes);
  stopFailing();
  // A flush may still report an edit whose item has gone meanwhile.
  await Promise.allSettled(tabs.map((store) => store.flush()));
  await Promise.all(tabs.map((store) => store.flush()));
  restoreChannel();

  tabs.push(openStore(name, ...KEYS));
  const states = await Promise.all(
    tabs.map((store) => Promise.all(KEYS.map((key) => store.read(key)))),
  );
  await Promise.all(tabs.map((store) => store.close()));
  return { results, states };
}

describe('several stores of one name', function () {
  this.timeout(120_000);

  it('converge, through aborts, on what some serial order gives', async () => {
    const property = fc.asyncProperty(steps, aborts, fc.boolean(), async (plan, ...faults) => {
      const { results, states } = await run(plan, ...faults);
      for (const state of states) expect(state).to.eql(states[0]);

      const [{ n }, rows, order = []] = states[0];
      const model = start();
      for (const i of order) OPERATIONS[plan[i].name].model(model, i);
      expect({ n, rows }).to.eql(model);

      for (const tab of [0, 1, 2]) {
        const own = order.filter((i) => plan[i].tab === tab);
        expect(own).to.eql([...new Set(own)].sort((x, y) => x - y));
      }
      results.forEach((result, i) => {
        if (result === 'path') expect(order).to.not.include(i);
        else if (result === 'stored' || plan[i].name !== 'edit') expect(order).to.include(i);
      });
    });
    await fc.assert(property, {
      seed: 4,
      numRuns: 30,
      endOnFailure: true,
      includeErrorInReport: true,
    });
  });
});
