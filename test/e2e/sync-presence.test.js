/* global store, sync, handle, reported, configureSync */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { startInProcess } from '../server/in-process.js';
import { ROOT } from './support/bundle.js';
import { becomes, shows } from './support/checks.js';
import { useDevices } from './sync/devices.js';
import { startOlderServer } from './sync/older-server.js';
import { defer } from './sync/server.js';

const FILES = ['statekeep', 'statekeep-sync', 'statekeep-sync-presence'].map(
  (name) => `${name}.global.js`,
);

const world = useDevices({
  hasServer: false,
  routes: () =>
    Object.fromEntries(FILES.map((file) => [`/${file}`, readFileSync(join(ROOT, 'dist', file))])),
});

async function useServer() {
  const auth = (token) =>
    token ? { access: token === 'reader' ? 'read' : 'write', user: { id: token } } : 'write';
  world.server = await startInProcess({ auth });
  defer(world.server.close);
}

const enter = (token) => world.joined({ token, presence: 'viewers' });

/** Waits until a tab sees these entries, whose ids are left out. */
const sees = (tab, ...expected) =>
  becomes(async () => {
    const others = await tab.run(() => store.read('viewers.others'));
    return others.map(({ id, ...entry }) => (assert.match(id, /\w{4}/), entry));
  }, expected);

describe('presence', () => {
  it("shows each other tab with the server's user, also to and of a reader, and is not stored", async () => {
    await useServer();
    const [ada, reader] = [await enter('ada'), await enter('reader')];
    await ada.call('write', 'viewers.me', { card: 7, user: { id: 'boss' }, id: '!' });
    await reader.call('write', 'viewers', { me: { card: 'secret' } });
    await sees(reader, { card: 7, user: { id: 'ada' } });
    await sees(ada, { card: 'secret', user: { id: 'reader' } });
    assert.equal(ada.line.connections, 1);

    const second = await (await world.beside(ada)).sync({ token: 'ada', presence: 'viewers' });
    await sees(reader, { card: 7, user: { id: 'ada' } }, { user: { id: 'ada' } });
    await ada.page.close();
    await sees(reader, { user: { id: 'ada' } });
    assert.equal(await second.run(() => store.status('viewers').durable), false);
    await second.run(() => handle.stop());
    await sees(reader);
    await sees(second);
  });

  it('is empty offline, comes back with the latest state, and follows the token', async () => {
    await useServer();
    const [a, b] = [await enter(), await enter('grace')];
    await sees(a, { user: { id: 'grace' } });
    await a.goOffline();
    await Promise.all([sees(a), sees(b)]);
    await a.call('write', 'viewers.me', { user: 'forged', card: 1 });
    await a.goOnline();
    await sees(b, { card: 1 });
    await a.run(() => configureSync({ token: 'ada' }));
    await sees(b, { card: 1, user: { id: 'ada' } });
    await a.call('clear');
    await sees(b);
  });

  it('sends few of many quick writes, and the last', async () => {
    await useServer();
    const [a, b] = [await enter(), await enter()];
    await sees(b, {});
    const frames = await a.run(async () => {
      const { send } = WebSocket.prototype;
      let count = 0;
      WebSocket.prototype.send = function (frame) {
        count++;
        send.call(this, frame);
      };
      for (let x = 1; x <= 500; x++) await store.write('viewers.me', { x });
      return count;
    });
    await sees(b, { x: 500 });
    assert.ok(frames < 50, `${frames} frames`);
  });

  it('reports a state that cannot be sent, and refuses a wrong key', async () => {
    await useServer();
    const [a, b] = [await enter(), await enter()];
    for (const me of [{ card: 1 }, 'text', { text: 'x'.repeat(5000) }])
      await a.call('write', 'viewers.me', me);
    await sees(b, { card: 1 });
    assert.match(await a.run(() => reported.join()), /must be an object.*may have 4096/);
    const start = (key, room, presence) =>
      a.run(
        ([key, url, presence]) => void sync(key, url, { presence }),
        [key, `${a.line.url}/${room}`, presence],
      );
    await assert.rejects(start('other', 'room', 'todos'), /not persisted/);
    await assert.rejects(start('other', 'room', 'other'), /key of its own/);
    await assert.rejects(start('other', 'elsewhere', 'viewers'), /another room/);
  });

  it('says that a server of version 0.1.0 has none, while the key syncs', async () => {
    world.server = await startOlderServer();
    const a = await enter();
    await becomes(
      async () => /too old for presence/.test(await a.run(() => reported.join())),
      true,
    );
  });

  it('works from markup with the single files, and names a missing one', async () => {
    await useServer();
    const open = (files) => {
      const address = `/${files.length}.html`;
      world.site.routes[address] =
        `<!doctype html>${files.map((file) => `<script src="/${file}"></script>`).join('')}
        <state-object key="board" sync="${world.server.url}/room" presence="viewers">
          <input data-bind="viewers.me.name" /><output>{{ syncStatus(board).state }}</output>
          <template data-repeat="viewers.others" data-as="other"><p>Here: {{ other.name }}</p></template>
        </state-object>`;
      return world.site.open(address, {});
    };
    const [a, b, without] = [await open(FILES), await open(FILES), await open(FILES.slice(0, 2))];
    await a.locator('input').pressSequentially('Ada');
    await shows(b, 'p', ['Here: Ada']);
    await shows(without, 'output', ['synced']);
    const start = () =>
      globalThis.Statekeep.sync('other', 'ws://127.0.0.1:1/room', { presence: 'viewers' });
    await assert.rejects(without.evaluate(start), /statekeep\/sync\/presence/);
  });
});
