import { expect } from '@open-wc/testing';
import { canStoreBlobs } from '../support/blobs.js';
import { countWrites, holdDatabase } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { rawRecords } from '../support/raw-records.js';
import { freshName, heard, openStore } from '../support/stores.js';
import { nextTask, until } from '../support/until.js';

let name;
beforeEach(() => (name = freshName()));

const stored = (key, ...options) => openStore(name, key, ...options).read([key]);
const records = (count) => Array.from({ length: count }, (_, id) => ({ id, title: `Item ${id}` }));

describe('a persisted key', () => {
  it('is on disk when its write resolves, and other keys are not', async () => {
    const store = openStore(name, 'a');
    await Promise.all([store.write('a', 1), store.write('b', 2)]);
    expect((await rawRecords(name)).map(([[key], { value }]) => [key, value])).to.eql([['a', 1]]);
    expect([store.status('a').durable, store.status('b').durable]).to.eql([true, false]);
  });

  it('keeps every type of value, in snapshots and in patches', async () => {
    const value = () => ({
      date: new Date(5),
      map: new Map([[1, { a: new Set([2]) }]]),
      bytes: new Float32Array([1.5]),
      big: 10n,
      odd: [NaN, -0, null, '', false],
    });
    const store = openStore(name, 'v');
    await store.write('v', { first: value(), padding: 'x'.repeat(5000), list: [] });
    await store.add('v.list', value());
    expect(await rawRecords(name)).to.have.length(2);
    const { first, list } = await stored('v');
    expect([first, list[0]]).to.eql([value(), value()]);
  });

  it('keeps a file, or says that the browser will not and goes on', async () => {
    const store = openStore(name, 'v');
    const saved = store.write('v', { file: new File(['text'], 'a.txt') });
    if (canStoreBlobs) {
      await saved;
      const { file } = await stored('v');
      expect([file.name, await file.text()]).to.eql(['a.txt', 'text']);
    } else {
      await rejection(saved, 'storage');
    }
    await store.write('v.file', 'none');
    expect(await stored('v')).to.eql({ file: 'none' });
  });

  it('leaves no record behind once it is undefined', async () => {
    const store = openStore(name, 'a');
    await store.write('a', { x: 1 });
    await store.write('a', undefined);
    expect(await rawRecords(name)).to.eql([]);
  });

  it('must be a whole key, with options that make sense', () => {
    const store = openStore(name);
    expect(() => store.persistKey('user.name'))
      .to.throw(/exclude/)
      .with.property('code', 'path');
    expect(() => store.persistKey('a', { version: 0 })).to.throw(/"version" of "a" must be/);
    expect(() => store.persistKey('a', { expires: 1 })).to.throw(/"expires" of "a" is unknown/);
    expect(() => store.persistKey('a', { exclude: ['items.0.pin'] })).to.throw(/with \*/);
  });

  it('may be one of a family', async () => {
    const store = openStore(name, 'doc-*');
    await Promise.all(['doc-1', 'doc-', 'docs', 'my-doc-1'].map((key) => store.write(key, 1)));
    const fresh = openStore(name, 'doc-*');
    expect(await fresh.keys()).to.have.members(['doc-1', 'doc-']);
    expect(fresh.stats().resident).to.eql([]);
  });

  it('of a private store stays in memory', async () => {
    const store = openStore(undefined, 'a');
    store.write('a', 1);
    expect([store.peek('a'), store.status('a').durable]).to.eql([1, false]);
  });
});

describe('the cost of saving', () => {
  it('is the size of the edit', async () => {
    const store = openStore(name, 'rows');
    await store.write('rows', records(20_000));
    const counts = countWrites();
    await store.write('rows[id=777].title', 'Edited');
    await store.remove('rows', ({ id }) => id === 5);
    await store.update('rows', (rows) => void rows.push(rows.shift()));
    expect(counts.records).to.have.length(3);
    for (const record of counts.records) expect(JSON.stringify(record).length).to.be.below(200);
    expect(await stored('rows')).to.eql(store.peek('rows'));
  });

  it('is nothing for an equal value', async () => {
    const store = openStore(name, 'a');
    await store.write('a', { x: [1] });
    const counts = countWrites();
    await store.write('a', { x: [1] });
    await store.init('a', { x: [] });
    expect(counts.transactions).to.equal(0);
  });

  it('is one transaction for a batch over several keys, and for writes made in one go', async () => {
    const store = openStore(name, 'a', 'b');
    await Promise.all([store.read('a'), store.read('b')]);
    const counts = countWrites();
    await store.batch(() =>
      records(500).forEach((row) => (store.add('a', row), store.add('b', row))),
    );
    await Promise.all(records(1000).map(({ id }) => store.write('a.0.title', id)));
    expect(counts.transactions).to.equal(2);
  });

  it('does not stay high after a large value has shrunk', async () => {
    const store = openStore(name, 'a');
    await store.write('a', { large: 'x'.repeat(100_000), small: 1 });
    await store.clear('a.large');
    expect(JSON.stringify(await rawRecords(name)).length).to.be.below(200);
  });
});

