/* global store, handle, reported, configureSync */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, it } from 'node:test';
import { until } from '../support/until.js';
import { becomes } from './support/checks.js';
import { todos, useDevices } from './sync/devices.js';
import { connectPeer } from './sync/peer.js';
import { startServer, temporaryFolder } from './sync/server.js';

const world = useDevices();

/** Replaces the test's server with one that has these arguments. */
async function useServer(...args) {
  await world.server.stop();
  world.server = await startServer(...args);
}

async function useAuth() {
  const file = join(temporaryFolder(), 'auth.mjs');
  const access = { 'writer-secret': 'write', 'reader-secret': 'read' };
  writeFileSync(file, `export default (token) => (${JSON.stringify(access)})[token] ?? false;`);
  await useServer('--auth', file);
}

describe('a server that goes away', () => {
  it('gets all back from the devices after a kill and a wipe, with no default twice', async () => {
    const { server } = world;
    const options = { defaults: ['welcome'] };
    const [a, b] = [await world.joined(options), await world.joined(options)];
    await a.call('add', 'todos', 'before');
    await b.shows(['welcome', 'before']);
    await server.stop();
    await a.reaches({ state: 'offline', error: undefined });
    await a.call('add', 'todos', 'meanwhile');
    await server.start();
    await a.settled();
    await server.stop();
    server.wipe();
    await server.start();
    // This one finds the room empty, and brings the defaults again.
    a.line.cut();
    b.line.cut();
    const c = await world.joined(options);
    await b.goOnline();
    await a.goOnline();
    for (const tab of [a, b, c]) await tab.shows(['welcome', 'before', 'meanwhile']);
  });

  it('that cannot store confirms nothing, says so, and gets the edit later', async () => {
    const { server } = world;
    const a = await world.joined();
    await a.add(1);
    await a.settled();
    // A file in place of the folder makes writes fail, also for root.
    renameSync(server.dir, `${server.dir}-aside`);
    writeFileSync(server.dir, '');
    await a.add(2);
    await a.reaches({ state: 'offline', pending: true, reason: 'storage' });

    rmSync(server.dir);
    renameSync(`${server.dir}-aside`, server.dir);
    await a.settled();
    await a.reaches({ state: 'synced', error: undefined });
    await a.page.close();
    await server.stop();
    await server.start();
    await (await world.joined()).has(1, 2);
  });

  it('that finds a changed byte in its file serves nothing of it', async () => {
    const { server } = world;
    const [a, b] = await world.pair({ account: 'DE-1111-2222' });
    for (const device of [a, b]) await device.page.close();
    await server.stop('SIGTERM');
    const paths = readdirSync(server.dir, { recursive: true }).map((name) =>
      join(server.dir, name),
    );
    const file = paths.find(
      (path) => statSync(path).isFile() && readFileSync(path).includes('2222'),
    );
    const bytes = readFileSync(file);
    bytes[bytes.indexOf('2222')] ^= 1;
    writeFileSync(file, bytes);
    await server.start();
    const fresh = await (await world.device()).sync();
    await fresh.reaches({ state: 'offline', reason: 'storage' });
    assert.equal(await fresh.read(), undefined);
  });
});

describe('a slow line', () => {
  it('gets more time for an upload after a try that has run out of it', async () => {
    const a = await world.device();
    await a.page.clock.install();
    // Yjs keeps the `Date.now` that it finds as it loads.
    await a.page.reload();
    let sockets = 0;
    a.page.on('websocket', () => sockets++);
    await (await a.sync()).settled();
    const uploadStalls = (from) => until(() => a.line.sent > from + 50_000);
    a.line.uploadLimit = 10_000;
    // The socket compresses, so the text must not repeat itself.
    await a.call('add', 'todos', { id: 1, text: randomBytes(60_000).toString('base64') });
    await uploadStalls(0);

    const { sent } = a.line;
    await a.page.clock.runFor(50_000);
    await uploadStalls(sent);
    await a.reaches({ state: 'offline', pending: true, error: undefined });
    assert.equal(sockets, 2);
    await a.page.clock.runFor(50_000);
    assert.equal(sockets, 2);
  });
});

