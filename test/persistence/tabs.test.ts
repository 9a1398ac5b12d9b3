import { expect } from '@open-wc/testing';
import { countWrites, dropMessages, failCommits, holdDatabase } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { freshName, heard, openStore } from '../support/stores.js';
import { until } from '../support/until.js';

const rows = (...ids) => ids.map((id) => ({ id, text: 'x'.repeat(2000) }));

let name, a, b;
beforeEach(async () => {
  name = freshName();
  [a, b] = [0, 1].map(() => openStore(name, 'rows', 'n', 'o'));
  await a.batch(() => (a.write('rows', rows(1, 2, 3)), a.write('n', 0), a.write('o', {})));
  await Promise.all(['rows', 'n', 'o'].map((key) => b.read(key)));
});

describe('two stores of one name', () => {
  it('follow each other with one commit and one notice, keeping what did not change', async () => {
    const [first] = b.peek('rows');
    const lists = [heard(a, 'rows'), heard(b, 'rows')];
    const counts = countWrites();
    await a.write('rows[id=2].text', 'new');
    await until(() => lists[1].length);
    await Promise.all([a.flush(), b.flush()]);
    expect(lists.map((notices) => notices.map(({ origin }) => origin))).to.eql([
      ['local'],
      ['remote'],
    ]);
    expect(counts.transactions).to.equal(1);
    expect(b.peek('rows.0')).to.equal(first);
  });

  it('hear of a deletion, which stays', async () => {
    await b.clear('o');
    await until(() => a.peek('o') === undefined);
    await a.write('n', 1);
    expect(await openStore(name).keys()).to.have.members(['n', 'rows']);
  });

  it('hear nothing before the commit, and nothing of one that fails', async () => {
    const notices = heard(b, 'n');
    const release = await holdDatabase(name);
    failCommits(null, ({ value }) => value === 1);
    const aborted = a.write('n', 1);
    release();
    await rejection(aborted, 'storage');
    await b.flush();
    expect(notices).to.eql([]);
    await a.write('n', 2);
    await until(() => notices.length);
    expect(notices.map(({ data }) => data)).to.eql([2]);
  });
});

describe('two stores that get no messages', () => {
  beforeEach(() => void dropMessages());

  it('lose no increment and no sibling field', async () => {
    const work = async (store, field) => {
      for (let i = 0; i < 100; i++) await store.update('n', (n) => n + 1);
      await store.write(['o', field], true);
    };
    await Promise.all([work(a, 'a'), work(b, 'b')]);
    for (const store of [a, b]) {
      await store.flush();
      expect([store.peek('n'), store.peek('o')]).to.eql([200, { a: true, b: true }]);
    }
  });

  it('resolve a write to what it came to in the end', async () => {
    await a.write('n', 10);
    expect((await b.update('n', (n) => n + 1)).data).to.equal(11);
  });

  it('mean the item that stood at a position, wherever it has been moved', async () => {
    await a.update('rows', (list) => list.reverse());
    await b.write('rows.0.text', 'one');
    expect(b.peek('rows.2')).to.eql({ id: 1, text: 'one' });
  });

  it('reject an edit of an item that is gone, and keep the writes around it', async () => {
    await a.clear('rows[id=1]');
    b.write('rows[id=2].text', 'before');
    const lost = b.update('rows[id=1]', (row) => void (row.text = 'gone'));
    b.write('rows[id=3].text', 'after');
    await rejection(lost, 'path');
    await b.flush();
    expect(b.peek('rows').map(({ text }) => text)).to.eql(['before', 'after']);
  });

  it('take back a whole batch when one of its keys no longer fits', async () => {
    await a.clear('rows[id=1]');
    const batch = b.batch(() => (b.write('n', 5), b.write('rows[id=1].text', 'gone')));
    const later = b.update('n', (n) => n + 1);
    await rejection(batch, 'path');
    expect((await later).data).to.equal(1);
    expect(await openStore(name, 'n').read('n')).to.equal(1);
  });

  it('never show half of a batch', async () => {
    const seen = [];
    b.sub('n', () => seen.push(b.peek('o.total')));
    await a.batch(() => (a.write('n', 5), a.write('o.total', 5)));
    await b.update('n', (n) => n + 1);
    expect(seen).to.eql([undefined, 5]);
  });

  it('do not bring a deleted key back with an edit', async () => {
    await a.write('o.secret', 1);
    await b.flush();
    await a.clear('o');
    await b.write('o.mine', 2);
    expect(await openStore(name, 'o').read('o')).to.eql({ mine: 2 });
  });

  it('do not take a key that was deleted and made again for the one they knew', async () => {
    await a.clear('rows');
    await a.write('rows', rows(7));
    await b.add('rows', { id: 8 });
    expect(b.peek('rows').map(({ id }) => id)).to.eql([7, 8]);
  });

  it('let the first stored value win over defaults that were filled in unseen', async () => {
    const late = openStore(name, 'fresh');
    await late.read('fresh');
    await openStore(name, 'fresh').write('fresh', ['kept']);
    expect((await late.init('fresh', [])).data).to.eql(['kept']);
  });
});
