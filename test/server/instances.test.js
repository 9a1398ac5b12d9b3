import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { describe, it } from 'node:test';
import { COMMAND, defer, startServer } from '../e2e/sync/server.js';
import { query, skip, startPgBouncer, startPostgres, startRedis } from '../e2e/sync/services.js';
import { until } from '../support/until.js';
import { join, read, updateOf, write } from './raw-device.js';
import { start } from './servers.js';

const { Redis } = createRequire(COMMAND)('ioredis');

async function twoInstances(options) {
  const [redis, postgres] = await Promise.all([startRedis(), startPostgres()]);
  const shared = { storage: undefined, database: postgres.url, redis: redis.url, ...options };
  const servers = await Promise.all([start(shared), start(shared)]);
  for (const { sync } of servers) await until(async () => (await sync.health()).relay === 'up');
  return { postgres, servers };
}

describe('two instances', { skip }, () => {
  it('keep one order of edits, seeds and writes of their own', async () => {
    const changes = [];
    const { servers } = await twoInstances({ onChange: ({ key }) => changes.push(key) });
    const devices = await Promise.all(servers.map((server) => join(server)));
    await devices[0].edit(() => ({ a: -1, list: [] })).upload(3600_000);
    await until(() => devices[1].value);
    devices.forEach((device, i) => device.cells.set('/.a', i));
    await Promise.all([devices[0].upload(1000), devices[1].upload(60_000)]);
    for (const device of devices) assert.equal((await device.catchUp()).value.a, 0);

    const rooms = await Promise.all(servers.map(({ sync }) => sync.open('room')));
    const ids = Array.from({ length: 20 }, (_, id) => id);
    await Promise.all(ids.map((id) => rooms[id % 2].add('k.list', { id })));
    const idsIn = (list) => list.map(({ id }) => id).sort((a, b) => a - b);
    for (const room of rooms) await until(async () => (await room.read('k.list.length')) === 20);
    assert.deepEqual(idsIn((await read(servers[1])).list), ids);
    assert.ok(changes.length >= 2 && changes.length <= 3, `${changes.length} calls`);

    const seeders = await Promise.all(servers.map((server) => join(server, { version: 2 })));
    const seeds = seeders.map((device, i) =>
      device.request({ type: 'seed', data: updateOf(i), revision: device.state.revision }),
    );
    const answers = (await Promise.all(seeds)).map(({ type }) => type);
    assert.deepEqual(answers.toSorted(), ['ack', 'closed']);
    for (const server of servers) {
      assert.equal(await read(server, { version: 2 }), answers.indexOf('ack'));
    }
  });

  it('do not both keep a key in memory that only one has devices for', async () => {
    const { servers } = await twoInstances();
    const writer = await write(servers[0], 0);
    await read(servers[1]);
    await until(async () => {
      await writer.edit((n) => n + 1).upload();
      return !(await servers[1].sync.health()).documents;
    });
    assert.equal(await read(servers[1]), writer.value);
  });

  it('keep their devices through summaries, and drop them when the table loses its end', async () => {
    const { servers, postgres } = await twoInstances();
    const [writer, watcher] = [await write(servers[0], { n: 0 }), await join(servers[1])];
    for (let n = 1; n <= 30; n++) {
      await writer.edit(() => ({ n, padding: `${n}`.padEnd(20_000) })).upload();
      await until(() => watcher.value.n === n);
    }
    const [{ count }] = await query(postgres, 'SELECT count(*)::int FROM statekeep_logs');
    assert.ok(count < 20, `${count} rows`);
    assert.equal(watcher.closed, undefined);

    const last = 'SELECT max(sequence) FROM statekeep_logs';
    await query(postgres, `DELETE FROM statekeep_logs WHERE sequence = (${last})`);
    await until(() => writer.closed && watcher.closed);
    assert.equal((await read(servers[1])).n, 29);
  });
});

describe('an instance', { skip }, () => {
  it('works behind PgBouncer, in both of its usual modes', async () => {
    const postgres = await startPostgres();
    for (const mode of ['session', 'transaction']) {
      const server = await startServer('--database', (await startPgBouncer(postgres, mode)).url);
      await (await write(server, 'first', { key: mode })).edit(() => mode).upload();
      await server.stop();
      await server.start();
      assert.equal(await read(server, { key: mode }), mode);
    }
  });

  it('is unhealthy while a table is missing, forbidden or read-only', async () => {
    const postgres = await startPostgres();
    await (await startServer('--database', postgres.url)).stop();
    const grant = 'GRANT SELECT, INSERT, DELETE ON statekeep_logs, statekeep_documents TO app';
    await query(postgres, `CREATE ROLE app LOGIN; ${grant}`);
    const server = await startServer('--database', postgres.url.replace('test@', 'app@'));
    await write(server, 1);
    const readOnly = (state) => [
      `ALTER SYSTEM SET default_transaction_read_only = ${state}`,
      'SELECT pg_reload_conf()',
    ];
    for (const [spoil, mend] of [
      [
        ['ALTER TABLE statekeep_logs RENAME TO gone'],
        ['ALTER TABLE gone RENAME TO statekeep_logs'],
      ],
      [['REVOKE INSERT ON statekeep_logs FROM app'], [grant]],
      [['REVOKE ALL ON statekeep_documents FROM app'], [grant]],
      [readOnly('on'), readOnly('off')],
    ]) {
      for (const statement of spoil) await query(postgres, statement);
      await until(async () => (await server.health()).status === 503);
      for (const statement of mend) await query(postgres, statement);
      await until(async () => (await server.health()).status === 200);
    }
  });

  it('says once that Redis forbids its channels, keeps its connections, and still relays', async () => {
    const user = ['--user', 'app', 'on', '>secret', '+@all', 'resetchannels'];
    const [redis, postgres] = await Promise.all([startRedis(...user), startPostgres()]);
    const admin = new Redis(redis.url);
    defer(() => admin.disconnect());
    const args = ['--redis', redis.url.replace('//', '//app:secret@'), '--database', postgres.url];
    const servers = await Promise.all([startServer(...args), startServer(...args)]);
    const [writer, watcher] = [await write(servers[0], 1), await join(servers[1])];
    await writer.edit(() => 2).upload();
    await until(() => watcher.value === 2);
    assert.equal((await servers[0].health()).relay, 'down');
    assert.equal(servers[0].process.output.match(/Redis is down.*NOPERM/g).length, 1);
    await admin.acl('SETUSER', 'app', 'allchannels');
    await until(async () => (await servers[0].health()).relay === 'up');
    assert.match(await admin.info('stats'), /total_connections_received:5\b/);
  });
});
