/* global sync, handle, reported, configureSync */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { until } from '../support/until.js';
import { becomes } from './support/checks.js';
import { todos, useDevices } from './sync/devices.js';

const world = useDevices();

function countSockets(tab) {
  const count = { sockets: 0 };
  tab.page.on('websocket', () => count.sockets++);
  return count;
}

describe('the socket of a room', () => {
  it('carries all the keys of a tab, and goes on when one of them stops', async () => {
    const a = await world.device();
    const count = countSockets(a);
    await a.run(async (url) => {
      globalThis.others = Array.from({ length: 20 }, (_, i) => sync(`key${i}`, url));
      await Promise.all(globalThis.others.map((other) => other.settled()));
    }, `${a.line.url}/room`);
    await (await a.sync()).settled();
    await a.run(() => handle.stop());
    await (await (await a.sync()).settled()).add(1);
    await a.run(() => globalThis.others.forEach((other) => other.stop()));
    await a.settled();
    assert.equal(count.sockets, 1);
    await (await world.joined()).has(1);
    await a.run(() => handle.stop());
    await becomes(() => a.line.connections, 0);
  });

  it("stays open through a hidden tab's slow timers, and a clock that jumps", async () => {
    const a = await world.device();
    await a.page.clock.install();
    await a.page.reload();
    const count = countSockets(a);
    await (await a.sync()).settled();
    for (let minute = 0; minute < 6; minute++) {
      // All timers that are due fire once, as they do in a tab that has been hidden for long.
      await a.page.clock.fastForward(60_000);
      await a.page.clock.setSystemTime(Date.now() + (minute % 2 ? 1 : -1) * 86_400_000);
      // The answer to a probe is ahead of this one, so it has time to arrive, as in a real minute.
      await a.settled();
    }
    await a.add(1);
    await a.settled();
    assert.equal(count.sockets, 1);
  });

  it('is given up when the server stops answering', async () => {
    const a = await world.device();
    await a.page.clock.install();
    await a.page.reload();
    await (await a.sync()).settled();
    a.line.isMuted = true;
    await a.page.clock.runFor(50_000);
    await a.reaches({ state: 'offline', error: undefined });
  });
});

describe('the status', () => {
  it('has no error where the token cannot be fetched for lack of a network', async () => {
    const a = await world.device();
    await a.run(() =>
      configureSync({ token: async () => (await fetch('/plain.html')).statusText }),
    );
    await (await a.sync()).settled();
    await a.page.context().setOffline(true);
    await a.reaches({ state: 'offline', error: undefined });
    await a.page.context().setOffline(false);
    await a.settled();

    // On a train, the browser believes in its network.
    let tries = 0;
    await a.page.route('**/plain.html', (route) => (tries++, route.abort()));
    a.line.cut();
    await until(() => tries > 1);
    await a.reaches({ state: 'offline', error: undefined });
    assert.deepEqual(await a.run(() => reported), []);
  });

  it('names any other failure of the token function', async () => {
    const a = await world.device();
    await a.run(() => configureSync({ token: () => JSON.parse('<html>') }));
    const { error } = await (await a.sync()).reaches({ state: 'offline', reason: 'denied' });
    assert.match(error, /token function threw SyntaxError/);
  });

  it("names an address that the page's policy forbids", async () => {
    const policy = `<meta http-equiv="Content-Security-Policy" content="connect-src 'self'">`;
    world.site.routes['/policy.html'] =
      `${policy}<script type="module" src="/with-sync.js"></script>`;
    const a = await (await world.device({ address: '/policy.html' })).sync();
    assert.match((await a.reaches({ state: 'offline', reason: 'blocked' })).error, /connect-src/);
  });
});

describe('the engine', () => {
  it('is loaded after the stored value shows, is tried again, and gets the early edits', async () => {
    const a = await world.joined();
    await a.add(1);
    await a.settled();
    let tries = 0;
    let isReachable = false;
    await a.page.route(/leader/, (route) =>
      isReachable ? route.continue() : (tries++, route.abort()),
    );
    await a.page.reload();
    await (await a.sync()).shows(todos(1));
    await a.add(2);
    await a.reaches({ state: 'offline', pending: true, error: undefined });
    await until(() => tries > 0);
    isReachable = true;
    await a.settled();
    await (await world.joined()).has(1, 2);
  });
});