describe('while a key loads', () => {
  let store, release;
  beforeEach(async () => {
    await openStore(name, 'prefs').write('prefs', { theme: 'dark', size: 1, list: [] });
    release = await holdDatabase(name);
    store = openStore(name, 'prefs');
  });

  it('operations wait, and then apply to the stored value in call order', async () => {
    const before = store.read('prefs.size');
    store.write('prefs.size', 2);
    store.init('prefs', { theme: 'light', font: 'serif', list: [1] });
    const after = store.read('prefs');
    expect(store.peek('prefs')).to.equal(undefined);
    expect(store.status('prefs')).to.include({ loading: true, saved: false });
    release();
    const expected = { theme: 'dark', size: 2, font: 'serif', list: [] };
    expect([await before, await after]).to.eql([1, expected]);
    await store.flush();
    expect(await stored('prefs')).to.eql(expected);
  });

  it('subscribers hear the load first and the write last, and immediate hears it once', async () => {
    const plain = heard(store, 'prefs.size');
    const immediate = heard(store, 'prefs.size', { immediate: true });
    const done = store.write('prefs.size', 2);
    release();
    await done;
    for (const notices of [plain, immediate]) {
      expect(notices.map(({ data, origin }) => [data, origin])).to.eql([
        [1, 'storage'],
        [2, 'local'],
      ]);
    }
  });

  it('what waited has run by the time that the load is heard', async () => {
    store.init('prefs.font', 'serif');
    const seen = new Promise((resolve) => {
      store.sub('prefs.theme', () => {
        store.write('prefs.size', 2);
        resolve(store.peek('prefs'));
      });
    });
    release();
    expect(await seen).to.include({ font: 'serif', size: 2 });
  });

  it('a batch holds back its other keys, and later writes to them', async () => {
    store.batch(() => (store.write('prefs.size', 2), store.write('note', 'batch')));
    const last = store.update('note', (note) => `${note}, then this`);
    store.write('unrelated', 1);
    expect(store.stats().resident).to.eql(['unrelated']);
    release();
    expect((await last).data).to.equal('batch, then this');
  });

  it('flush waits for the writes that are waiting', async () => {
    store.write('prefs.size', 2);
    const flushed = store.flush();
    release();
    await flushed;
    expect(store.status('prefs').saved).to.be.true;
    expect((await stored('prefs')).size).to.equal(2);
  });

  it('onStatus tells each step', async () => {
    const steps = [];
    store.onStatus('prefs.size', ({ loading, saved }) => steps.push([loading, saved]));
    release();
    await store.read('prefs');
    await store.write('prefs.size', 2);
    expect(steps).to.eql([
      [false, true],
      [false, false],
      [false, true],
    ]);
  });
});

describe('declaring a key that is in memory', () => {
  it('stores it where nothing is stored', async () => {
    const store = openStore(name);
    store.write('a', 1);
    store.persistKey('a');
    await store.flush();
    expect(await stored('a')).to.equal(1);
  });

  it('lets the stored value win, filled up with the defaults', async () => {
    await openStore(name, 'p').write('p', { ui: { a: 5 }, list: [], off: false });
    const store = openStore({ name, initial: { p: { ui: { a: 1, b: 2 }, list: [1], off: true } } });
    store.write('p.extra', 1);
    store.persistKey('p');
    expect(await store.read('p')).to.eql({ ui: { a: 5, b: 2 }, list: [], off: false });
  });

  it('loads it for those who have subscribed', async () => {
    await openStore(name, 'a').write('a', 1);
    const store = openStore(name);
    const notices = heard(store, 'a');
    store.persistKey('a');
    await until(() => notices.length);
    expect(notices[0]).to.include({ data: 1, origin: 'storage' });
  });
});

describe('clear() of everything', () => {
  it('reaches memory, disk, keys never declared here, and other tabs', async () => {
    const other = openStore(name, 'a', 'b', 'c');
    await other.batch(() => ['a', 'b', 'c'].forEach((key) => other.write(key, { old: 1 })));
    const store = openStore(name, 'a', 'b');
    await Promise.all([store.read('a'), store.write('memory', 1)]);
    const cleared = store.clear();
    expect(store.stats().resident).to.eql([]);
    await Promise.all([cleared, store.write('b.new', 2)]);
    expect((await rawRecords(name)).map(([, { value }]) => value)).to.eql([{ new: 2 }]);
    await until(() => String(other.stats().resident) === 'b' && !other.peek('b.old'));
  });
});

describe('flush', () => {
  it('waits for clear() where no key is loaded', async () => {
    await openStore(name, 'a').write('a', 1);
    const store = openStore(name);
    let isCleared = false;
    store.clear().then(() => (isCleared = true));
    await store.flush();
    await nextTask();
    expect(isCleared).to.be.true;
  });
});

describe('close', () => {
  it('saves what is pending, then lets go of the database', async () => {
    const store = openStore(name, 'a');
    store.write('a', 1);
    await store.close();
    await rejection(store.read('a'), 'storage');
    expect(await stored('a')).to.equal(1);
  });
});
