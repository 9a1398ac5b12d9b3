import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join as joinPath } from 'node:path';
import { describe, it } from 'node:test';
import { defer, startServer, temporaryFolder } from '../e2e/sync/server.js';
import { until } from '../support/until.js';
import { RawDevice, read, valueOf, write } from './raw-device.js';
import { command } from './servers.js';

const { createSyncServer } = await import('../../server/dist/index.js');

async function open(dir) {
  const server = await createSyncServer({ dir, log() {} });
  defer(() => server.close().catch(() => {}));
  return server;
}

const logIn = (dir) =>
  joinPath(
    dir,
    fs.readdirSync(dir).find((file) => file.endsWith('.log')),
  );

/** A file with two entries, and how long it was with the first. */
async function twoEntries() {
  const dir = temporaryFolder();
  const server = await open(dir);
  const room = await server.open('room');
  await room.write('k', 'first');
  const [file, firstLength] = [logIn(dir), fs.statSync(logIn(dir)).size];
  await room.write('k', 'second');
  await server.close();
  return { dir, file, firstLength, bytes: fs.readFileSync(file) };
}

async function withRoom(dir, work) {
  const server = await open(dir);
  try {
    return await work(await server.open('room'));
  } finally {
    await server.close();
  }
}

describe("a log's file", () => {
  it('that a crash has cut short anywhere opens without that entry, and can be added to', async () => {
    const { dir, file, firstLength, bytes } = await twoEntries();
    const cuts = [1, 15, 16, 17, 40].map((more) => bytes.subarray(0, firstLength + more));
    const zeroed = [firstLength, firstLength + 30].map((from) => Buffer.from(bytes).fill(0, from));
    for (const left of [...cuts, bytes.subarray(0, -1), ...zeroed]) {
      fs.writeFileSync(file, left);
      await withRoom(dir, (room) => room.update('k', (value) => `${value} and third`));
      assert.equal(await withRoom(dir, (room) => room.read('k')), 'first and third');
    }
  });

  it('with any one byte changed is neither served nor overwritten', async () => {
    const { dir, file, bytes } = await twoEntries();
    await withRoom(dir, async (room) => {
      for (let at = 0; at < bytes.length; at++) {
        const changed = Buffer.from(bytes);
        changed[at] ^= 1;
        fs.writeFileSync(file, changed);
        await assert.rejects(room.write('k', 'third'), { code: 'storage' }, `byte ${at}`);
        assert.deepEqual(fs.readFileSync(file), changed);
      }
    });
  });

  it('that is damaged can still be purged', async () => {
    const { dir, file, bytes } = await twoEntries();
    fs.writeFileSync(file, bytes.fill(1, bytes.length - 20));
    await withRoom(dir, (room) => room.purge());
    assert.equal(fs.existsSync(file), false);
  });

  it('that is replaced under the server is not added to', async () => {
    const { dir, file, firstLength, bytes } = await twoEntries();
    const room = await (await open(dir)).open('room');
    await room.read('k');
    fs.writeFileSync(file, bytes.subarray(0, firstLength));
    await assert.rejects(room.write('k', 'third'), { code: 'storage' });
    assert.equal(await room.read('k'), 'first');
  });
});

describe('format 1 of the logs', () => {
  // This release has written the fixture. Never make it anew.
  it('opens with its edits, times, sealed copies and purge marks', async () => {
    const dir = temporaryFolder();
    fs.cpSync(new URL('fixtures/format-1', import.meta.url), dir, { recursive: true });
    const server = await startServer('--dir', dir);
    const first = { generation: '', version: 1 };
    const device = new RawDevice({ version: 2, clientID: 7 });
    device.cells.set('', 'shows that it has held the first generation');
    assert.equal((await (await device.connect(server)).attach(first)).held, 'sealed');
    assert.deepEqual(valueOf((await device.fetch()).data), { text: 'version 1' });
    const { ages } = await device.request({ type: 'ages', of: 'current', maxAge: Infinity });
    assert.deepEqual(ages.map(([cell]) => cell).sort(), ['', '/.more', '/.text']);
    assert.deepEqual(await read(server, { version: 2 }), { text: 'version 2', more: new Date(5) });
    device.room = 'purged';
    assert.equal((await device.attach(first)).held, 'purged');
  });
});

describe('a folder', () => {
  it('that has gone fails the write and /health, until it is back', async () => {
    const server = await startServer();
    const device = await write(server, ['stored']);
    server.wipe();
    fs.writeFileSync(server.dir, '');
    assert.equal((await device.edit((list) => [...list, 'next']).upload()).reason, 'storage');
    assert.equal((await server.health()).status, 503);
    fs.rmSync(server.dir);
    await write(server, ['again']);
    assert.equal((await server.health()).status, 200);
    await until(() => fs.existsSync(joinPath(server.dir, 'server.lock')));
  });

  it('is refused to a second server, and free once the first is killed', async () => {
    const server = await startServer();
    await write(server, 'kept');
    await assert.rejects(command('--port', '0', '--dir', server.dir), /Another server is using it/);
    const copy = joinPath(temporaryFolder(), 'copy');
    fs.cpSync(server.dir, copy, { recursive: true });
    assert.equal(await withRoom(copy, (room) => room.read('k')), 'kept');
    await server.stop('SIGKILL');
    await server.start();
    assert.equal(await read(server), 'kept');
  });

  it('is refused to a second server in the same process', async () => {
    const dir = temporaryFolder();
    await open(dir);
    await assert.rejects(open(dir), /Another server is using it/);
  });

  it('is refused while a server on another machine touches its lock', async () => {
    const dir = temporaryFolder();
    const lock = joinPath(dir, 'server.lock');
    const folder = `${fs.statSync(dir, { bigint: true }).ino}`;
    fs.writeFileSync(lock, JSON.stringify({ pid: 1, machine: 'elsewhere', folder }));
    const timer = setInterval(() => fs.utimesSync(lock, new Date(), new Date()), 50);
    defer(() => clearInterval(timer));
    await assert.rejects(open(dir), /Another server is using it/);
  });
});
