import { expect } from '@open-wc/testing';
import { promisifyRequest } from 'idb-keyval';
import { countWrites, failCommits, patchMethod, putRawRecords } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { rawRecords } from '../support/raw-records.js';
import { freshName, heard, openStore } from '../support/stores.js';
import { until } from '../support/until.js';

let name;
beforeEach(() => (name = freshName()));

const stored = (key) => openStore(name, key).read(key);
const fail = (errorName) => () => {
  throw new DOMException('injected', errorName);
};
const LARGE = 'x'.repeat(10_000);

describe('a full disk', () => {
  let store, makeRoom;
  beforeEach(async () => {
    store = openStore(name, 'big', 'small');
    await Promise.all([store.write('big', { text: '' }), store.write('small', 0)]);
    makeRoom = failCommits('QuotaExceededError', (record) => record.weight > 5000);
  });

  it('rejects the write, keeps its value in memory, and saves it at the next flush', async () => {
    const error = await rejection(store.write('big.text', LARGE), 'quota');
    expect(error.path).to.equal('big');
    expect(store.status('big')).to.include({ saved: false, error });
    expect(await store.read('big.text')).to.equal(LARGE);
    await rejection(store.flush(), 'quota');
    makeRoom();
    await store.flush();
    expect(store.status('big')).to.include({ saved: true, error: undefined });
    expect(await stored('big')).to.eql({ text: LARGE });
  });

  it('lets other keys save, in the same tick and later', async () => {
    const [big, small] = [store.write('big.text', LARGE), store.write('small', 1)];
    await Promise.all([rejection(big, 'quota'), small]);
    await store.write('small', 2);
    expect([await stored('big'), await stored('small')]).to.eql([{ text: '' }, 2]);
  });

  it('saves a small value that replaces the one that did not fit', async () => {
    await rejection(store.write('big.text', LARGE), 'quota');
    await store.write('big.text', 'short');
    expect(await stored('big')).to.eql({ text: 'short' });
  });

  it('judges a write that is made during the failing commit on its own', async () => {
    let later;
    patchMethod(IDBObjectStore.prototype, 'add', (original) => {
      queueMicrotask(() => (later ??= store.write('big.text', 'short')));
      return original();
    });
    await rejection(store.write('big.text', LARGE), 'quota');
    await later;
    expect(await stored('big')).to.eql({ text: 'short' });
  });

  it('is not tried again and again when a key of a failed batch is declared anew', async () => {
    await rejection(
      store.batch(() => (store.write('small', 1), store.write('big.text', LARGE))),
      'quota',
    );
    store.persistKey('small', { ttl: 1e7 });
    await store.read('small');
    let transactions = 0;
    patchMethod(IDBDatabase.prototype, 'transaction', (original) => (transactions++, original()));
    for (let i = 0; i < 5; i++) await store.keys();
    expect(transactions).to.equal(5);
  });

  it('stores no half of a batch', async () => {
    const batch = store.batch(() => (store.write('small', 1), store.write('big.text', LARGE)));
    await rejection(batch, 'quota');
    expect(await stored('small')).to.equal(0);
  });
});

describe('a disk that is too full to open the database', () => {
  it('is a quota error, and no reason to give IndexedDB up', async () => {
    const makeRoom = patchMethod(IDBFactory.prototype, 'open', fail('QuotaExceededError'));
    const store = openStore(name, 'a');
    await rejection(store.write('a', 1), 'quota');
    makeRoom();
    await store.write('a', 2);
    expect(await stored('a')).to.equal(2);
  });
});

describe('a lost connection', () => {
  it('is opened again', async () => {
    const store = openStore(name, 'a');
    let dead;
    patchMethod(IDBDatabase.prototype, 'transaction', function (original) {
      dead ??= store.peek('a') === 2 ? this : undefined;
      return this === dead ? fail('UnknownError')() : original();
    });
    await store.write('a', 1);
    await store.write('a', 2);
    expect(dead).to.be.instanceOf(IDBDatabase);
    expect(await stored('a')).to.equal(2);
  });

  it('is given up after a few tries, and the write is saved later', async () => {
    const store = openStore(name, 'a');
    await store.write('a', 1);
    let opens = 0;
    const mend = [
      patchMethod(IDBDatabase.prototype, 'transaction', fail('UnknownError')),
      patchMethod(IDBFactory.prototype, 'open', () => (opens++, fail('UnknownError')())),
    ];
    await rejection(store.write('a', 2), 'storage');
    expect(opens).to.equal(3);
    for (const restore of mend) restore();
    await store.flush();
    expect(await stored('a')).to.equal(2);
  });
});

describe('a read that fails', () => {
  it('never lets defaults or writes replace the data, and is tried again by the next operation', async () => {
    await openStore(name, 'n').write('n', 7);
    const mend = patchMethod(IDBDatabase.prototype, 'transaction', fail('UnknownError'));
    const store = openStore({ name, initial: { n: 0 } }, 'n');
    await Promise.all([
      rejection(store.read('n'), 'storage'),
      rejection(store.write('n', 1), 'storage'),
    ]);
    expect(store.status('n')).to.include({ loading: false });
    expect(store.status('n').error.code).to.equal('storage');
    mend();
    expect(await store.read('n')).to.equal(7);
  });
});

