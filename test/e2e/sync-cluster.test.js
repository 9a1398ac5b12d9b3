import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { until } from '../support/until.js';
import { becomes } from './support/checks.js';
import { useDevices } from './sync/devices.js';
import { connectPeer } from './sync/peer.js';
import { startServer } from './sync/server.js';
import { skip, startPostgres, startRedis } from './sync/services.js';

describe('two instances behind Redis and PostgreSQL', { skip }, () => {
  const world = useDevices();

  async function startCluster() {
    const [redis, postgres] = await Promise.all([startRedis(), startPostgres()]);
    const start = () => startServer('--redis', redis.url, '--database', postgres.url);
    const servers = await Promise.all([start(), start()]);
    const relaysAre = (state) =>
      Promise.all(
        servers.map((server) => becomes(async () => (await server.health()).relay, state)),
      );
    await relaysAre('up');
    return { redis, postgres, servers, relaysAre };
  }

  const joinAt = async (server) => (await (await world.device({ server })).sync()).settled();

  it('serve one room, through the loss of Redis and of one instance', async () => {
    const { redis, servers, relaysAre } = await startCluster();
    const a = await joinAt(servers[0]);
    await a.add(1);
    await a.settled();
    const b = await joinAt(servers[1]);
    assert.equal((await b.read()).length, 1);
    await b.add(2);
    await a.has(1, 2);

    await redis.stop();
    await relaysAre('down');
    await a.add(3);
    await a.settled();
    await redis.start();
    // No further edit is made that could bring it along.
    await b.has(1, 2, 3);

    await relaysAre('up');
    await a.add(4);
    await a.settled();
    await servers[0].stop();
    await a.add(5);
    a.line.port = servers[1].port;
    await b.has(1, 2, 3, 4, 5);
    assert.equal(await servers[1].stop('SIGTERM'), 0);
    await Promise.all([a.page.close(), b.page.close(), servers[0].start()]);
    await (await joinAt(servers[0])).has(1, 2, 3, 4, 5);
  });

  it('lose nothing to quick reconnects, or while either service is down', async () => {
    const { redis, postgres, servers, relaysAre } = await startCluster();
    const visit = async (server, name) => {
      const peer = await connectPeer(server).settled();
      const { size } = peer.cells;
      peer.cells.set(name, true);
      (await peer.settled()).close();
      return size;
    };
    for (let i = 0; i < 8; i++) assert.equal(await visit(servers[i % 2], `quick-${i}`), i);

    await redis.stop();
    await relaysAre('down');
    await Promise.all(servers.map((server, i) => visit(server, `no-redis-${i}`)));

    const peer = await connectPeer(servers[0]).settled();
    await postgres.stop();
    peer.cells.set('no-database', true);
    await until(() => peer.refusal === 'unavailable');
    assert.equal(peer.provider.hasUnsyncedChanges, true);
    assert.equal((await servers[0].health()).status, 503);
    await postgres.start();
    (await peer.settled()).close();
    for (const server of servers) await becomes(async () => (await server.health()).documents, 0);

    await Promise.all(servers.map((server) => server.stop()));
    await servers[1].start();
    assert.equal(await visit(servers[1], 'last'), 11);
  });
});
