import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterEach, describe, it } from 'node:test';
import * as Y from 'yjs';
import { createSyncServer } from '../../server/dist/index.js';
import { until } from '../support/until.js';
import { becomes } from './support/checks.js';
import { connectPeer, WebSocket } from './sync/peer.js';
import { cleanUp, defer, startServer, temporaryFolder } from './sync/server.js';

afterEach(cleanUp);

const number = (n) => (n < 128 ? [n] : [128 | (n % 128), ...number(n >> 7)]);
const sized = (content) => [...number(Buffer.from(content).length), ...Buffer.from(content)];
const inRoom = (bytes, name = 'room#1#todos#1') => Buffer.from([...sized(name), ...bytes]);

const TOKEN = inRoom([2, 0, 0]);
const update = (bytes) => inRoom([0, 2, ...sized(bytes)]);
const awareness = (json) => inRoom([1, ...sized([1, 7, 1, ...sized(json)])]);
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

/** Sends messages right behind a token, so that the server handles them all in one go. */
async function sendRaw(server, ...messages) {
  const socket = new WebSocket(`${server.url}/room`);
  const client = { socket, code: undefined };
  socket.on('close', (code) => (client.code = code));
  defer(() => socket.terminate());
  await once(socket, 'open');
  for (const message of [TOKEN, ...messages]) socket.send(message);
  return client;
}

async function write(server, name, value) {
  const peer = await connectPeer(server).settled();
  peer.cells.set(name, value);
  return peer.settled();
}

const read = async (server) => (await connectPeer(server).settled()).cells.toJSON();

describe('a malformed message', () => {
  const inValues = [1, ...sized('values'), ...sized('bad')];
  for (const [what, message] of Object.entries({
    'an item that follows itself': update([
      1,
      2,
      9,
      0,
      40,
      ...inValues,
      1,
      120,
      136,
      9,
      1,
      1,
      120,
      0,
    ]),
    'an item of no length': update([1, 1, 9, 0, 33, ...inValues, 0, 0]),
    'a deletion of no length': update([1, 1, 9, 0, 40, ...inValues, 1, 120, 1, 9, 1, 5, 0]),
    'a value too deep to be stored': update([
      1,
      1,
      9,
      0,
      34,
      ...inValues,
      1,
      ...sized(nested(20_000)),
      0,
    ]),
    'deletions that overlap': update([1, 1, 9, 0, 40, ...inValues, 1, 120, 1, 9, 2, 0, 1, 0, 1]),
    'a keep-alive that is no JSON': awareness('{'),
    'a keep-alive too deep to be passed on': awareness(nested(8000)),
    'a token that ends early': inRoom([2, 0]),
  })) {
    it(`with ${what} ends its connection, and leaves the room as it was`, async () => {
      const server = await startServer();
      const other = await write(server, 'before', 1);
      const client = await sendRaw(server, message);
      await becomes(() => client.code, 1007);
      await write(server, 'after', 2);
      await until(() => other.cells.has('after'));
      assert.deepEqual(other.closeCodes, []);
      other.close();
      assert.equal(await server.stop('SIGTERM'), 0);
      await server.start();
      assert.deepEqual(await read(server), { before: 1, after: 2 });
    });
  }
});