describe('without IndexedDB', () => {
  const refusals = {
    'an open that throws': () => patchMethod(IDBFactory.prototype, 'open', fail('SecurityError')),
    'an open that fails later': () =>
      patchMethod(IDBFactory.prototype, 'open', (original) => {
        const request = original();
        request.addEventListener('upgradeneeded', (event) => {
          event.stopImmediatePropagation();
          request.transaction.abort();
        });
        return request;
      }),
  };
  for (const [what, refuse] of Object.entries(refusals)) {
    it(`after ${what}, the store runs in memory and warns once`, async () => {
      const warnings = [];
      patchMethod(console, 'warn', (_, text) => warnings.push(text));
      refuse();
      const store = openStore({ name, cacheSize: 1, initial: { a: 0 } }, 'a', 'b', 'c');
      const notices = heard(store, 'a');
      await Promise.all([store.update('a', (n) => n + 1), store.write('b', 2)]);
      await store.write('c', 3);
      await store.flush();
      expect(await Promise.all(['a', 'b', 'c'].map((key) => store.read(key)))).to.eql([1, 2, 3]);
      expect(await store.keys()).to.eql(['a', 'b', 'c']);
      expect(store.status('a')).to.include({ durable: false, loading: false, error: undefined });
      expect([notices.length, warnings.length, store.errors.length]).to.eql([1, 1, 0]);
    });
  }
});

describe('another connection', () => {
  it('may delete the database, and later writes store whole values', async () => {
    const store = openStore(name, 'a', 'b');
    await store.batch(() => (store.write('a', { text: LARGE }), store.write('b', { text: LARGE })));
    await promisifyRequest(indexedDB.deleteDatabase(`statekeep:${name}`));
    await store.write('a.n', 1);
    await store.write('b.n', 2);
    expect([await stored('a'), await stored('b')]).to.eql([1, 2].map((n) => ({ text: LARGE, n })));
  });

  it('may delete the database and then clear everything, for good', async () => {
    const [a, b] = [openStore(name, 'k'), openStore(name, 'k')];
    await a.write('k', 1);
    await b.read('k');
    await promisifyRequest(indexedDB.deleteDatabase(`statekeep:${name}`));
    await b.clear();
    await a.flush();
    expect([a.peek('k'), await stored('k')]).to.eql([undefined, undefined]);
  });

  it('may have made an empty database by looking for it', async () => {
    (await promisifyRequest(indexedDB.open(`statekeep:${name}`))).close();
    await openStore(name, 'a').write('a', 1);
    expect(await stored('a')).to.equal(1);
  });

  it('may upgrade the database', async () => {
    const store = openStore(name, 'a');
    await store.write('a', 1);
    (await promisifyRequest(indexedDB.open(`statekeep:${name}`, 2))).close();
    await store.update('a', (n) => n + 1);
    expect(await stored('a')).to.equal(2);
  });
});

describe('a record that cannot be read', () => {
  const stamp = { format: 1, version: 1, time: 1, weight: 1 };
  const snapshot = [['a', 1], { ...stamp, value: { list: [] } }];
  const patch = (seq, body) => [['a', seq], { ...stamp, patches: [body] }];
  const logs = {
    garbage: ['storage', [[['a', 1], 'garbage']]],
    'patches on nothing': ['storage', [patch(2, { op: 'set', path: ['x'], value: 1 })]],
    'a gap': ['storage', [snapshot, patch(3, { op: 'set', path: ['x'], value: 1 })]],
    'a patch of an unknown kind': ['storage', [snapshot, patch(2, { op: 'zap', path: [] })]],
    'a patch through a missing value': [
      'storage',
      [snapshot, patch(2, { op: 'set', path: ['__proto__', 'x'], value: 1 })],
    ],
    'a patch past the end of a list': [
      'storage',
      [snapshot, patch(2, { op: 'list', path: ['list'], edits: [{ to: 5, item: 1 }] })],
    ],
    'a list patch on an object': [
      'storage',
      [snapshot, patch(2, { op: 'list', path: [], edits: [{ from: 0 }] })],
    ],
    'a newer format': ['version', [snapshot, [['a', 2], { format: 2 }]]],
  };
  for (const [what, [code, records]] of Object.entries(logs)) {
    it(`(${what}) is a ${code} error, and stays until its key is cleared`, async () => {
      await putRawRecords(name, records);
      const store = openStore({ name, initial: { a: { fresh: true } } }, 'a', 'b');
      const error = await rejection(store.read('a'), code);
      expect(error.path).to.equal('a');
      await rejection(store.write('a', 1), code);
      await rejection(
        store.batch(() => (store.clear('a'), store.write('c[id=1]', 1))),
        'path',
      );
      await rejection(store.init('a', {}), code);
      expect(await rawRecords(name)).to.eql(records);
      expect((await store.write('b', 1)).data).to.equal(1);

      store.clear('a');
      await store.write('a.x', 1);
      expect(await stored('a')).to.eql({ x: 1 });
    });
  }

  it('goes to onError where no operation is pending, and heals when another tab clears it', async () => {
    await putRawRecords(name, logs.garbage[1]);
    const store = openStore(name, 'a');
    const counts = countWrites();
    store.sub('a', () => {});
    await until(() => store.errors.length);
    expect([store.errors[0].code, counts.transactions]).to.eql(['storage', 0]);
    store.sub('a.more', () => {});
    expect(store.status('a').loading).to.be.false;
    await openStore(name, 'a').clear('a');
    await until(() => !store.status('a').error && !store.status('a').loading);
  });
});
