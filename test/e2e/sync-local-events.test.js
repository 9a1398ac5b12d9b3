/* global store, sync, handle, reported, Statekeep, undo */
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { becomes } from './support/checks.js';
import { releasedPackage } from './support/released.js';
import { todos, useDevices } from './sync/devices.js';

const world = useDevices({
  routes: async () => ({
    '/released.js': await readFile(join(await releasedPackage(), 'dist/statekeep.global.js')),
    '/released.html':
      '<script src="/released.js"></script><script>store = Statekeep.store</script>',
  }),
});

/** A device that has put two items into the room. */
async function filled(options) {
  const device = await world.joined(options);
  await device.add(1, 2);
  return device.settled();
}

async function assertRoomHas(value, options) {
  assert.deepEqual(await (await world.joined(options)).read(), value);
}

/** A tab without sync, in which the key has loaded. */
async function plainTab(tab, address = '/plain.html') {
  const plain = await world.beside(tab, address);
  await plain.call('persistKey', 'todos');
  await plain.read();
  return plain;
}

describe('a logout', () => {
  for (const call of ['clear', 'reset']) {
    const after = call === 'reset' ? [] : undefined;

    it(`by ${call}() stops all tabs, and leaves the room alone`, async () => {
      const leader = await filled({ defaults: [] });
      const [second, third] = [await world.beside(leader), await world.beside(leader)];
      for (const tab of [second, third]) await (await tab.sync({ defaults: [] })).settled();
      await second.call(call);
      for (const tab of [leader, second, third]) {
        await tab.reaches({ state: 'stopped', error: undefined });
        await tab.shows(after);
      }
      await becomes(() => leader.line.connections, 0);
      await assertRoomHas(todos(1, 2));
      // The next user gets nothing of the last one's, and gives the next room nothing of it.
      await (await third.sync({ room: 'next' })).settled();
      assert.deepEqual(await third.read(), after);
    });

    it(`by ${call}() also holds from a released page, and from one that is leaving`, async () => {
      const a = await filled();
      await (await plainTab(a, '/released.html')).call(call);
      await a.reaches({ state: 'stopped' });

      await (await a.sync()).has(1, 2);
      const leaving = await plainTab(a);
      await leaving.run((name) => addEventListener('pagehide', () => store[name]()), call);
      await leaving.page.goto('about:blank');
      await a.reaches({ state: 'stopped' });
      await a.shows(undefined);
      await assertRoomHas(todos(1, 2));
    });
  }

  it('counts only for the sync() calls before it, with or without await', async () => {
    const a = await filled();
    const states = await a.run(async (url) => {
      const before = sync('other', url);
      void store.clear();
      const after = sync('todos', url);
      await after.settled();
      await before.settled().catch(() => {});
      return [handle, before, after].map((call) => call.status().state);
    }, `${a.line.url}/room`);
    assert.deepEqual(states, ['stopped', 'stopped', 'synced']);
    await a.has(1, 2);
  });
});

describe('clear(key)', () => {
  it('joins again, and deletes nothing for others even if a write follows at once', async () => {
    const a = await filled();
    await a.call('clear', 'todos');
    await a.has(1, 2);
    await a.run(() =>
      Promise.all([store.clear('todos'), store.add('todos', { id: 3, done: false })]),
    );
    await a.has(1, 2, 3);
    await a.settled();
    await assertRoomHas(todos(1, 2, 3));
  });

  it('does the same from a released page, and from one that is leaving', async () => {
    const a = await filled();
    await a.run(() => handle.stop());
    const released = await plainTab(a, '/released.html');
    await released.call('clear', 'todos');
    await released.add(3);
    await (await a.sync()).has(1, 2, 3);

    await a.run(() =>
      addEventListener('pagehide', () => {
        void store.clear('todos');
        void store.add('todos', { id: 4, done: false });
      }),
    );
    await a.page.reload();
    await (await a.sync()).has(1, 2, 3, 4);
  });

  it('deletes nothing for others where it comes straight behind the sync() call', async () => {
    const a = await filled();
    await a.page.reload();
    await a.call('persistKey', 'todos');
    await a.read();
    await a.run((url) => {
      globalThis.handle = sync('todos', url);
      void store.clear('todos');
      void store.add('todos', { id: 3, done: false });
    }, `${a.line.url}/room`);
    await a.has(1, 2, 3);
  });

  it('is what a reset of its family does too', async () => {
    const a = await filled({ defaults: [] });
    await a.call('persistKey', 'to*');
    await a.call('reset', 'to*');
    await a.has(1, 2);
    await assertRoomHas(todos(1, 2));
  });

  it('differs from writing an empty list, which deletes for all', async () => {
    const a = await filled();
    await a.call('write', 'todos', []);
    await a.settled();
    await assertRoomHas([]);
  });
});

describe('a wiped database', () => {
  it('joins again, with the edits that only memory still had', async () => {
    const a = await filled();
    await a.goOffline();
    await a.add(3);
    const session = await a.page.context().newCDPSession(a.page);
    await session.send('Storage.clearDataForOrigin', {
      origin: world.site.url,
      storageTypes: 'indexeddb',
    });
    await a.goOnline();
    await a.has(1, 2, 3);
    await assertRoomHas(todos(1, 2, 3));
  });
});

