import { expect } from '@open-wc/testing';
import { failCommits } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { freshName, heard, openStore } from '../support/stores.js';
import { until } from '../support/until.js';

let store;
beforeEach(() => (store = openStore({ name: freshName(), cacheSize: 2 }, 'doc-*')));

async function touchMany() {
  for (let i = 0; i < 50; i++) await store.write(`doc-${i}`, i);
}

describe('the cache', () => {
  it('evicts the least recently used key, and counts', async () => {
    await store.write('doc-a', 1);
    await store.write('doc-b', 2);
    await store.read('doc-a');
    await store.write('doc-c', 3);
    expect(store.stats()).to.eql({
      resident: ['doc-a', 'doc-c'],
      subscriptions: 0,
      hits: 1,
      misses: 3,
      evictions: 1,
    });
    expect([store.peek('doc-b'), store.status('doc-b').loading]).to.eql([undefined, false]);
    expect(await store.keys()).to.have.members(['doc-a', 'doc-b', 'doc-c']);
  });

  it('is within its size by the time that a read resolves', async () => {
    await touchMany();
    await store.read('doc-0');
    expect(store.stats().resident).to.eql(['doc-49', 'doc-0']);
  });

  it('evicts and reloads without a notice', async () => {
    await touchMany();
    const changes = [];
    store.onChange((change) => changes.push(change));
    const lists = [heard(store, '*'), heard(store, 'doc-0')];
    for (let i = 0; i < 50; i++) expect(await store.read(`doc-${i}`)).to.equal(i);
    expect([changes, ...lists]).to.eql([[], [], []]);
  });

  it('keeps keys that are memory-only, subscribed to, unsaved or hold excluded data', async () => {
    store.persistKey('doc-secret', { exclude: ['pin'] });
    failCommits('QuotaExceededError', ({ value }) => value === 'unsaved');
    store.write('memory', 1);
    const end = store.sub('doc-watched.x', () => {});
    await Promise.all([
      store.write('doc-watched', { x: 1 }),
      store.write('doc-secret', { pin: 1 }),
    ]);
    await rejection(store.write('doc-unsaved', 'unsaved'), 'quota');
    await touchMany();
    const kept = ['memory', 'doc-secret', 'doc-unsaved'];
    expect(store.stats().resident).to.have.members([...kept, 'doc-watched']);
    end();
    await until(() => store.stats().resident.length === kept.length);
    expect(await store.read('doc-unsaved')).to.equal('unsaved');
  });

  it('holds a batch over more keys than it has room for', async () => {
    await touchMany();
    await store.batch(() =>
      [0, 1, 2, 3, 4].forEach((i) => store.update(`doc-${i}`, (n) => n + 100)),
    );
    expect(store.stats().resident).to.have.length(2);
    expect([await store.read('doc-0'), await store.read('doc-4')]).to.eql([100, 104]);
  });

  it('does not bring back a default that was deleted before an eviction', async () => {
    await store.init('doc-x', { a: 1, b: 2 });
    await store.clear('doc-x.b');
    await touchMany();
    expect(await store.read('doc-x')).to.eql({ a: 1 });
  });

  it('shrinks when it is configured to', async () => {
    await touchMany();
    store.configure({ cacheSize: 1 });
    expect(store.stats().resident).to.eql(['doc-49']);
    expect(() => store.configure({ cacheSize: -1 })).to.throw(/cacheSize/);
  });
});
