import { expect } from '@open-wc/testing';
import { countWrites, dropMessages, patchMethod, withRawStore } from '../support/database.js';
import { rawRecords } from '../support/raw-records.js';
import { changesOf, freshName, openStore } from '../support/stores.js';
import { until } from '../support/until.js';

const KEYS = Array.from({ length: 100 }, (_, i) => `d-${i}`);

describe('a remote change among many loaded keys', () => {
  let name, writer, reader;

  beforeEach(async () => {
    name = freshName();
    [writer, reader] = [0, 1].map(() => openStore({ name, cacheSize: 200 }, 'd-*'));
    await Promise.all(KEYS.map((key) => writer.write(key, 0)));
    await Promise.all(KEYS.map((key) => reader.read(key)));
    await reader.flush();
  });

  const CHANGES = {
    'a write': [() => writer.write('d-0', 1), 1],
    'a batch': [() => writer.batch(() => (writer.write('d-0', 1), writer.write('d-1', 1))), 1],
    'a deletion': [() => writer.clear('d-0'), undefined],
  };
  for (const [what, [change, value]] of Object.entries(CHANGES)) {
    it(`takes a few requests: ${what}`, async () => {
      let requests = 0;
      for (const method of ['get', 'getAll', 'getAllKeys']) {
        patchMethod(IDBObjectStore.prototype, method, (original) => (requests++, original()));
      }
      await change();
      await until(() => reader.peek('d-0') === value);
      expect(requests).to.be.below(20);
    });
  }

  const batch = (value, ...numbers) =>
    writer.batch(() => numbers.forEach((n) => writer.write(`d-${n}`, value)));
  const upTo = (count) => Array.from({ length: count }, (_, i) => i);

  /** Each writes `d-0` and other keys, and gives the numbers of all keys that it wrote. */
  const BATCHES = {
    'one batch': async () => (await batch(1, 0, 1), [0, 1]),
    'a batch that a later write has compacted away': async () => {
      await batch(1, 0, 1);
      await batch(2, 0);
      return [0, 1];
    },
    'a chain of batches': async () => {
      await batch(1, 1, 2);
      await batch(2, 0, 1);
      return [0, 1, 2];
    },
    'more batches than a record can name': async () => {
      for (const n of upTo(20)) await batch(n + 1, 0, n);
      return upTo(20);
    },
    'a batch of many keys': async () => (await batch(1, ...upTo(40)), upTo(40)),
    'a batch that deletes': async () => (await batch(undefined, 0, 1), [0, 1]),
    'a batch of the first release, which names no keys': async () => {
      await batch(1, 0, 1);
      const records = await rawRecords(name);
      await withRawStore(name, 'readwrite', (store) => {
        for (const [key, record] of records) store.put({ ...record, linked: undefined }, key);
      });
      return [0, 1];
    },
  };
  for (const [what, write] of Object.entries(BATCHES)) {
    it(`is heard whole, though its message is lost: ${what}`, async () => {
      dropMessages();
      const written = await write();
      const changes = changesOf(reader);
      await reader.update('d-0', (value) => value);
      const keys = changes.map(({ patches }) => patches.map(({ path }) => path[0]).sort());
      expect(keys).to.eql([written.map((n) => `d-${n}`).sort()]);
    });
  }
});

describe('a list without ids', () => {
  const line = (at) => ({ at, text: `line ${at}` });
  const EDITS = {
    'push and shift': (log) => void (log.push(line(-1)), log.shift()),
    'unshift and pop': (log) => void (log.unshift(line(-1)), log.pop()),
    'five in and five out': (log) => [...log.slice(5), ...[1, 2, 3, 4, 5].map((n) => line(-n))],
    'two removals far apart': (log) => log.filter(({ at }) => at !== 10 && at !== 1900),
  };
  for (const [what, edit] of Object.entries(EDITS)) {
    it(`stores only what came and went: ${what}`, async () => {
      const name = freshName();
      const store = openStore(name, 'log');
      await store.write(
        'log',
        Array.from({ length: 2000 }, (_, at) => line(at)),
      );
      const writes = countWrites();
      const { data } = await store.update('log', edit);
      expect(JSON.stringify(writes.records).length).to.be.below(600);
      expect(await openStore(name, 'log').read('log')).to.eql(data);
    });
  }
});

describe('a commit that expects no other writer', () => {
  let name, mine, other;

  beforeEach(async () => {
    name = freshName();
    [mine, other] = [0, 1].map(() => openStore(name, 'doc'));
    await mine.write('doc', { text: 'x'.repeat(2000), count: 0 });
    await mine.write('doc.count', 1);
    await other.read('doc');
    await mine.flush();
    dropMessages();
  });

  it('sends its record before the check of the log has been answered', async () => {
    let check;
    const states = [];
    patchMethod(IDBObjectStore.prototype, 'getAllKeys', (original) => (check = original()));
    patchMethod(IDBObjectStore.prototype, 'add', (original) => {
      states.push(check.readyState);
      return original();
    });
    await mine.write('doc.count', 2);
    expect(states).to.eql(['pending']);
  });

  const OTHER_WRITES = {
    'added a record': [() => other.write('doc.count', 10), { text: 'x'.repeat(2000), count: 11 }],
    'compacted the log': [
      async () => {
        await other.write('doc.count', 10);
        await other.write('doc.text', 'y');
      },
      { text: 'y', count: 11 },
    ],
    'deleted the key': [() => other.clear('doc'), { count: 1 }],
  };
  for (const [what, [write, expected]] of Object.entries(OTHER_WRITES)) {
    it(`is taken back and made again where another tab has ${what}`, async () => {
      await write();
      const errors = [];
      mine.onError((error) => errors.push(error));
      const writes = countWrites();
      await mine.update('doc.count', (count = 0) => count + 1);
      expect(writes.transactions).to.equal(2);
      expect(await openStore(name, 'doc').read('doc')).to.eql(expected);
      expect([mine.peek('doc'), errors]).to.eql([expected, []]);
    });
  }
});
