import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { describe, it } from 'node:test';
import * as Y from 'yjs';
import { connectPeer } from '../e2e/sync/peer.js';
import { defer } from '../e2e/sync/server.js';
import { until } from '../support/until.js';
import { join, protocol, RawDevice, read, write } from './raw-device.js';
import { start } from './servers.js';

const numbers = (length) => Array.from({ length }, (_, n) => n);

describe('a limit', () => {
  it('on cells refuses the edit, and keeps the socket and the room', async () => {
    const server = await start({ maxCells: 100 });
    await write(server, { a: 1 });
    const fields = (length, name) => Object.fromEntries(numbers(length).map((n) => [name + n, n]));
    for (const [length, reason] of [
      [101, /at most 100 cells/],
      [51, /at most 50 values/],
    ]) {
      const device = (await join(server)).edit((value) => ({ ...value, ...fields(length, 'n') }));
      assert.match((await device.upload()).message, reason);
      assert.equal((await device.request({ type: 'upload' })).type, 'ack');
    }
    assert.deepEqual(await read(server), { a: 1 });
    const device = await join(server);
    const add = (name) => device.edit((value) => ({ ...value, ...fields(45, name) })).upload();
    assert.deepEqual([(await add('x')).type, (await add('y')).type], ['ack', 'ack']);
    assert.match((await add('z')).message, /more than the 100 cells/);
  });

  it('on bytes always lets a device delete', async () => {
    const server = await start();
    await write(server, numbers(300));
    server.kill();
    await server.start({ maxDocument: 1000 });
    const device = await join(server);
    assert.equal((await device.edit((list) => list.slice(1)).upload()).type, 'ack');
    assert.equal((await device.edit((list) => [...list, 1]).upload()).reason, 'too-large');
  });

  it('on writes in one place refuses an update that would take minutes', async () => {
    const device = await join(await start());
    device.unsent = numbers(1001).map((n) => {
      const doc = new Y.Doc();
      doc.getMap('values').set('', n);
      return Y.encodeStateAsUpdate(doc);
    });
    assert.equal((await device.upload()).reason, 'malformed');
  });

  it('on messages closes only the sender', async () => {
    const server = await start({ maxRate: 10 });
    const [sender, other] = [await join(server), await join(server)];
    await Promise.all(numbers(500).map(() => sender.request({ type: 'upload' })));
    assert.equal(sender.closeCode, protocol.CloseCode.tooMany);
    assert.equal((await other.edit(() => 1).upload()).type, 'ack');
  });

  it('on keys refuses one more, until another is detached', async () => {
    const device = await new RawDevice().connect(await start({ maxKeys: 2 }));
    const attach = async (key) => (await Object.assign(device, { key }).attach()).reason;
    assert.deepEqual([await attach('a'), await attach('b'), await attach('b')], Array(3).fill());
    assert.equal(await attach('c'), 'too-large');
    device.socket.send(protocol.encodeMessage('room#1#a#1', { type: 'detach' }));
    assert.equal(await attach('c'), undefined);
  });

  it('on parts closes the socket', async () => {
    const device = await join(await start({ maxPayload: 1000, maxDocument: 1000 }));
    const answer = await device.edit(() => 'x'.repeat(5000)).upload();
    assert.deepEqual(answer, { type: 'cut', code: protocol.CloseCode.tooLarge });
  });

  it("on awareness keeps a reader's large state from the others", async () => {
    const server = await start({ auth: () => 'read' });
    const [sender, other] = await Promise.all([1, 2].map(() => connectPeer(server).settled()));
    const heard = () => other.provider.awareness.getStates().get(sender.doc.clientID)?.text;
    sender.provider.setAwarenessField('text', 'short');
    await until(() => heard() === 'short');
    sender.provider.setAwarenessField('text', 'x'.repeat(5e6));
    await until(() => sender.closeCodes.includes(protocol.CloseCode.tooLarge));
    assert.deepEqual([heard(), other.closeCodes], ['short', []]);
  });
});