describe('undo', () => {
  const record = (tab) => tab.run(() => void (globalThis.undo = Statekeep.undoable('todos')));
  const canUndo = (tab) => tab.run(() => undo.canUndo());

  it('brings nothing back after a logout, in any tab', async () => {
    const a = await filled({ defaults: [] });
    const second = await (await (await world.beside(a)).sync()).settled();
    for (const [i, tab] of [a, second].entries()) {
      await record(tab);
      await tab.call('clear', `todos[id=${i + 1}]`);
      assert.equal(await canUndo(tab), true);
    }
    await a.call('clear');
    await second.reaches({ state: 'stopped' });
    for (const tab of [a, second]) assert.equal(await canUndo(tab), false);
  });

  it('brings nothing into another room, and goes on in the same one', async () => {
    const a = await filled({ defaults: [] });
    await record(a);
    await a.add(3);
    await a.run(() => handle.stop());
    await (await a.sync()).settled();
    assert.equal(await canUndo(a), true);

    await a.run(() => handle.stop());
    await a.call('clear', 'todos');
    await (await a.sync({ room: 'next' })).settled();
    assert.equal(await canUndo(a), false);
  });
});

describe('pending', () => {
  it('stays false after settled(), though the page goes at once', async () => {
    const a = await filled();
    await a.run(async () => {
      await store.add('todos', { id: 3 });
      await handle.settled();
      handle.stop();
    });
    a.line.cut();
    assert.equal((await (await a.sync()).reaches({ state: 'offline' })).pending, false);
  });

  it('stays true when the store closes with unsent edits', async () => {
    const a = await filled();
    await a.goOffline();
    await a.add(3);
    await a.call('close');
    await a.reaches({ state: 'stopped', pending: true });
  });
});

describe('another room for the same key', () => {
  it('can be joined from the listener that hears of the refusal', async () => {
    const a = await filled();
    await a.run((url) => {
      handle.stop();
      store.onError(() => {
        store.clear('todos');
        globalThis.handle = sync('todos', url);
      });
      sync('todos', url);
    }, `${a.line.url}/next`);
    await a.reaches({ state: 'synced', error: undefined });
    assert.equal(await a.read(), undefined);
  });

  it('is refused until clear(key), even where the first was never reached', async () => {
    const a = await world.device();
    a.line.cut();
    await (await a.sync({ room: 'ada' })).add('secret');
    await a.reaches({ state: 'offline' });
    await a.page.reload();
    a.line.isCut = false;
    const { error } = await (await a.sync({ room: 'bob' })).reaches({ state: 'stopped' });
    assert.match(error, /^sync: .*belongs to the room "127.0.0.1\/ada".*clear\("todos"\)/);
    await assert.rejects(a.settled(), /belongs to the room/);
    await a.has('secret');

    await a.call('clear', 'todos');
    await (await a.sync({ room: 'bob' })).add('public');
    await a.settled();
    await assertRoomHas(todos('public'), { room: 'bob' });
  });

  it('takes over from a sync that is still running at clear(key)', async () => {
    const a = await filled();
    await a.run(async (url) => {
      globalThis.earlier = handle;
      await store.clear('todos');
      globalThis.handle = sync('todos', url);
    }, `${a.line.url}/next`);
    await a.settled();
    await becomes(() => a.run(() => globalThis.earlier.status().state), 'stopped');
    assert.equal(await a.read(), undefined);
    await assertRoomHas(todos(1, 2));
  });
});

describe('a higher version', () => {
  it('in one tab stops the old code in another', async () => {
    const a = await filled();
    const upgraded = await world.beside(a);
    await upgraded.run(() => {
      store.persistKey('todos', { version: 2, migrate: { 2: (list) => ({ list }) } });
    });
    await (await upgraded.sync()).settled();
    await a.reaches({ state: 'stopped', reason: 'outdated' });
    await assertRoomHas({ list: todos(1, 2) }, { persist: { version: 2 } });
  });
});

describe('edits that sync did not see', () => {
  it('are sent once, be they from a page without it or from pagehide', async () => {
    const options = { defaults: { n: 0 }, counters: ['n'] };
    const a = await world.joined(options);
    await a.run(() => addEventListener('pagehide', () => store.update('todos.n', (n) => n + 1)));
    await a.page.goto('about:blank');
    for (const address of ['/plain.html', '/released.html']) {
      const plain = await plainTab(a, address);
      await plain.run(() => store.update('todos.n', (n) => n + 10));
      await plain.run(() =>
        addEventListener('pagehide', () => store.update('todos.n', (n) => n + 100)),
      );
      await plain.page.goto('about:blank');
    }
    const back = await (await (await world.beside(a)).sync(options)).settled();
    await assertRoomHas({ n: 221 });

    // While sync runs, a tab without it both gives and gets.
    const [released, b] = [await plainTab(a, '/released.html'), await world.joined(options)];
    await released.run(() =>
      addEventListener('pagehide', () => store.update('todos.n', (n) => n + 1)),
    );
    await b.run(() => store.update('todos.n', (n) => n + 1));
    await released.shows({ n: 222 });
    await released.page.goto('about:blank');
    await b.shows({ n: 223 });
    assert.deepEqual(await back.run(() => reported), []);
  });
});

describe('a store of the first release', () => {
  it('is refused with the reason', async () => {
    world.site.routes['/both.html'] =
      '<script src="/released.js"></script><script type="module" src="/with-sync.js"></script>';
    const a = await world.device({ address: '/both.html' });
    await assert.rejects(a.sync(), /made by an older Statekeep/);
  });
});
