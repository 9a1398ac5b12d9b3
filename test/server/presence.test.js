import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { becomes } from '../e2e/support/checks.js';
import { skip, startRedis } from '../e2e/sync/services.js';
import { until } from '../support/until.js';
import { protocol, RawDevice } from './raw-device.js';
import { start } from './servers.js';

const auth = (token) => token && { access: 'read', user: { id: token } };

class Viewer extends RawDevice {
  get name() {
    return `${this.room}#presence#viewers`;
  }

  show(state) {
    this.socket.send(protocol.encodeMessage(this.name, { type: 'presence', state }));
    return this;
  }

  /** The state of each other user. */
  get others() {
    const last = new Map(
      this.messages.flatMap(({ entries = [] }) => entries.map((e) => [e.id, e])),
    );
    const present = [...last.values()].filter(({ state }) => state);
    return Object.fromEntries(present.map(({ user, state }) => [user.id, state]));
  }
}

async function enter(server, token, room) {
  const viewer = await new Viewer({ token, room }).connect(server);
  await viewer.attach();
  return viewer;
}

describe('presence', () => {
  it("shows the others of a room with auth's user, and stores nothing", async () => {
    const server = await start({ auth });
    const ada = (await enter(server, 'ada')).show({ card: 1 });
    (await enter(server, 'eve', 'other')).show({ card: 9 });
    const bob = (await enter(server, 'bob')).show({ user: { id: 'ada' } });
    await becomes(() => bob.others, { ada: { card: 1 } });
    await becomes(() => ada.others, { bob: { user: { id: 'ada' } } });
    ada.socket.terminate();
    await becomes(() => bob.others, {});
    assert.equal((await enter(server, '')).welcome.reason, 'denied');
    assert.equal(server.logs.size, 0);
  });

  it('passes on the last of many quick states, and refuses a large one', async () => {
    const server = await start({ auth });
    const [ada, bob] = [await enter(server, 'ada'), await enter(server, 'bob')];
    for (let x = 1; x <= 1000; x++) ada.show({ x });
    await becomes(() => bob.others, { ada: { x: 1000 } });
    assert.ok(bob.messages.length < 500, `${bob.messages.length} messages`);
    ada.show({ text: 'x'.repeat(protocol.MAX_PRESENCE) });
    await until(() => ada.closed?.reason === 'too-large');
    await becomes(() => bob.others, {});
  });

  it('crosses instances, and leaves with one that has lost Redis', { skip }, async (t) => {
    const redis = await startRedis();
    t.mock.timers.enable({ apis: ['setInterval'] });
    const servers = [
      await start({ auth, redis: redis.url }),
      await start({ auth, redis: redis.url }),
    ];
    for (const { sync } of servers) await until(async () => (await sync.health()).relay === 'up');
    const ada = (await enter(servers[0], 'ada')).show({ card: 1 });
    const eve = (await enter(servers[0], 'eve')).show({ card: 2 });
    await until(() => ada.others.eve && eve.others.ada);
    const bob = await enter(servers[1], 'bob');
    await becomes(() => bob.others, { ada: { card: 1 }, eve: { card: 2 } });
    eve.socket.close();
    await becomes(() => bob.others, { ada: { card: 1 } });
    await redis.stop();
    for (let i = 0; i < 4; i++) {
      t.mock.timers.tick(10_000);
      bob.socket.ping();
      await new Promise((resolve) => bob.socket.once('pong', resolve));
    }
    await becomes(() => bob.others, {});
  });
});
