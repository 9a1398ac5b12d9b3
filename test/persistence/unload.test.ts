import { expect } from '@open-wc/testing';
import { promisifyRequest } from 'idb-keyval';
import { dropMessages, failCommits, patchMethod } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { rawRecords } from '../support/raw-records.js';
import { freshName, openStore } from '../support/stores.js';
import { until } from '../support/until.js';

// Real navigations are in e2e/leaving.test.js. They cannot choose whether the unload record or
// its spare arrives, so here the events are dispatched by hand.

const fire = (type) => dispatchEvent(new PageTransitionEvent(type, { persisted: true }));

let name, store;
const spares = () => Object.keys(localStorage).filter((key) => key.includes(name));
const stored = () => openStore(name, 'log').read('log');

beforeEach(async () => {
  name = freshName();
  store = openStore(name, 'log');
  await store.write('log', [0]);
});

/** Leaves with two writes, as a page that is gone before it can delete its spares. */
async function leave({ transactionsArrive, item = new Date(1) }) {
  const restorers = [patchMethod(Storage.prototype, 'removeItem', () => {})];
  if (!transactionsArrive) restorers.push(failCommits(null));
  const first = store.add('log', item);
  fire('pagehide');
  await Promise.allSettled([first, store.add('log', 2), store.close()]);
  for (const restore of restorers) restore();
  expect(spares()).to.have.length.above(1);
}

describe('writes at pagehide', () => {
  it('resolve, leave no spare, and are folded into the log when the page returns', async () => {
    const first = store.add('log', 1);
    fire('pagehide');
    await Promise.all([first, store.add('log', new Map())]);
    expect(spares()).to.eql([]);
    fire('pageshow');
    await store.add('log', 3);
    expect([store.peek('log'), await stored()]).to.eql([0, 1].map(() => [0, 1, new Map(), 3]));
    expect((await rawRecords(name)).map(([[, seq]]) => seq)).to.not.include('parting');
  });

  it('are saved once on the return of a page whose unload record failed', async () => {
    const mend = failCommits(null);
    const saved = store.add('log', 1);
    fire('pagehide');
    mend();
    await rejection(saved, 'storage');
    await rejection(store.flush(), 'storage');
    fire('pageshow');
    await store.flush();
    expect([await stored(), spares()]).to.eql([[0, 1], []]);
  });

  it('are not doubled by a tab that had seen the spare of a failed unload record', async () => {
    const mend = failCommits(null);
    const saved = store.add('log', 1);
    fire('pagehide');
    mend();
    await Promise.allSettled([stored(), saved]);
    fire('pageshow');
    await store.flush();
    expect(await stored()).to.eql([0, 1]);
  });

  it("count on from another tab's numbers, and let its values win over defaults", async () => {
    store.persistKey('n', 'fresh');
    await Promise.all([store.write('n', { up: 1, twice: 1, fixed: 1 }), store.read('fresh')]);
    dropMessages();
    const other = openStore(name, 'n', 'fresh');
    await other.merge('n', { up: 100, twice: 100, fixed: 100, unset: 100 });
    await other.write('fresh', ['theirs']);

    store.update('n', (n) => void ((n.up += 3), (n.twice *= 2), (n.fixed = 2)));
    store.update('n.up', (n) => n - 3);
    store.update('n.unset', (n = 0) => n + 1);
    store.init('fresh', ['default']);
    fire('pagehide');
    await store.flush();
    fire('pageshow');
    await other.flush();
    expect(other.peek('n')).to.eql({ up: 100, twice: 2, fixed: 2, unset: 101 });
    expect(other.peek('fresh')).to.eql(['theirs']);
  });

  it('bring the whole value into a database that was wiped just before', async () => {
    await promisifyRequest(indexedDB.deleteDatabase(`statekeep:${name}`));
    fire('pagehide');
    await store.add('log', 1);
    expect(await stored()).to.eql([0, 1]);
  });

  it('give up a failed write that a later one has passed', async () => {
    failCommits('QuotaExceededError', ({ patches }) => patches?.[0].value === 'large');
    const first = store.write('log.0', 'large');
    fire('pagehide');
    await Promise.all([rejection(first, 'quota'), store.write('log.0', 'small')]);
    fire('pageshow');
    await store.flush();
    expect([store.peek('log'), await stored()]).to.eql([['small'], ['small']]);
  });

  it('make their parents again where another tab has deleted them', async () => {
    await store.write('log', { list: [0], deep: { n: 0 }, old: 0 });
    dropMessages();
    await openStore(name, 'log').clear('log');
    fire('pagehide');
    await Promise.all([
      store.clear('log.old'),
      store.add('log.list', 1),
      store.write('log.deep.n', 1),
    ]);
    expect(await stored()).to.eql({ list: [1], deep: { n: 1 } });
  });

  it('reach other tabs, though the page keeps no channel open', async () => {
    const closed = new Set();
    const used = new Set();
    patchMethod(BroadcastChannel.prototype, 'close', function (original) {
      closed.add(this);
      original();
    });
    patchMethod(BroadcastChannel.prototype, 'postMessage', function (original) {
      used.add(this);
      original();
    });
    await store.add('log', 1);
    fire('pagehide');
    expect([...closed]).to.eql([...used]);
    const other = openStore(name, 'log');
    await other.read('log');
    await store.add('log', new Map());
    expect(closed.size).to.be.above(1);
    await until(() => other.peek('log.length') === 3);
  });

  it('that clear a key take it out of keys()', async () => {
    fire('pagehide');
    await store.clear('log');
    expect(await openStore(name).keys()).to.eql([]);
  });

  for (const transactionsArrive of [true, false]) {
    it(`are there once where their transactions ${transactionsArrive ? 'arrived' : 'were dropped'}`, async () => {
      await leave({ transactionsArrive });
      const values = await Promise.all([stored(), stored()]);
      expect(values).to.eql([0, 1].map(() => [0, new Date(1), 2]));
      expect(spares()).to.eql([]);
    });
  }

  it('do not come back into a database that has been wiped', async () => {
    await store.clear('log');
    await leave({ transactionsArrive: false });
    await promisifyRequest(indexedDB.deleteDatabase(`statekeep:${name}`));
    expect([await stored(), spares()]).to.eql([undefined, []]);
  });
});

describe('a spare holds', () => {
  const items = {
    'a RegExp': /a+/gi,
    'fields that are named like tags': { $set: { a: 1 }, $date: 'soon', $type: 'Date' },
    bytes: [new Uint16Array([1, 2]), new Uint8Array([7]).buffer],
    'a list with a gap': [1, undefined],
    'an invalid Date in a Map': new Map([[1n, new Date(NaN)]]),
  };
  for (const [name, item] of Object.entries(items)) {
    it(name, async () => {
      await leave({ transactionsArrive: false, item });
      expect(await stored()).to.eql([0, item, 2]);
    });
  }
});
