import { expect } from '@open-wc/testing';
import {
  countWrites,
  dropMessages,
  failCommits,
  patchMethod,
  putRawRecords,
} from '../support/database.js';
import { rejection } from '../support/errors.js';
import { rawRecords } from '../support/raw-records.js';
import { freshName, heard, openStore } from '../support/stores.js';
import { until } from '../support/until.js';

let name;
beforeEach(() => (name = freshName()));

const onDisk = async () => JSON.stringify(await rawRecords(name));

describe('version and migrate', () => {
  let ran;
  const step = (version) => (old) => (ran.push(version), { steps: [...old.steps, version] });
  const v3 = { version: 3, migrate: { 3: step(3), 2: step(2), 4: step(4) } };
  const versions = async () => (await rawRecords(name)).map(([, { version }]) => version);

  beforeEach(async () => {
    ran = [];
    const old = openStore(name, 'a');
    await old.write('a', { steps: [] });
    await old.close();
  });

  it('run each missing step once and in order, though two tabs start together', async () => {
    const values = await Promise.all([0, 1].map(() => openStore(name, 'a', v3).read('a')));
    expect(values).to.eql([{ steps: [2, 3] }, { steps: [2, 3] }]);
    expect([ran, await versions()]).to.eql([[2, 3], [3]]);
  });

  it('pass over a version that has no step, and take a changed copy', async () => {
    const migrate = { 5: (old) => void old.steps.push(5) };
    expect(await openStore(name, 'a', { version: 6, migrate }).read('a')).to.eql({ steps: [5] });
  });

  it('run no step on a key that was never stored', async () => {
    const store = openStore({ name, initial: { b: { steps: [] } } }, 'b', v3);
    await store.flush();
    expect([store.peek('b'), ran, await versions()]).to.eql([{ steps: [] }, [], [1, 3]]);
  });

  it('leave data and version alone where a step throws', async () => {
    const before = await onDisk();
    const store = openStore(name, 'a', {
      version: 3,
      migrate: { 2: step(2), 3: () => JSON.parse('{') },
    });
    const error = await rejection(store.write('a.x', 1), 'migration');
    expect(error.cause).to.be.instanceOf(SyntaxError);
    expect(await onDisk()).to.equal(before);
  });

  it('give the migrated value even where it cannot be saved yet', async () => {
    const makeRoom = failCommits('QuotaExceededError');
    const store = openStore(name, 'a', v3);
    expect(await store.read('a')).to.eql({ steps: [2, 3] });
    expect([store.status('a').saved, await versions()]).to.eql([false, [1]]);
    makeRoom();
    await store.flush();
    expect([ran, await versions()]).to.eql([[2, 3], [3]]);
  });

  it('keep newer data from older code, whether that starts later or was running', async () => {
    dropMessages();
    const running = openStore(name, 'a');
    await running.read('a');
    await openStore(name, 'a', v3).read('a');
    const before = await onDisk();
    await rejection(running.write('a.x', 1), 'version');
    expect(running.peek('a')).to.eql({ steps: [] });
    await rejection(openStore(name, 'a', { version: 2 }).write('a.x', 1), 'version');
    expect(await onDisk()).to.equal(before);
  });

  it('migrate a key that was loaded before its version was declared', async () => {
    const store = openStore(name, 'a');
    const notices = heard(store, 'a.steps');
    await store.read('a');
    store.persistKey('a', v3);
    store.persistKey('a');
    expect(await store.read('a')).to.eql({ steps: [2, 3] });
    expect(notices.map(({ data }) => data)).to.eql([[], [2, 3]]);
  });

  it('clear the version error of a key that was loaded before that', async () => {
    await openStore(name, 'a', v3).read('a');
    const store = openStore(name, 'a');
    await rejection(store.init('a', { added: 1 }), 'version');
    store.persistKey('a', v3);
    expect(await store.read('a')).to.eql({ steps: [2, 3], added: 1 });
    expect(store.status('a').error).to.equal(undefined);
  });

  it('of a family hold for a key that was declared without any', async () => {
    const store = openStore(name, 'a');
    store.persistKey('*', v3);
    expect(await store.read('a.steps')).to.eql([2, 3]);
  });
});