describe('the limit of a document', () => {
  const start = () => startServer('--max-document', '5000');

  /** The updates of a device that makes these writes. */
  function updatesOf(...writes) {
    const [doc, updates] = [new Y.Doc(), []];
    doc.on('update', (bytes) => updates.push(update(bytes)));
    for (const [name, value] of writes) doc.getMap('values').set(name, value);
    return updates;
  }

  it('holds for edits that arrive together', async () => {
    const server = await start();
    const writes = ['a', 'b', 'c'].map((name) => [name, name.repeat(3000)]);
    const client = await sendRaw(server, ...updatesOf(...writes));
    await becomes(() => client.code, 1009);
    assert.deepEqual(Object.keys(await read(server)), ['a']);
  });

  it('is not used up by edits that wait for an earlier one', async () => {
    const server = await start();
    const writes = ['a', 'b', 'c'].map((name) => [name, name.repeat(3000)]);
    await sendRaw(server, ...updatesOf(...writes).slice(1));
    await write(server, 'd', 'd'.repeat(3000));
    assert.deepEqual(Object.keys(await read(server)), ['d']);
  });

  it('does not count what a second device sends again', async () => {
    const server = await start();
    const [same] = updatesOf(['a', 'a'.repeat(3000)]);
    await sendRaw(server, same);
    const peer = await connectPeer(server).settled();
    await until(() => peer.cells.has('a'));
    const second = await sendRaw(server, same, ...updatesOf(['b', 1]));
    await until(() => second.code || peer.cells.has('b'));
    assert.equal(second.code, undefined);
  });

  it('does not count what an edit replaces', async () => {
    const peer = await write(await start(), 'a', 'a'.repeat(3000));
    for (const value of ['b'.repeat(3000), 'c'.repeat(1500), 'd'.repeat(3000)]) {
      peer.cells.set('a', value);
      await until(() => peer.closeCodes.length || !peer.provider.hasUnsyncedChanges);
      assert.deepEqual(peer.closeCodes, []);
    }
  });

  it('lets a document that is too large shrink', async () => {
    const server = await startServer();
    (await write(server, 'a', 'a'.repeat(9000))).close();
    await server.stop('SIGTERM');
    await server.start('--max-document', '5000');
    const peer = await connectPeer(server).settled();
    peer.cells.set('a', null);
    await until(() => peer.closeCodes.length || !peer.provider.hasUnsyncedChanges);
    assert.deepEqual(await read(server), { a: null });
  });
});

describe('a socket', () => {
  it('is closed when its room cannot be loaded, so that the client tries again', async () => {
    const server = await startServer();
    (await write(server, 'a', 1)).close();
    await server.stop('SIGTERM');
    const file = join(server.dir, readdirSync(server.dir)[0]);
    const whole = readFileSync(file);
    writeFileSync(file, 'damaged');
    await server.start();
    const peers = [connectPeer(server), connectPeer(server)];
    await until(() => peers.every(({ refusal }) => refusal === 'unavailable'));
    writeFileSync(file, whole);
    await Promise.all(peers.map((peer) => peer.settled()));
  });

  it('cannot pile up messages for a room that it has not joined', async () => {
    const server = await startServer('--max-payload', '5000');
    const client = await sendRaw(server);
    await once(client.socket, 'message');
    for (let i = 0; i < 5; i++) client.socket.send(inRoom([0, ...Buffer.alloc(4000)], 'other'));
    await until(() => client.code);
  });

  it('stays open while a large message is on its way', async (t) => {
    const sync = await createSyncServer({ dir: temporaryFolder() });
    const http = createServer();
    sync.attach(http);
    await once(http.listen(0, '127.0.0.1'), 'listening');
    defer(() => (http.close(), sync.close()));
    const upgraded = once(http, 'upgrade');
    t.mock.timers.enable({ apis: ['setInterval'] });
    // On a slow line, the answer to a ping waits behind the message.
    const socket = new WebSocket(`ws://127.0.0.1:${http.address().port}/room`, { autoPong: false });
    defer(() => socket.terminate());
    const [[, stream]] = await Promise.all([upgraded, once(socket, 'open')]);
    socket.send(TOKEN);
    await until(async () => (await sync.health()).documents);
    const message = update([1, 1, 9, 0, 40, 1, ...sized('values'), ...sized('slow'), 1, 120, 0]);
    const types = [];
    socket.on('message', (data) => types.push(data[data[0] + 1]));
    for (const byte of message) {
      socket.send(Buffer.of(byte), { fin: false });
      await once(stream, 'data');
      t.mock.timers.tick(30_000);
    }
    socket.send(Buffer.alloc(0));
    const [CLOSED, ACKNOWLEDGED] = [7, 8];
    await until(() => types.includes(CLOSED) || types.includes(ACKNOWLEDGED));
    assert.ok(!types.includes(CLOSED));
  });
});

describe('the folder', () => {
  it('loses what a killed save has left in it, and nothing else', async () => {
    const server = await startServer();
    await server.stop();
    const left = `${'a'.repeat(64)}.yjs.${crypto.randomUUID()}.tmp`;
    for (const name of [left, 'notes.tmp']) writeFileSync(join(server.dir, name), '');
    await server.start();
    assert.deepEqual(readdirSync(server.dir), ['notes.tmp', 'server.lock']);
  });
});
