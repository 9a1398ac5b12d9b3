import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { afterEach, describe, it } from 'node:test';
import { createSyncServer } from '../../server/dist/index.js';
import { until } from '../support/until.js';
import { run } from './package/consumer.js';
import { becomes } from './support/checks.js';
import { connectPeer, WebSocket } from './sync/peer.js';
import {
  cleanUp,
  COMMAND,
  defer,
  startProcess,
  startServer,
  temporaryFolder,
} from './sync/server.js';

afterEach(cleanUp);

const PACKAGE = dirname(dirname(COMMAND));

const command = (...args) => run(temporaryFolder(), process.execPath, COMMAND, ...args);

async function write(server, value, options) {
  const peer = await connectPeer(server, options).settled();
  peer.cells.set('', value);
  return peer.settled();
}

const read = async (server, options) =>
  (await connectPeer(server, options).settled()).cells.get('');

/** Gives `'open'`, or the error of the upgrade. */
function upgrade(url, origin) {
  const socket = new WebSocket(url, { origin });
  return once(socket, 'open').then(
    () => (socket.close(), 'open'),
    ({ message }) => message,
  );
}

describe('the command', () => {
  it('lists every option in --help', async () => {
    const { stdout } = await command('--help');
    const names = ['port', 'host', 'dir', 'database', 'redis', 'auth', 'origin', 'max-payload'];
    for (const name of names) assert.match(stdout, new RegExp(`^ +--${name} `, 'm'));
  });

  for (const [args, reason] of [
    [['--host', '0.0.0.0'], /needs --auth/],
    [['--prot', '1'], /Unknown option '--prot'/],
    [['--port', 'many'], /--port must be a whole number/],
    [['--auth', 'missing.js'], /"missing.js" cannot be loaded/],
    [['--origin', '*'], /is no origin/],
    [['--database', 'mysql://user:secret@127.0.0.1'], /^(?![^]*secret).*postgres:/],
  ]) {
    it(`refuses ${args.join(' ')}`, () =>
      assert.rejects(command(...args), ({ code, stderr }) => code === 1 && reason.test(stderr)));
  }

  it('listens on loopback', async () => {
    assert.match((await startServer()).url, /^ws:\/\/127\.0\.0\.1:/);
  });

  it('saves at SIGTERM, and leaves only whole files with names of its own', async () => {
    const server = await startServer();
    await write(server, 'kept', { room: 'team/42' });
    assert.equal(await server.stop('SIGTERM'), 0);
    assert.match(readdirSync(server.dir).join(), /^[\da-f]{64}\.log$/);
    await server.start();
    assert.equal(await read(server, { room: 'team/42' }), 'kept');
    assert.equal(await read(server, { room: 'team/43' }), undefined);
  });

  it('runs through npm run server, and saves when npm is ended', async () => {
    const args = ['run', 'server', '--', '--port', '0', '--dir', temporaryFolder()];
    const options = { cwd: dirname(PACKAGE), endWith: 'SIGTERM' };
    const npm = await startProcess('npm', args, /Listening.*\n/, options);
    await write({ url: /ws:\S+/.exec(npm.output)[0] }, 'kept');
    await npm.stop();
    assert.match(npm.output, /All rooms are saved/);
  });

  it('neither serves nor overwrites a damaged file', async () => {
    const server = await startServer();
    (await write(server, 'x')).close();
    await server.stop('SIGTERM');
    const file = join(server.dir, readdirSync(server.dir)[0]);
    writeFileSync(file, 'damaged');
    await server.start();
    const peer = connectPeer(server);
    await becomes(() => peer.refusal, 'unavailable');
    await write(server, 'fine', { room: 'other' });
    assert.equal(await server.stop('SIGTERM'), 0);
    assert.equal(readFileSync(file, 'utf8'), 'damaged');
  });

  it('installs from its tarball, and runs outside the checkout', async () => {
    const folder = temporaryFolder();
    // A copy without any packages or builds stands for a fresh clone.
    const clone = temporaryFolder();
    const filter = (path) => !/[\\/](node_modules|dist|data)$/.test(path);
    for (const name of ['server', 'src', 'tsconfig.json', 'package.json']) {
      cpSync(join(PACKAGE, '..', name), join(clone, name), { recursive: true, filter });
    }
    await run(clone, 'npm', 'pack', './server', '--pack-destination', folder);
    const [tarball] = readdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{ "private": true }');
    await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', `./${tarball}`);
    const installed = join(folder, 'node_modules/.bin/statekeep-server');
    const { output } = await startProcess(installed, ['--port', '0'], /Listening.*\n/, {
      cwd: folder,
    });
    const server = { url: /ws:\S+/.exec(output)[0] };
    await write(server, 'installed');
    assert.equal(await read(server), 'installed');
    const imported = "console.log(Object.keys(await import('statekeep-server')))";
    const { stdout } = await run(folder, process.execPath, '--input-type=module', '-e', imported);
    assert.match(stdout, /createSyncServer/);

    cpSync(join(PACKAGE, '../test/server/typed-consumer.ts'), join(folder, 'consumer.mts'));
    const types = ['--types', 'node', '--typeRoots', join(PACKAGE, 'node_modules/@types')];
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', ...types];
    await run(folder, join(PACKAGE, 'node_modules/.bin/tsc'), ...flags, 'consumer.mts');
  });
});