describe('exclude', () => {
  const options = { exclude: ['token', 'cards.*.pin', 'user.session.id'] };
  const padding = 'x'.repeat(5000);

  it('keeps paths off disk and from other tabs, however they are written', async () => {
    const [a, b] = [0, 1].map(() => openStore(name, 'user', options));
    await b.read('user');
    await a.write('user', { padding, token: 'SECRET', cards: [{ id: 1, pin: 'SECRET' }] });
    await a.add('user.cards', { id: 2, pin: 'SECRET' });
    await a.write('user.session.id', 'SECRET');
    await a.write('user.token', { deep: 'SECRET' });
    await a.write('user.token.deep', 'SECRET too');
    await b.flush();
    expect(await onDisk()).to.not.contain('SECRET');
    expect(b.peek('user')).to.eql({ padding, cards: [{ id: 1 }, { id: 2 }], session: {} });
    expect(a.peek('user.cards.1.pin')).to.equal('SECRET');
  });

  it("keeps them in memory, on the right items, through another tab's changes", async () => {
    dropMessages();
    const [a, b] = [0, 1].map(() => openStore(name, 'user', options));
    await a.write('user', {
      token: 1,
      cards: [
        { id: 1, pin: 11 },
        { id: 2, pin: 22 },
      ],
    });
    await b.update('user.cards', (cards) => cards.reverse());
    await Promise.all([a.write('user.name', 'n'), a.update('user.token', (n) => n + 1)]);
    expect(a.peek('user')).to.eql({
      name: 'n',
      token: 2,
      cards: [
        { id: 2, pin: 22 },
        { id: 1, pin: 11 },
      ],
    });
  });

  it('runs a write again from the excluded data that it first met', async () => {
    dropMessages();
    const [a, b] = [0, 1].map(() => openStore(name, 'user', options));
    await a.write('user', { token: 'draft', sent: [] });
    await b.add('user.sent', 'theirs');
    await a.update('user', ({ token, sent }) => ({ token: '', sent: [...sent, token] }));
    expect(a.peek('user')).to.eql({ token: '', sent: ['theirs', 'draft'] });
  });

  it('takes off disk what was stored before it was excluded', async () => {
    await openStore(name, 'user').write('user', { padding, token: 'SECRET' });
    const store = openStore(name, 'user', options);
    expect(await store.read('user')).to.eql({ padding });
    await store.flush();
    expect(await onDisk()).to.not.contain('SECRET');
  });
});

describe('ttl', () => {
  let skew;
  beforeEach(() => {
    skew = 0;
    patchMethod(Date, 'now', (original) => original() + skew);
  });
  const open = () => openStore({ name, initial: { a: 'default' } }, 'a', 'b', { ttl: 60_000 });

  it('gives the default, from memory and from disk, and deletes the value', async () => {
    const store = open();
    await Promise.all([store.write('a', 'SECRET'), store.write('b', 'SECRET')]);
    skew = 59_000;
    expect(await open().read('a')).to.equal('SECRET');
    skew = 120_000;
    expect([store.peek('a'), await store.read('b')]).to.eql(['default', undefined]);
    expect([await open().read('a'), await open().read('b')]).to.eql(['default', undefined]);
    await store.flush();
    expect(await onDisk()).to.not.contain('SECRET');
  });

  it('is not put off by a migration, and takes the key out of keys()', async () => {
    await open().write('b', 1);
    skew = 50_000;
    const migrated = () => openStore(name, 'b', { ttl: 60_000, version: 2 });
    expect(await migrated().read('b')).to.equal(1);
    skew = 100_000;
    expect(await migrated().keys()).to.eql(['a']);
    expect(await migrated().read('b')).to.equal(undefined);
  });

  it('does not store an expired default again', async () => {
    await open().flush();
    skew = 120_000;
    const counts = countWrites();
    await open().flush();
    expect(counts.transactions).to.equal(0);
  });

  it('counts from the last write of any tab', async () => {
    dropMessages();
    const store = open();
    await store.write('b', 1);
    skew = 50_000;
    await open().write('b', 2);
    skew = 100_000;
    expect(await store.read('b')).to.equal(2);
  });

  for (const kind of ['named', 'private']) {
    it(`tells the subscribers of a ${kind} store unasked`, async () => {
      const store = openStore(kind === 'named' ? name : undefined, 'a', { ttl: 200 });
      const notices = heard(store, 'a');
      store.write('a', 1);
      await until(() => notices.length === 2);
      expect(notices[1]).to.include({ action: 'Delete', previous: 1 });
    });
  }
});

describe("scope: 'tab'", () => {
  it('is not shared, and is still there for the next store of this tab', async () => {
    const open = () => openStore(name, 'draft', { scope: 'tab' });
    const [a, b] = [open(), open()];
    await a.write('draft', 'mine');
    expect([await b.read('draft'), await b.keys()]).to.eql([undefined, []]);
    await a.close();
    const next = open();
    expect(await next.keys()).to.eql(['draft']);
    expect(await next.read('draft')).to.equal('mine');
  });

  it('deletes what tabs left behind more than 30 days ago', async () => {
    const daysAgo = (days) => Date.now() - days * 86_400_000;
    const record = (id, days) => [
      [[`${daysAgo(90)}-${id}`, 'draft'], 1],
      { format: 1, version: 1, weight: 1, time: daysAgo(days), value: id },
    ];
    await putRawRecords(name, [record('gone', 31), record('alive', 29)]);
    await openStore(name, 'draft', { scope: 'tab' }).read('draft');
    expect((await rawRecords(name)).map(([, { value }]) => value)).to.eql(['alive']);
  });
});
