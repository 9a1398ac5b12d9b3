/* global store, handle */
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { describe, it } from 'node:test';
import { startInProcess } from '../server/in-process.js';
import { compactKeepingCopies } from './sync/compaction.js';
import { later, todos, useDevices } from './sync/devices.js';
import { defer } from './sync/server.js';

const world = useDevices({ hasServer: false });

async function useServer(options) {
  const server = (world.server = await startInProcess(options));
  defer(() => server.close());
  return server;
}

const TOKENS = { auth: (token) => (token === 'reader' ? 'read' : 'write') };

/** Loads the tab anew as the application's second release, which renames `done` to `isDone`. */
async function upgrade(tab, options) {
  await tab.page.reload();
  await tab.run(() => {
    const rename = (list) => list.map(({ done, ...item }) => ({ ...item, isDone: done }));
    store.persistKey('todos', { version: 2, migrate: { 2: rename } });
  });
  return tab.sync(options);
}

const upgraded = (...ids) => ids.map((id) => ({ id, isDone: false }));

describe('a higher version', () => {
  it("keeps the room's edits where a stale device upgrades first, and a new device finds them", async () => {
    await useServer();
    const [laptop, tablet] = await world.pair(todos(1, 2));
    await tablet.page.reload();
    await laptop.call('write', 'todos', [{ id: 1, done: true }]);
    await laptop.settled();
    for (const device of [tablet, laptop, await world.device()]) {
      await (await (await upgrade(device)).settled()).shows([{ id: 1, isDone: true }]);
      await device.hasConflicts();
    }
  });

  it('is migrated by a new device that never had the old one', async () => {
    await useServer();
    await world.pair(todos(1));
    await (await (await upgrade(await world.device())).settled()).shows(upgraded(1));
  });

  it('stops old code, whose edits from before and after that arrive when it upgrades', async () => {
    await useServer();
    const options = { counters: ['*.votes'] };
    const [a, old] = await world.pair([{ id: 1, done: false, votes: 1 }, ...todos(2)], options);
    await old.goOffline();
    await old.call('write', 'todos[id=1].votes', 2);
    await old.call('clear', 'todos[id=2]');
    await (await upgrade(a, options)).call('write', 'todos[id=1].votes', 11);
    await a.settled();
    await assert.rejects(old.goOnline(), /higher version/);
    await old.reaches({ state: 'stopped', reason: 'outdated', pending: true });
    await old.call('write', 'todos[id=1].done', true);
    await (await upgrade(old, options)).settled();
    for (const device of [a, old]) await device.shows([{ id: 1, isDone: true, votes: 12 }]);
  });

  it('refuses a migration that gives another result each time, and leaves the room alone', async () => {
    await useServer();
    const [a, b] = await world.pair(todos(1));
    await a.page.reload();
    await a.run(() => {
      const stamp = (list) => list.map((item) => ({ ...item, key: Math.random() }));
      store.persistKey('todos', { version: 2, migrate: { 2: stamp } });
    });
    const { error } = await (await a.sync()).reaches({ state: 'stopped', reason: 'refused' });
    assert.match(error, /another result each time/);
    await b.add(2);
    await b.settled();
  });

  it('waits for a writer, where only a reader has it', async () => {
    await useServer(TOKENS);
    const [writer] = await world.pair(todos(1));
    const reader = await upgrade(await world.device(), { token: 'reader' });
    assert.match((await reader.reaches({ state: 'offline' })).error, /may write can upgrade/);
    await (await upgrade(writer)).settled();
    await (await reader.goOnline()).shows(upgraded(1));
  });
});

describe('a compaction', () => {
  it('is invisible to a device that was offline through two, with an answer lost', async () => {
    const server = await useServer();
    const options = { counters: ['n'] };
    const notes = [
      { text: 'a', done: false },
      { text: 'b', done: false },
    ];
    const [a, b] = await world.pair({ n: 0, title: 'old', note: 'old', notes }, options);
    a.line.isMuted = true;
    await a.call('write', 'todos.n', 1);
    await b.page.waitForFunction(() => store.peek('todos.n') === 1);
    await a.goOffline();
    await a.call('merge', 'todos', { n: 2, title: 'early' });
    await a.call('write', 'todos.notes[1].text', 'B');
    await later();
    await compactKeepingCopies(server);
    await b.call('merge', 'todos', {
      title: 'late',
      note: 'early',
      notes: [{ text: 'b', done: true }],
    });
    await b.settled();
    await compactKeepingCopies(server);
    await later();
    await a.call('write', 'todos.note', 'late');
    await a.goOnline();
    const merged = { n: 2, title: 'late', note: 'late', notes: [{ text: 'B', done: true }] };
    for (const device of [a, b]) await device.shows(merged);
    await a.hasConflicts(['todos.title', 'early', 'overwritten']);
  });

  it('lets a later write win that has only gone back to the old value', async () => {
    const server = await useServer();
    const [a, b] = await world.pair({ state: 'open' });
    await a.goOffline();
    await server.compact('room');
    await b.call('write', 'todos.state', 'done');
    await later();
    for (const state of ['waiting', 'open']) await a.call('write', 'todos.state', state);
    await a.goOnline();
    await (await b.settled()).shows({ state: 'open' });
  });

  it('makes a join small, however many items have come and gone', async () => {
    await useServer();
    const a = await world.joined();
    await a.run(async () => {
      for (let round = 0; round < 100; round++) {
        const job = () => ({ id: crypto.randomUUID(), text: 'job', n: 0 });
        await store.write('todos', Array.from({ length: 50 }, job));
        await handle.settled();
      }
    });
    const fresh = await world.device();
    let bytes = 0;
    fresh.page.on('websocket', (socket) =>
      socket.on('framereceived', ({ payload }) => (bytes += payload.length)),
    );
    assert.deepEqual(await (await (await fresh.sync()).settled()).read(), await a.read());
    assert.ok(bytes < 300_000, `${bytes} bytes`);
    await a.hasConflicts();
  });

  it('whose sealed copy has expired hands back the unsent edits, and only those', async () => {
    const server = await useServer();
    const [a, b] = await world.pair({ mine: 'old', theirs: 'old', list: todos(1) });
    await a.goOffline();
    await a.call('write', 'todos.mine', 'unsent');
    await server.compact('room');
    await b.call('merge', 'todos', { theirs: 'new', list: [] });
    await b.settled();
    await server.compact('room');
    await (await a.goOnline()).shows({ mine: 'old', theirs: 'new', list: [] });
    await a.hasConflicts(['todos.mine', 'unsent', 'overwritten']);
  });
});

