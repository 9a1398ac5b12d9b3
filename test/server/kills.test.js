import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { defer, startServer } from '../e2e/sync/server.js';
import { skip, startPostgres, startRedis } from '../e2e/sync/services.js';
import { until } from '../support/until.js';
import { join, read } from './raw-device.js';
import './servers.js';

// KILLS=100 node --test test/server/kills.test.js is the long form.
const KILLS = Number(process.env.KILLS ?? 4);
const KEYS = ['a', 'b'];
const DEVICES_EACH = 2;

/** Writes until its socket ends, and never returns. Notes each edit that it or any peer is told of. */
async function work(server, key, confirmed) {
  while (!server.isKilled) {
    const device = await join(server, { key }).catch(() => undefined);
    if (!device) continue;
    device.cells.observe(({ keysChanged }, { local }) => {
      for (const name of local ? [] : keysChanged) if (/^\/\.edit/.test(name)) confirmed.add(name);
    });
    if (!device.cells.has('')) device.cells.set('', ['object']);
    for (;;) {
      const name = `/.edit${crypto.randomUUID().slice(0, 13)}`;
      device.cells.set(name, 1);
      // These make summaries and compactions, so that kills fall into those too.
      device.cells.set(`/.padding${device.doc.clientID % 4}`, 'x'.repeat(3000));
      device.cells.set(`/.${crypto.randomUUID().repeat(60)}`, ['deleted']);
      if ((await device.upload()).type !== 'ack') break;
      confirmed.add(name);
    }
    device.socket.terminate();
  }
}

async function assertNoLoss(server, confirmed) {
  for (const key of KEYS) {
    const names = [...confirmed[key]];
    const value = await read(server, { key });
    assert.deepEqual(
      names.filter((name) => !value[name.slice(2)]),
      [],
    );
  }
}

async function killUnderLoad(t, servers) {
  const confirmed = Object.fromEntries(KEYS.map((key) => [key, new Set()]));
  const total = () => KEYS.reduce((sum, key) => sum + confirmed[key].size, 0);
  const load = (server) => {
    server.isKilled = false;
    const keys = KEYS.flatMap((key) => Array(DEVICES_EACH).fill(key));
    server.load = Promise.all(keys.map((key) => work(server, key, confirmed[key])));
  };
  const kill = async (server) => {
    const stopped = server.stop('SIGKILL');
    server.isKilled = true;
    await Promise.all([stopped, server.load]);
  };
  // Otherwise the devices of a test that has failed would try for ever.
  defer(() => servers.forEach((server) => (server.isKilled = true)));
  servers.forEach(load);
  for (let kills = 0; kills < KILLS; kills++) {
    const goal = total() + 5 + ((kills * 37) % Math.ceil(400 / KILLS + 10));
    const explain = () =>
      `${goal - total()} edits short at kill ${kills}: ${servers[0].process.output}`;
    await until(() => total() >= goal, explain);
    const server = servers[kills % servers.length];
    await kill(server);
    // The others pause, or their edits during the restart would be most of the test.
    const others = servers.filter((other) => other !== server);
    const next = total() + 5;
    if (others.length) await until(() => total() >= next);
    for (const other of others) process.kill(other.process.pid, 'SIGSTOP');
    await server.start();
    for (const other of others) process.kill(other.process.pid, 'SIGCONT');
    if (kills % 10 === 9) {
      await assertNoLoss(server, confirmed);
      console.log(`No loss among ${total()} edits after ${kills + 1} kills.`);
    }
    load(server);
  }
  await Promise.all(servers.map(kill));
  await servers[0].start();
  await assertNoLoss(servers[0], confirmed);
  const { generation } = (await join(servers[0], { key: KEYS[0] })).welcome;
  t.diagnostic(`${KILLS} kills, ${total()} edits, generation ${generation.split('.')[1] ?? 0}`);
}

describe('a server that is killed under load loses no edit that anyone has heard of', () => {
  it('on files', async (t) => killUnderLoad(t, [await startServer()]));

  it('on PostgreSQL, with two instances', { skip }, async (t) => {
    const [redis, postgres] = await Promise.all([startRedis(), startPostgres()]);
    const start = () => startServer('--redis', redis.url, '--database', postgres.url);
    await killUnderLoad(t, await Promise.all([start(), start()]));
  });
});
