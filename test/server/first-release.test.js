import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { describe, it } from 'node:test';
import { startServer, temporaryFolder } from '../e2e/sync/server.js';
import { query, skip, startPostgres } from '../e2e/sync/services.js';
import { until } from '../support/until.js';
import { olderDevice } from './older-device.js';
import { join, RawDevice, read, valueOf, write } from './raw-device.js';
import { command, start } from './servers.js';

// The fixtures are what the server and the devices of commit fa72802 have stored. Never make them anew.
const FIXTURES = new URL('fixtures/first-release/', import.meta.url);

const TODOS = { room: 'teams/42', key: 'todos' };
const VALUE = [
  { id: 'welcome', title: 'Welcome' },
  { id: 1, title: 'Swim', votes: 2, tags: ['wet'], due: new Date(86_400_000) },
];

function copyFiles() {
  const dir = temporaryFolder();
  cpSync(new URL('files', FIXTURES), dir, { recursive: true });
  return dir;
}

async function withRows() {
  const postgres = await startPostgres();
  const columns = 'name text PRIMARY KEY, state bytea NOT NULL, saved_at timestamptz NOT NULL';
  await query(postgres, `CREATE TABLE statekeep_documents (${columns})`);
  for (const row of JSON.parse(readFileSync(new URL('rows.json', FIXTURES)))) {
    const insert = "INSERT INTO statekeep_documents VALUES ($1, decode($2, 'hex'), $3)";
    await query(postgres, insert, [row.name, row.state, row.saved_at]);
  }
  return postgres;
}

async function assertOpensWhole(server) {
  for (let round = 0; round < 2; round++) {
    assert.deepEqual(await read(server, TODOS), VALUE);
    assert.deepEqual((await olderDevice(server, TODOS).settled()).value, VALUE);
    const device = await new RawDevice({ room: 'teams/42', key: 'settings' }).connect(server);
    assert.equal((await device.attach()).version, 3);
    assert.deepEqual((await device.catchUp()).value, { theme: 'version 3' });
    const lower = await olderDevice(server, { room: 'teams/42', key: 'settings' }).settled();
    assert.deepEqual(lower.value, { theme: 'version 1' });
    // Its root cell was bad, so an older device that joined found nothing.
    const mended = await olderDevice(server, { room: 'spoiled', key: 'list' }).settled();
    assert.deepEqual(mended.value, [{ id: 1 }, { id: 2 }]);
    await server.stop();
    await server.start();
  }
}

describe('what the first release has stored', () => {
  it('opens whole from its files', async () => {
    const dir = copyFiles();
    await assertOpensWhole(await startServer('--dir', dir));
    assert.doesNotMatch(readdirSync(dir).join(), /\.yjs/);
  });

  it('opens whole from its rows', { skip }, async () => {
    const postgres = await withRows();
    assert.match(
      await command('rooms', '--database', postgres.url),
      /teams\/42 .* settings, todos/,
    );
    await assertOpensWhole(await startServer('--database', postgres.url));
    assert.deepEqual(await query(postgres, 'SELECT name FROM statekeep_documents'), []);
  });

  it('is neither served nor deleted if it is damaged', async () => {
    const dir = copyFiles();
    for (const file of readdirSync(dir)) writeFileSync(joinPath(dir, file), 'damaged');
    await assert.rejects(join(await startServer('--dir', dir), TODOS), /cannot/);
    assert.equal(readdirSync(dir).filter((file) => file.endsWith('.yjs')).length, 4);
  });

  it('does not come back after a purge, though its name was not known', async () => {
    const dir = copyFiles();
    const server = await startServer('--dir', dir);
    await read(server, { room: 'teams/42', key: 'settings' });
    await command('purge', 'teams/42', '--dir', dir);
    assert.equal(await read(server, TODOS), undefined);
  });
});

describe('a device of the first release', () => {
  it('syncs beside a new one, through a cut and a kill', async () => {
    const server = await start();
    const device = await write(server, [{ id: 'new' }]);
    const older = await olderDevice(server).settled();
    await older.write([...older.value, { id: 'online' }]).settled();
    server.kill();
    older.write([...older.value, { id: 'offline' }]);
    await server.start();
    await (await device.connect(server)).attach();
    await (await device.catchUp()).edit((list) => void (list[0].n = 1)).upload();
    const value = [{ id: 'new', n: 1 }, { id: 'online' }, { id: 'offline' }];
    await until(() => device.value.length === 3 && older.value[0].n);
    assert.deepEqual([device.value, older.value], [value, value]);
  });

  it('says why it has stopped after a compaction, and keeps its edits', async () => {
    const server = await start();
    const older = await olderDevice(server).settled();
    await older.write(['sent']).settled();
    await server.compact('room');
    older.write(['sent', 'unsent']);
    await until(() => older.link.problem);
    assert.match(older.link.problem, /needs a newer release of the application/);
    assert.deepEqual(older.value, ['sent', 'unsent']);
    assert.deepEqual(valueOf((await join(server)).state.data), ['sent']);
  });
});
