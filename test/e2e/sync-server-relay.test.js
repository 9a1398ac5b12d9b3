import assert from 'node:assert/strict';
import { afterEach, describe, it } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { until } from '../support/until.js';
import { becomes } from './support/checks.js';
import { connectPeer } from './sync/peer.js';
import { cleanUp, defer, openLine, startServer } from './sync/server.js';
import { skip, startPostgres, startRedis } from './sync/services.js';

afterEach(cleanUp);

const shows = (server, field, value) => becomes(async () => (await server.health())[field], value);

async function startInstance(redis, database) {
  const server = await startServer('--redis', redis, ...(database ? ['--database', database] : []));
  await shows(server, 'relay', 'up');
  return server;
}

async function visit(server, name) {
  const peer = await connectPeer(server).settled();
  peer.cells.set(name, true);
  (await peer.settled()).close();
}

/** A line to a service, whose `url` is the service's address with the line's port. */
async function lineTo({ url }) {
  const line = await openLine(new URL(url).port);
  return Object.assign(line, { url: url.replace(/:\d+/, `:${new URL(line.url).port}`) });
}

describe('an instance behind Redis and PostgreSQL', { skip }, () => {
  const startServices = () => Promise.all([startRedis(), startPostgres()]);

  it('passes on an edit whose device left while only this instance had lost Redis', async () => {
    const [redis, postgres] = await startServices();
    const line = await lineTo(redis);
    const cutOff = await startInstance(line.url, postgres.url);
    const watcher = await connectPeer(await startInstance(redis.url, postgres.url)).settled();
    line.cut();
    await shows(cutOff, 'relay', 'down');
    await visit(cutOff, 'edit');
    await shows(cutOff, 'documents', 0);
    line.isCut = false;
    await until(() => watcher.cells.has('edit'));
    assert.doesNotMatch(cutOff.process.output, /^ +at /m);
  });

  for (const [leaves, leave] of Object.entries({
    'unloads the document': (server) => shows(server, 'documents', 0),
    stops: (server) => server.stop('SIGTERM'),
  })) {
    it(`passes on an edit when it ${leaves} before a busy instance has asked for it`, async () => {
      const [redis, postgres] = await startServices();
      const [quick, busy] = await Promise.all(
        [1, 2].map(() => startInstance(redis.url, postgres.url)),
      );
      const watcher = await connectPeer(busy).settled();
      process.kill(busy.process.pid, 'SIGSTOP');
      await visit(quick, 'edit');
      await leave(quick);
      process.kill(busy.process.pid, 'SIGCONT');
      await until(() => watcher.cells.has('edit'));
    });
  }

  it('stops at SIGTERM while edits keep coming from another instance', async () => {
    const [redis, postgres] = await startServices();
    const line = await lineTo(postgres);
    const stopping = await startInstance(redis.url, line.url);
    const writer = await connectPeer(await startInstance(redis.url, postgres.url)).settled();
    const reader = await connectPeer(stopping).settled();
    line.delay = 100;
    const timer = setInterval(() => writer.cells.set('time', Date.now()), 10);
    defer(() => clearInterval(timer));
    await until(() => reader.cells.has('time'));
    const late = pause(15_000, 'still running', { ref: false });
    assert.equal(await Promise.race([stopping.stop('SIGTERM'), late]), 0);
  });

  it('answers /health with 503 in good time while the database hangs', async () => {
    const line = await lineTo(await startPostgres());
    const server = await startServer('--database', line.url);
    line.delay = 60_000;
    const late = pause(8000, { status: 'no answer' }, { ref: false });
    assert.equal((await Promise.race([server.health(), late])).status, 503);
  });

  it('shares no room with one that uses another database number of Redis', async () => {
    const { url } = await startRedis();
    const [live, trial] = await Promise.all([0, 1].map((n) => startInstance(`${url}/${n}`)));
    const peer = await connectPeer(live).settled();
    peer.cells.set('private', true);
    await peer.settled();
    assert.equal((await connectPeer(trial).settled()).cells.size, 0);
  });
});