describe('a client', () => {
  it('from a foreign origin is refused, unless --origin names that', async () => {
    const { url } = await startServer('--origin', 'https://app.example');
    const answers = {
      'http://localhost:5173': /open/,
      'https://app.example': /open/,
      'https://app.example.evil.example': /403/,
      'http://127.0.0.1.evil.example': /403/,
      null: /403/,
    };
    for (const [origin, answer] of Object.entries(answers)) {
      assert.match(await upgrade(`${url}/room`, origin), answer, origin);
    }
  });

  it('of a room named like a path is refused', async () => {
    const server = await startServer();
    for (const name of [
      '../escape',
      '/etc/passwd',
      'a%2F..%2Fb',
      'a\\b',
      'a\0',
      '%',
      'x'.repeat(3000),
    ]) {
      const peer = connectPeer(server, { name });
      await becomes(() => peer.refusal, 'bad-room');
      peer.close();
    }
    await server.stop('SIGTERM');
    assert.deepEqual(readdirSync(dirname(server.dir), { recursive: true }), ['data']);
  });

  it('that sends malformed messages is disconnected, and nothing is touched', async () => {
    const server = await startServer();
    const other = await write(server, 'safe');
    const name = [...Buffer.from('room#1#todos#1')];
    const inRoom = (...bytes) => Buffer.from([name.length, ...name, ...bytes]);
    const messages = [
      'text',
      Buffer.from([255, 255, 255]),
      inRoom(99),
      inRoom(0, 7, 0),
      inRoom(0, 2, 4, 1, 1, 255, 255),
      inRoom(0, 2, 100, 0, 0),
      inRoom(0, 0, 2, 5, 255),
    ];
    for (const message of messages) {
      const socket = new WebSocket(`${server.url}/room`);
      await once(socket, 'open');
      socket.send(inRoom(2, 0, 0));
      socket.send(message);
      const [code] = await once(socket, 'close');
      assert.ok([1007, 4401].includes(code), `${code}`);
    }
    assert.deepEqual(other.closeCodes, []);
    assert.equal(await read(server), 'safe');
    assert.equal((await server.health()).status, 200);
  });

  it('cannot grow a document past its limit, which can still be read', async () => {
    const server = await startServer('--max-document', '5000');
    const peer = await write(server, 'x'.repeat(3000));
    peer.cells.set('/.more', 'y'.repeat(3000));
    await until(() => peer.closeCodes.includes(1009));
    peer.close();
    assert.deepEqual([...(await connectPeer(server).settled()).cells.keys()], ['']);
  });
});

describe('createSyncServer', () => {
  async function mount(options) {
    const lines = [];
    const log = (line) => lines.push(line);
    const sync = await createSyncServer({ dir: temporaryFolder(), path: '/sync', log, ...options });
    const http = createServer(sync.handleHealth);
    sync.attach(http);
    await once(http.listen(0, '127.0.0.1'), 'listening');
    defer(() => (http.close(), sync.close()));
    return { url: `ws://127.0.0.1:${http.address().port}`, lines, http };
  }

  it('asks auth about the room that the document belongs to, whatever the address', async () => {
    const server = await mount({ auth: (token, room) => token === room && 'write' });
    const own = { room: 'sync/ada%20l', token: 'ada l' };
    await write(server, 'private', own);
    const intruder = connectPeer(server, {
      room: 'sync/bob',
      name: 'sync/ada%20l#1#todos#1',
      token: 'bob',
    });
    await becomes(() => intruder.refusal, 'permission-denied');
    await until(() => intruder.closeCodes.length);
    assert.equal(intruder.cells.size, 0);
    assert.match(await upgrade(`${server.url}/elsewhere`), /hang up/);
  });

  it('takes a path that is percent-encoded in an address', async () => {
    const server = await mount({ path: '/büro' });
    assert.equal(await upgrade(`${server.url}/büro/room`), 'open');
    await write(server, 'x', { room: 'b%C3%BCro/room' });
  });

  it('closes a request that neither of two mounted servers wants', async () => {
    const server = await mount();
    const second = await createSyncServer({ dir: temporaryFolder(), path: '/second' });
    second.attach(server.http);
    defer(second.close);
    for (const room of ['sync/room', 'second/room']) await write(server, 'x', { room });
    const socket = new WebSocket(`${server.url}/elsewhere`, { handshakeTimeout: 5000 });
    assert.match((await once(socket, 'error'))[0].message, /hang up/);
  });

  it('drops what a read-only client writes', async () => {
    const server = await mount({ auth: (token) => token });
    const [writer, reader] = ['write', 'read'].map((token) => ({ room: 'sync/room', token }));
    const peer = await connectPeer(server, reader).settled();
    let messages = 0;
    peer.provider.on('message', () => messages++);
    peer.cells.set('', 'forbidden');
    await until(() => messages);
    assert.equal(peer.provider.hasUnsyncedChanges, true);
    assert.equal(await read(server, writer), undefined);
  });

  it('ends a connection whose token has expired, and logs no token', async () => {
    let isValid = true;
    const auth = (token) => (isValid ? 'write' : Promise.reject(new Error(`${token} has expired`)));
    const server = await mount({ auth, recheckInterval: 20 });
    const peer = await connectPeer(server, { room: 'sync/room', token: 'secret' }).settled();
    isValid = false;
    await becomes(() => peer.closeCodes[0], 4401);
    assert.match(server.lines.join(), /auth\(\) threw/);
    assert.doesNotMatch(server.lines.join(), /secret/);
  });

  it('names an option that is wrong', async () => {
    await assert.rejects(createSyncServer({ maxPayload: '1mb' }), /"maxPayload" must be/);
    await assert.rejects(createSyncServer({ origin: [] }), /no option "origin"/);
  });
});
