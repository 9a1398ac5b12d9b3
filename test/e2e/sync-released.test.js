/* global store, sync, handle */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import * as Y from 'yjs';
import { startInProcess } from '../server/in-process.js';
import { releasedPackage, RELEASES } from './support/released.js';
import { later, todos, useDevices } from './sync/devices.js';
import { startOlderServer } from './sync/older-server.js';
import { connectPeer } from './sync/peer.js';
import { defer } from './sync/server.js';

/**
 * The records of a device of version 0.1.0, and its room as the server had it. The room had the
 * items `a`, `b` and `c`, each with one vote. Offline, the device then retitled `a`, voted for it
 * twice, deleted `b` and added `d`. After its sync had stopped, it voted for `c`.
 */
const FIXTURE = JSON.parse(
  readFileSync(new URL('../fixtures/sync-device-layout-1.json', import.meta.url), 'utf8'),
);

const world = useDevices({
  hasServer: false,
  async routes() {
    const dist = join(await releasedPackage(RELEASES.second), 'dist');
    const files = ['statekeep.global.js', 'statekeep-sync.global.js'];
    const code = files.map((file) => readFileSync(join(dist, file), 'utf8')).join(';\n');
    return {
      '/older.js': `${code};\nObject.assign(globalThis, { store: Statekeep.store, sync: Statekeep.sync });`,
      '/older.html': '<!doctype html><script src="/older.js"></script>',
    };
  },
});

async function useServer() {
  const server = (world.server = await startInProcess());
  defer(server.close);
  return server;
}

const olderDevice = async () =>
  (await (await world.device({ address: '/older.html' })).sync()).settled();

describe('a device of version 0.1.0 with unsent edits', () => {
  const options = { counters: ['*.votes'] };
  const item = (id, votes, title = id) => ({ id, title, votes });

  function storeRecords(records) {
    const revive = (_, value) =>
      value?.$bytes ? Uint8Array.from(atob(value.$bytes), (c) => c.charCodeAt(0)) : value;
    const request = indexedDB.open('statekeep:default', 1);
    request.onupgradeneeded = () => {
      const log = request.result.createObjectStore('log');
      for (const [key, record] of JSON.parse(records, revive)) log.add(record, key);
    };
    return new Promise((resolve) => (request.onsuccess = () => resolve(request.result.close())));
  }

  for (const [when, isCompacted] of [
    ['in the same generation', false],
    ['after a compaction', true],
  ]) {
    it(`opens whole, and sends each edit once, ${when}`, async () => {
      const server = await useServer();
      const peer = await connectPeer(server).settled();
      Y.applyUpdate(peer.doc, Buffer.from(FIXTURE.room, 'base64'));
      (await peer.settled()).close();
      const other = await world.joined(options);
      await other.call('write', 'todos[id=a].votes', 11);
      await other.settled();
      if (isCompacted) await server.compact('room');

      const device = await world.device({ address: '/older.js' });
      await device.run(storeRecords, JSON.stringify(FIXTURE.records));
      await device.page.goto(world.site.url);
      device.line.cut();
      await (await device.sync(options)).reaches({ state: 'offline', pending: true });
      await device.shows([item('a', 3, 'Retitled'), item('c', 2), item('d', 0)]);
      await device.goOnline();
      for (const tab of [device, other]) {
        await tab.shows([item('a', 13, 'Retitled'), item('c', 2), item('d', 0)]);
      }
      await device.hasConflicts();
    });
  }
});

describe('a build of version 0.1.0', () => {
  it('syncs with new devices, and leads or follows a new tab', async () => {
    await useServer();
    const [older, device] = [await olderDevice(), await world.joined()];
    const newer = await (await world.beside(older)).sync();
    await Promise.all([older.add(1), newer.add(2), device.add(3)]);
    await newer.settled();
    await older.goOffline();
    await older.add(4);
    await newer.run(() => void document.dispatchEvent(new Event('visibilitychange')));
    await older.add(5);
    await newer.goOnline();
    for (const tab of [older, newer, device]) await tab.has(1, 2, 3, 4, 5);
    await older.reaches({ state: 'synced', pending: false, error: undefined });
  });

  it("wins by arrival against a new device's earlier write, which is handed back", async () => {
    await useServer();
    const [device] = await world.pair({ title: 'old' });
    const older = await olderDevice();
    await device.goOffline();
    await device.call('write', 'todos.title', 'early');
    await later();
    await older.call('write', 'todos.title', 'late');
    await older.settled();
    await (await device.goOnline()).shows({ title: 'late' });
    await device.hasConflicts(['todos.title', 'early', 'overwritten']);
  });

  it('is told why once its room is sealed, and its edits arrive with the new code', async () => {
    const server = await useServer();
    const [device] = await world.pair(todos(1));
    const older = await olderDevice();
    await server.compact('room');
    await older.add(2);
    await older.page.waitForFunction(() => /refused/.test(handle.status().error?.message));
    await older.page.goto(world.site.url);
    await (await older.sync()).settled();
    await device.has(1, 2);
  });

  it('that has raised the version keeps a document of its own, which new builds take', async () => {
    await useServer();
    const older = await olderDevice();
    const device = await world.joined();
    await older.add(1);
    await device.has(1);
    await older.goOffline();
    await device.add(2);
    await device.settled();
    await device.goOffline();
    await device.add(3);
    for (const tab of [older, device]) {
      await tab.page.reload();
      await tab.run(() =>
        store.persistKey('todos', { version: 2, migrate: { 2: (list) => ({ list }) } }),
      );
      await (await tab.sync()).goOnline();
    }
    for (const tab of [older, device]) await tab.shows({ list: todos(1, 2, 3) });
  });
});

describe('a server of version 0.1.0', () => {
  it('merges offline edits, and hands back the write that it lets lose', async () => {
    world.server = await startOlderServer();
    const devices = await world.pair({ title: 'old', n: 0 }, { counters: ['n'] });
    for (const [i, device] of devices.entries()) {
      await device.goOffline();
      await device.call('write', 'todos', { title: `${i}`, n: 1 });
    }
    for (const device of devices) await device.goOnline();
    const { title } = await devices[1].read();
    for (const device of devices) await device.shows({ title, n: 2 });
    await devices[1 - title].hasConflicts(['todos.title', `${1 - title}`, 'overwritten']);
    await devices[title].hasConflicts();
  });

  it("keeps one key's fault from the others, and takes the rest of an edit that was too large", async () => {
    world.server = await startOlderServer('--max-payload', '20000');
    const a = await world.device();
    await a.run((url) => {
      globalThis.handle = sync('todos', url);
      globalThis.other = sync('other', url);
      return globalThis.other.settled();
    }, `${a.line.url}/room`);
    await a.call('add', 'todos', { id: 1, text: 'x'.repeat(50_000) });
    await a.reaches({ state: 'stopped', reason: 'too-large' });
    await a.run(() => store.write('other', 1).then(() => globalThis.other.settled()));
    await a.call('clear', 'todos[id=1].text');
    await (await a.sync()).settled();
    await (await world.joined()).has(1);
  });

  it('has a document for each version, which a device enters by a first join', async () => {
    world.server = await startOlderServer();
    const [a, old] = await world.pair(todos(1));
    const upgrade = async (tab) => {
      await tab.page.reload();
      await tab.run(() =>
        store.persistKey('todos', { version: 2, migrate: { 2: (list) => ({ list }) } }),
      );
      return (await tab.sync()).settled();
    };
    await upgrade(a);
    await old.add(2);
    await old.settled();
    await a.shows({ list: todos(1) });
    await upgrade(old);
    await a.shows({ list: todos(1, 2) });
  });
});