describe('a message of the wrong shape', () => {
  it('closes only its sender, and an update that is none is only rejected', async () => {
    const server = await start();
    const other = await write(server, 'safe');
    for (const message of [
      { type: 'unheard of' },
      { type: 'upload', ages: [[1]] },
      { type: 'upload', ages: 'none' },
      { type: 'diff', data: Uint8Array.of(9) },
      { type: 'seed' },
    ]) {
      assert.equal(
        (await (await join(server)).request(message)).code,
        protocol.CloseCode.malformed,
      );
    }
    const device = await new RawDevice().connect(server);
    assert.equal((await device.attach({ generation: '../x', version: 1 })).type, 'cut');
    const answer = await other.request({ type: 'upload', data: Uint8Array.of(1, 1, 255) });
    assert.equal(answer.reason, 'malformed');
    assert.equal(await read(server), 'safe');
  });
});

describe('access', () => {
  it('ends when a recheck never answers, for that key alone', async () => {
    let calls = 0;
    const auth = (token, room) => (room === 'room' && calls++ ? new Promise(() => {}) : 'write');
    const server = await start({ auth, recheckInterval: 20 });
    const [device, other] = [await join(server), await join(server, { room: 'other' })];
    await until(() => device.closed);
    assert.deepEqual([device.closed.reason, device.closeCode], ['denied', undefined]);
    assert.match(server.lines.join(), /has not answered/);
    assert.equal((await other.edit(() => 1).upload()).type, 'ack');
  });

  it('of a reader allows a round trip, and no edit', async () => {
    const server = await start({ auth: () => ({ access: 'read' }) });
    const device = await join(server);
    assert.equal(device.welcome.isReadOnly, true);
    assert.equal((await device.edit(() => 1).upload()).reason, 'denied');
    assert.equal((await device.request({ type: 'upload' })).type, 'ack');
    assert.equal(server.logs.size, 0);
  });
});

describe('heartbeats', () => {
  it('reach a device that only answers pings, and end one that does not', async (t) => {
    t.mock.timers.enable({ apis: ['setInterval'] });
    const server = await start();
    const hidden = await join(server);
    const older = await connectPeer(server).settled();
    let olderFrames = 0;
    older.provider.on('message', () => olderFrames++);
    const silent = await new RawDevice().connect(server, { autoPong: false });
    await silent.attach();
    const sockets = [hidden.socket, older.provider.configuration.websocketProvider.webSocket];
    // The provider's own timers would speak for it, or end it.
    older.provider.awareness.destroy();
    older.provider.configuration.websocketProvider.checkConnection = () => {};
    for (let beats = 1; beats <= 3; beats++) {
      assert.equal((await server.sync.health()).connections, 3);
      const before = [hidden.frames.length, olderFrames];
      t.mock.timers.tick(protocol.HEARTBEAT_INTERVAL);
      await until(() => hidden.frames.length > before[0] && olderFrames > before[1]);
      await Promise.all(sockets.map((socket) => (socket.ping(), once(socket, 'pong'))));
    }
    assert.equal((await server.sync.health()).connections, 2);
    await until(() => silent.closeCode);
  });
});

describe("the host's own routes", () => {
  it('still get a request that offers an upgrade to h2c, with its body', async () => {
    const http = createServer(async (incoming, response) => {
      response.end(`${incoming.method} ${incoming.url} ${(await incoming.toArray()).join('')}`);
    });
    for (const path of ['/sync', '/second']) (await start({ path })).sync.attach(http);
    await once(http.listen(0, '127.0.0.1'), 'listening');
    defer(() => (http.closeAllConnections(), http.close()));
    const headers = { Connection: 'Upgrade, HTTP2-Settings', Upgrade: 'h2c', 'HTTP2-Settings': '' };
    const body = 'x'.repeat(200_000);
    for (const path of ['/api', '/sync/room']) {
      const url = `http://127.0.0.1:${http.address().port}${path}`;
      const [response] = await once(
        request(url, { method: 'POST', headers }).end(body),
        'response',
      );
      assert.equal((await response.toArray()).join(''), `POST ${path} ${body}`);
    }
  });
});
