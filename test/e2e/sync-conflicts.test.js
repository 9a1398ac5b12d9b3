/* global store, sync, handle */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { later, todos, useDevices } from './sync/devices.js';

const world = useDevices();

const fields = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`f${i}`, value]));

/** Two devices, of which the first has made its edit offline, and before the second. */
async function apart(value, first, second) {
  const [a, b] = await world.pair(value);
  for (const device of [a, b]) await device.goOffline();
  await a.call(...first);
  await later();
  await b.call(...second);
  return [a, b];
}

describe('two writes to one field', () => {
  for (const order of ['first', 'last']) {
    it(`go to the later one, where the earlier reaches the server ${order}`, async () => {
      const [a, b] = await apart(
        fields(20, 'old'),
        ['write', 'todos', fields(20, 'early')],
        ['write', 'todos', fields(20, 'late')],
      );
      for (const device of order === 'first' ? [a, b] : [b, a]) await device.goOnline();
      for (const device of [a, b]) await device.shows(fields(20, 'late'));
      const lost = Object.keys(fields(20)).map((name) => [`todos.${name}`, 'early', 'overwritten']);
      await a.hasConflicts(...lost);
      await (await b.settled()).hasConflicts();
    });
  }

  it('go to the later one, though the clock of the earlier is a year ahead', async () => {
    const [a, b] = await world.pair({ title: 'old' });
    await a.run(() => {
      const { now } = Date;
      Date.now = () => now() + 365 * 86_400_000;
    });
    await a.goOffline();
    await a.call('write', 'todos.title', 'early');
    await later();
    await b.call('write', 'todos.title', 'late');
    await b.settled();
    await (await a.goOnline()).shows({ title: 'late' });
  });

  it('include a deletion, and an edit made while no page was syncing', async () => {
    const [a, b] = await world.pair({ title: 'old', note: 'old' });
    await a.run(() => handle.stop());
    await a.call('write', 'todos', { note: 'early' });
    await later();
    await b.call('write', 'todos', { title: 'late' });
    await b.settled();
    await (await (await a.sync()).settled()).shows({ title: 'late' });
    await a.hasConflicts(
      ['todos.note', 'early', 'overwritten'],
      ['todos.title', undefined, 'overwritten'],
    );
  });

  it('are no conflict where the later one has seen the earlier, even if its answer was lost', async () => {
    const [a, b] = await world.pair({ title: 'old', list: [] });
    a.line.isMuted = true;
    await a.call('write', 'todos', { title: 'seen', list: todos(1) });
    await b.shows({ title: 'seen', list: todos(1) });
    await a.reaches({ pending: true });
    await a.goOffline();
    await b.call('write', 'todos', { title: 'next', list: [] });
    await b.settled();
    await (await a.goOnline()).shows({ title: 'next', list: [] });
    await a.hasConflicts();
  });
});

describe('an edit inside an item that another device deletes', () => {
  for (const order of ['first', 'last']) {
    it(`is handed back, where it reaches the server ${order}`, async () => {
      const [a, b] = await apart(
        todos(1, 2),
        ['clear', 'todos[id=1]'],
        ['write', 'todos[id=1].done', true],
      );
      for (const device of order === 'first' ? [b, a] : [a, b]) await device.goOnline();
      await b.has(2);
      await b.hasConflicts(['todos[id=1].done', true, 'overwritten']);
      await a.hasConflicts();
    });
  }
});

describe('edits inside items that another device has edited and then deleted', () => {
  it('are all handed back, whichever write Yjs has preferred', async () => {
    const [a, b] = await world.pair(todos(1));
    for (let id = 2; id < 8; id++) await a.add(id);
    await Promise.all([a.settled(), b.has(1, 2, 3, 4, 5, 6, 7)]);
    b.line.cut();
    // Each load has another Yjs id, and with it another chance to be preferred.
    for (let id = 1; id < 8; id++) {
      await a.call('write', `todos[id=${id}].done`, 'theirs');
      await a.settled();
      await b.page.reload();
      await (await b.sync()).call('write', `todos[id=${id}].done`, 'mine');
      await b.reaches({ state: 'offline' });
    }
    await a.call('write', 'todos', []);
    await a.settled();
    assert.equal((await (await b.goOnline()).status()).conflicts.length, 7);
  });
});