describe('a token', () => {
  it('that is wrong gets nothing, and is asked for again until it is right', async () => {
    await useAuth();
    const writer = await world.joined({ token: 'writer-secret' });
    await writer.add(1);
    await writer.settled();
    const a = await world.device();
    await a.run(() => {
      Object.assign(globalThis, { token: 'expired-secret', asked: 0 });
      configureSync({ token: async () => (globalThis.asked++, globalThis.token) });
    });
    await (await a.sync()).add(2);
    const { error } = await a.reaches({ state: 'offline', pending: true, reason: 'denied' });
    assert.match(error, /^sync: .*refused the token/);
    await until(() => a.run(() => globalThis.asked > 2));
    await a.has(2);
    assert.equal(await a.run(() => reported.length), 1);

    await a.run(() => void (globalThis.token = 'writer-secret'));
    await a.settled();
    await a.reaches({ state: 'synced', error: undefined });
    await writer.has(1, 2);
    assert.doesNotMatch(world.server.process.output, /secret/);
  });

  it('that has expired in the leading tab does not hold up a tab with a good one', async () => {
    await useAuth();
    const old = await (await world.device()).sync({ token: 'expired-secret' });
    await old.add(1);
    await old.reaches({ state: 'offline' });
    await (await (await world.beside(old)).sync({ token: 'writer-secret' })).settled();
    await old.reaches({ state: 'synced', pending: false, error: undefined });
    await (await world.joined({ token: 'reader-secret' })).has(1);
  });

  it('that is refused in the visible tab gives the lead back to a hidden one', async () => {
    await useAuth();
    const good = await world.joined({ token: 'writer-secret' });
    await good.run(() => Object.defineProperty(document, 'hidden', { value: true }));
    const bad = await (await world.beside(good)).sync({ token: 'expired-secret' });
    await bad.reaches({ state: 'synced' });
    await bad.run(() => void document.dispatchEvent(new Event('visibilitychange')));
    await good.reaches({ state: 'offline' });
    // The hidden tab has led too recently to take a turn, so its clock is put forward.
    await good.run(() => {
      const now = performance.now.bind(performance);
      performance.now = () => now() + 60_000;
    });
    for (const tab of [good, bad]) await tab.reaches({ state: 'synced', error: undefined });
  });

  it('that allows only reading makes writes reject, in all tabs and while offline', async () => {
    await useAuth();
    const writer = await world.joined({ token: 'writer-secret' });
    await writer.add(1);
    const options = { token: 'reader-secret', defaults: todos('default') };
    await writer.settled();
    const reader = await world.joined(options);
    const second = await (await (await world.beside(reader)).sync(options)).settled();
    const write = () => store.write('todos[0].done', true).catch(({ code }) => code);
    for (const tab of [reader, second]) assert.equal(await tab.run(write), 'readonly');
    await writer.add(2);
    await second.has(1, 2);
    await reader.reaches({ state: 'synced', readOnly: true, pending: false, error: undefined });

    await second.page.close();
    await reader.goOffline();
    await reader.page.reload();
    await (await reader.sync(options)).reaches({ state: 'offline', readOnly: true });
    assert.equal(await reader.run(write), 'readonly');
    await reader.call('reset');
    await reader.shows(todos('default'));
  });

  it('that allows only reading hands back the edits that are made anyway, and never sends them', async () => {
    await useAuth();
    const writer = await world.joined({ token: 'writer-secret', defaults: [] });
    const reader = await world.joined({ token: 'reader-secret' });
    const plain = await world.beside(reader, '/plain.html');
    await plain.call('persistKey', 'todos');
    await plain.add('forbidden');
    const { conflicts, pending } = await (await reader.settled()).status();
    assert.deepEqual(conflicts, [
      {
        path: 'todos[id="forbidden"]',
        value: { id: 'forbidden', done: false },
        reason: 'refused',
        message: 'The token allows only reading.',
      },
    ]);
    assert.equal(pending, false);
    await reader.shows([]);

    await (await reader.sync({ token: 'writer-secret' })).reaches({ readOnly: false });
    await reader.add('allowed');
    await writer.has('allowed');
  });
});

describe('bad input', () => {
  it('from a foreign origin is refused with the reason', async () => {
    const a = await world.device();
    // The page is served from loopback, so its line claims another origin for it.
    a.line.rewrite = (text) => text.replace(/Origin: .*/, 'Origin: https://elsewhere.example');
    await (await a.sync()).add(1);
    assert.match(
      (await a.reaches({ state: 'stopped', reason: 'blocked' })).error,
      /^sync: .*--origin/,
    );
    await a.has(1);
    assert.equal(await (await world.joined()).read(), undefined);
  });

  it('in a room named like a path is refused, and ties the data to nothing', async () => {
    const a = await world.device();
    await (await a.sync({ room: '..%2F..%2Fescape' })).add(1);
    await assert.rejects(a.settled(), /file's path/);
    await (await a.sync()).settled();
    await (await world.joined()).has(1);
    assert.deepEqual(readdirSync(dirname(world.server.dir)), ['data']);
  });

  it('in cells is ignored and reported, and sync goes on', async () => {
    const a = await world.joined();
    await a.add(1);
    await a.settled();
    const peer = await connectPeer(world.server).settled();
    peer.doc.transact(() => {
      peer.cells.set('/#1/.odd', { unknown: 'shape' });
      peer.cells.set('/#1/.__proto__', ['object']);
      peer.cells.set('/#1/.__proto__/.polluted', true);
      peer.cells.set('/#1/.note', 'good');
    });
    await a.shows([{ id: 1, done: false, note: 'good' }]);
    await until(async () => /malformed cells/.test(await a.run(() => reported.join())));
    assert.equal(await a.run(() => ({}).polluted), undefined);
    await a.add(2);
    await until(() => peer.cells.has('/#2'));
    assert.equal((await a.status()).state, 'synced');
  });

  it("past the server's limit stops sync with the reason, until it is deleted", async () => {
    await useServer('--max-payload', '20000');
    const [a, b] = [await world.joined(), await world.joined()];
    await a.call('add', 'todos', { id: 1, text: 'x'.repeat(50_000) });
    const { error } = await a.reaches({ state: 'stopped', pending: true, reason: 'too-large' });
    assert.match(error, /^sync: .*larger than the server allows/);
    await becomes(() => a.line.connections, 0);
    await a.has(1);
    await b.add(2);
    await b.settled();

    await a.call('clear', 'todos[id=1].text');
    await (await a.sync()).settled();
    await b.has(1, 2);
  });

  it("past the library's limit stops sync with the reason, and sends nothing", async () => {
    const a = await world.joined({ defaults: [] });
    await a.run(() => store.write('todos', Array(250_001).fill(0)));
    await assert.rejects(a.settled(), /at most 250000 values/);
    assert.equal(await a.run(() => store.peek('todos.length')), 250_001);
    assert.equal(await a.run(() => handle.status().state), 'stopped');
    assert.deepEqual(await (await world.joined()).read(), []);
  });
});
