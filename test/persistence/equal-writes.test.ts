import { expect } from '@open-wc/testing';
import { promisifyRequest } from 'idb-keyval';
import { countWrites, dropMessages, patchMethod } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { freshName, heard, openStore } from '../support/stores.js';

let name, behind, other;
const stored = (...options) => openStore(name, 'k', ...options).read('k');

beforeEach(() => {
  name = freshName();
  dropMessages();
  [behind, other] = [0, 1].map(() => openStore(name, 'k'));
});

/** Lets the test move the clock forward by milliseconds. */
function clockAhead() {
  const clock = { ahead: 0 };
  patchMethod(Date, 'now', (original) => original() + clock.ahead);
  return clock;
}

describe('a write that changes nothing in a tab that is behind', () => {
  const CASES = {
    write: ['idle', 'done', (store) => store.write('k', 'idle'), 'idle'],
    update: [1, 5, (store) => store.update('k', (n) => Math.min(n, 2)), 2],
    remove: [[1], [1, 2], (store) => store.remove('k', (n) => n === 2), [1]],
    merge: [{ a: 1 }, { a: 2, b: 2 }, (store) => store.merge('k', { a: 1 }), { a: 1, b: 2 }],
    'clear of a field': [{}, { a: 1 }, (store) => store.clear('k.a'), {}],
    init: [{ a: 1 }, {}, (store) => store.init('k', { a: 0 }), { a: 0 }],
    batch: [1, 2, (store) => store.batch(() => store.write('k', 1)), 1],
  };
  for (const [call, [own, theirs, act, expected]] of Object.entries(CASES)) {
    it(`is applied to what disk holds: ${call}`, async () => {
      await behind.write('k', own);
      await other.write('k', theirs);
      await act(behind);
      expect([behind.peek('k'), await stored()]).to.eql([expected, expected]);
    });
  }

  it('puts the value back after a wipe', async () => {
    await behind.write('k', 'idle');
    await promisifyRequest(indexedDB.deleteDatabase(`statekeep:${name}`));
    await behind.write('k', 'idle');
    expect(await stored()).to.equal('idle');
  });

  it('rejects where disk cannot be read, and is stored by the next flush', async () => {
    await behind.write('k', 'idle');
    await other.write('k', 'done');
    const mend = patchMethod(IDBDatabase.prototype, 'transaction', () => {
      throw new DOMException('', 'SecurityError');
    });
    await rejection(behind.write('k', 'idle'), 'storage');
    mend();
    await behind.flush();
    expect(await stored()).to.equal('idle');
  });
});

describe('a write with which disk agrees', () => {
  it('is not heard, stores nothing, and leaves the status alone', async () => {
    await behind.write('k', { a: 1 });
    const notices = heard(behind, 'k');
    behind.onStatus('k', (status) => notices.push(status));
    const writes = countWrites();
    await behind.write('k', { a: 1 });
    expect([notices, writes]).to.eql([[], { transactions: 0, records: [] }]);
  });

  for (const value of ['short', 'long'.repeat(1000)]) {
    it(`renews the ttl of ${value.length} characters, for other tabs too`, async () => {
      const clock = clockAhead();
      behind.persistKey('k', { ttl: 60_000 });
      await behind.write('k', value);
      clock.ahead = 50_000;
      await behind.write('k', value);
      clock.ahead = 70_000;
      expect([await behind.read('k'), await stored({ ttl: 60_000 })]).to.eql([value, value]);
      clock.ahead = 120_000;
      expect(await stored({ ttl: 60_000 })).to.equal(undefined);
    });
  }

  it('does not renew the ttl where it only gives defaults', async () => {
    const clock = clockAhead();
    behind.persistKey('k', { ttl: 60_000 });
    await behind.write('k', 'session');
    clock.ahead = 50_000;
    await behind.init('k', 'guest');
    clock.ahead = 70_000;
    expect(await stored({ ttl: 60_000 })).to.equal(undefined);
  });
});

describe('a value that was stamped by a clock that was ahead', () => {
  it('expires one ttl after it is first read', async () => {
    const clock = clockAhead();
    clock.ahead = 1e10;
    await other.write('k', 'session');
    clock.ahead = 0;
    behind.persistKey('k', { ttl: 60_000 });
    expect(await behind.read('k')).to.equal('session');
    await behind.flush();
    clock.ahead = 61_000;
    expect([await stored({ ttl: 60_000 }), await behind.read('k')]).to.eql([undefined, undefined]);
  });
});