describe('a server that has lost its data', () => {
  it('gets a later generation back, in parts where it is larger than one message', async () => {
    const server = await useServer({ maxPayload: 20_000 });
    const [a, b] = await world.pair([]);
    for (let id = 0; id < 5; id++) {
      await a.call('add', 'todos', { id, text: 'x'.repeat(10_000) });
      await a.settled();
    }
    await server.compact('room');
    for (const device of [a, b]) await (await device.settled()).goOffline();
    await b.call('clear', 'todos[id=0]');
    server.wipe();
    await server.start();
    for (const device of [a, b]) await device.goOnline();
    for (const device of [a, await world.joined()]) await device.has(1, 2, 3, 4);
  });

  it('leaves a reader its data until a writer is back, and then takes from it what writers lack', async () => {
    const server = await useServer(TOKENS);
    const [stale, gone] = await world.pair(todos(1));
    const reader = await world.joined({ token: 'reader' });
    await stale.goOffline();
    await gone.add(2);
    await reader.has(1, 2);
    await gone.page.close();
    server.wipe();
    await server.start();
    await reader.reaches({ state: 'offline', reason: 'storage' });
    await reader.has(1, 2);
    await stale.goOnline();
    await (await reader.goOnline()).has(1);
    await reader.hasConflicts(['todos[id=2]', todos(2)[0], 'refused']);
  });
});

describe('a purge', () => {
  it('empties the devices, open or returning, which hand nothing back and can go on', async () => {
    const server = await useServer();
    const [a, b] = await world.pair(todos(1), { defaults: [] });
    await b.goOffline();
    await b.add(2);
    await server.purge('room');
    await b.goOnline();
    for (const device of [a, b]) await (await device.settled()).shows([]);
    await b.hasConflicts();
    await a.add(3);
    await b.has(3);
  });
});

describe('an edit that is too large for the room', () => {
  it('stops only its key, and can be taken back', async () => {
    await useServer({ maxDocument: 100_000 });
    const [a, b] = await world.pair(todos('keep'));
    await a.run(
      (url) => void (globalThis.other = globalThis.sync('other', url)),
      `${a.line.url}/room`,
    );
    await a.call('add', 'todos', ...todos(...Array.from({ length: 3000 }, () => randomUUID())));
    await assert.rejects(a.settled(), /larger than the server allows/);
    await a.reaches({ state: 'stopped', reason: 'too-large', pending: true });
    await a.run(() => store.write('other', 1).then(() => globalThis.other.settled()));
    await b.add('meanwhile');
    await b.settled();

    await a.call('write', 'todos', todos('keep', 'small'));
    await (await a.sync()).settled();
    for (const device of [a, b]) await device.has('keep', 'meanwhile', 'small');
    await a.reaches({ error: undefined, conflicts: [] });
  });
});

describe("an edit that the server's rules refuse", () => {
  it('is taken back and handed back with the message, while the others hold', async () => {
    const validate = ({ after }) => {
      if (after?.done === 'rude') throw new Error('Be polite.');
    };
    await useServer({ validate });
    const [a, b] = await world.pair(todos(1));
    await a.goOffline();
    await a.call('write', 'todos', [{ id: 1, done: 'rude' }, { id: 2, done: 'rude' }, ...todos(3)]);
    await a.goOnline();
    const refused = { reason: 'refused', message: 'Be polite.' };
    const { conflicts } = await a.status();
    assert.deepEqual(
      conflicts.toSorted((x, y) => x.path.localeCompare(y.path)),
      [
        { path: 'todos[id=1].done', value: 'rude', ...refused },
        { path: 'todos[id=2]', value: { id: 2, done: 'rude' }, ...refused },
      ],
    );
    for (const device of [a, b]) await device.shows(todos(1, 3));
  });
});