describe('conflicts', () => {
  async function loser(count) {
    const [a, b] = await apart(
      fields(count, 'old'),
      ['write', 'todos', fields(count, 'early')],
      ['write', 'todos', fields(count, 'late')],
    );
    await b.goOnline();
    return a.goOnline();
  }
  const lost = (name) => [`todos.${name}`, 'early', 'overwritten'];

  it('are stored, show in all tabs, and go when any tab dismisses them', async () => {
    const a = await loser(3);
    const second = await (await world.beside(a)).sync();
    await second.hasConflicts(lost('f0'), lost('f1'), lost('f2'));
    await second.run(() => handle.dismiss(handle.status().conflicts[1]));
    await a.hasConflicts(lost('f0'), lost('f2'));
    await assert.rejects(
      a.run(() => handle.dismiss('f0')),
      /takes one of status\(\).conflicts/,
    );

    await second.page.close();
    a.line.cut();
    await a.page.reload();
    await (await a.sync()).hasConflicts(lost('f0'), lost('f2'));
    await a.run(() => (handle.stop(), handle.dismiss()));
    await a.hasConflicts();
    await (await (await a.sync()).goOnline()).hasConflicts();
  });

  it('go at a logout', async () => {
    const a = await loser(1);
    await a.call('clear');
    await a.hasConflicts();
    await (await (await a.sync()).settled()).hasConflicts();
  });

  it('are one, with the whole local value, where there would be very many', async () => {
    await (await loser(300)).hasConflicts(['todos', fields(300, 'early'), 'overwritten']);
  });
});

describe('a first join', () => {
  it('keeps the edits made since sync(), and hands back the earlier values that give way', async () => {
    await world.pair({ theme: 'sepia', size: 1, font: 'serif', list: todos(1, 2) });
    const a = await world.device();
    a.line.cut();
    await a.call('write', 'todos', { size: 2, font: 'mono', own: true, list: todos(2, 3) });
    await later();
    await a.run(async (url) => {
      globalThis.handle = sync('todos', url);
      await store.merge('todos', { theme: 'dark', font: 'sans', list: [{ id: 3, done: false }] });
    }, `${a.line.url}/room`);
    await a.page.reload();
    await (await a.sync()).goOnline();
    const expected = { theme: 'dark', size: 1, font: 'sans', own: true, list: todos(1, 3) };
    await a.shows(expected);
    await a.hasConflicts(['todos.size', 2, 'joined']);
    await (await world.joined()).shows(expected);
  });

  it('gives each of those edits its own time', async () => {
    const [b] = await world.pair({ first: 'old', second: 'old' });
    const a = await world.device();
    a.line.cut();
    await (await a.sync()).reaches({ state: 'offline' });
    await a.call('write', 'todos.first', 'early');
    await later();
    await b.call('write', 'todos', { first: 'middle', second: 'middle' });
    await later();
    await a.call('write', 'todos.second', 'late');
    await (await a.goOnline()).shows({ first: 'middle', second: 'late' });
    await a.hasConflicts(['todos.first', 'early', 'overwritten']);
  });

  it('takes no default for an edit or a conflict', async () => {
    await world.pair({ theme: 'sepia', list: todos(1) });
    const a = await world.joined({ defaults: { theme: 'light', list: todos('welcome'), size: 1 } });
    await a.shows({ theme: 'sepia', list: todos(1), size: 1 });
    await a.hasConflicts();
  });
});

describe('a wipe under an open tab', () => {
  const wipe = (tab) =>
    tab.run(async () => {
      for (const { name } of await indexedDB.databases()) {
        await new Promise((resolve) => (indexedDB.deleteDatabase(name).onsuccess = resolve));
      }
    });
  const options = { counters: ['n'] };

  it('loses no write, deletion or count from before or after it', async () => {
    const [a, b] = await world.pair({ city: 'Oslo', n: 1, list: todos(1, 2) }, options);
    await a.goOffline();
    await a.call('merge', 'todos', { n: 2, list: todos(2) });
    await a.reaches({ pending: true });
    await wipe(a);
    await a.call('merge', 'todos', { city: 'Porto', n: 3 });
    await b.run(() => store.update('todos.n', (n) => n + 10));
    await a.goOnline();
    for (const device of [a, b]) await device.shows({ city: 'Porto', n: 13, list: todos(2) });
    await a.hasConflicts();
  });

  it('deletes nothing where a new tab then begins the key with its defaults', async () => {
    const [a, b] = await world.pair(todos(1));
    await a.goOffline();
    await a.add(2);
    await a.run(() => store.flush());
    await wipe(a);
    const plain = await world.beside(a, '/plain.html');
    await plain.call('persistKey', 'todos');
    await plain.call('init', 'todos', []);
    await plain.add(3);
    await a.goOnline();
    for (const tab of [a, b, plain]) await tab.has(1, 2, 3);
  });
});
