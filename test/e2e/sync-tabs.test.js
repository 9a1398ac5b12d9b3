/* global store, handle */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import puppeteer from 'puppeteer-core';
import { findChromium } from '../support/chromium.js';
import { skipInShell } from '../support/programs.js';
import { launchProfile } from './support/browser.js';
import { becomes } from './support/checks.js';
import { prepareKill } from './support/crash.js';
import { todos, useDevices } from './sync/devices.js';
import { defer, temporaryFolder } from './sync/server.js';

const COUNTER = { defaults: 0, counters: [''] };

const count = (tab, times) =>
  tab.run(async (n) => {
    for (let i = 0; i < n; i++) await store.update('todos', (value) => value + 1);
  }, times);

const world = useDevices({
  launchOptions: { ignoreDefaultArgs: ['--disable-back-forward-cache'] },
});

const follower = async (leader, options) =>
  (await (await world.beside(leader)).sync(options)).settled();

describe('the tabs of one device', () => {
  it('share one socket and one status, and do not echo', async () => {
    const leader = await world.joined(COUNTER);
    const [second, b] = [await follower(leader, COUNTER), await world.joined(COUNTER)];
    assert.equal(leader.line.connections, 1);
    await Promise.all([leader, second, b].map((tab) => count(tab, 10)));
    for (const tab of [leader, second, b]) await tab.shows(30);
    for (const tab of [leader, second]) await tab.settled();

    const { sent } = leader.line;
    await count(b, 20);
    for (const tab of [leader, second]) await tab.shows(50);
    // A keep-alive may have passed, but not twenty updates.
    assert.ok(leader.line.sent - sent < 100);

    await leader.goOffline();
    await count(second, 1);
    for (const tab of [leader, second]) await tab.reaches({ state: 'offline', pending: true });
  });

  it('go on when the leading one closes, with its unsent edits', async () => {
    const leader = await world.joined();
    const second = await follower(leader);
    await leader.goOffline();
    await leader.add(1);
    await leader.page.close();
    await second.add(2);
    await second.goOnline();
    await (await world.joined()).has(1, 2);
  });

  it('go on while the leading one is frozen, which then catches up', async () => {
    // Playwright keeps its pages visible, and a visible page cannot be frozen.
    const { executablePath, args, shell } = await findChromium();
    const headless = shell ? 'shell' : true;
    const browser = await puppeteer.launch({ executablePath, args, headless, timeout: 120_000 });
    defer(() => browser.close());
    const leader = await (await (await world.device({ context: browser })).sync()).settled();
    const second = await (await (await world.open(browser, leader.line, '/')).sync()).settled();
    const b = await world.joined();
    const session = await leader.page.createCDPSession();
    await session.send('Page.setWebLifecycleState', { state: 'frozen' });
    const candidates = () =>
      navigator.locks.query().then(({ held, pending }) => held.length + pending.length);
    await becomes(() => second.run(candidates), 1);
    await second.add(1);
    await b.add(2);
    for (const tab of [second, b]) await tab.has(1, 2);
    await session.send('Page.setWebLifecycleState', { state: 'active' });
    await leader.add(3);
    await leader.settled();
    for (const tab of [leader, b]) await tab.has(1, 2, 3);
  });

  it('take over from a leader that hangs', async () => {
    const leader = await world.joined();
    const [second, b] = [await follower(leader), await world.joined()];
    // A synchronous request blocks the tab until the test answers it.
    const asked = new Promise(
      (resolve) => (world.site.routes['/hang'] = (_, answer) => resolve(answer)),
    );
    const hanging = leader.run(() => {
      const request = new XMLHttpRequest();
      request.open('GET', '/hang', false);
      request.send();
    });
    const response = await asked;
    await b.add(1);
    await second.has(1);
    response.end();
    await hanging;
    await leader.has(1);
    await becomes(() => leader.line.connections, 1);
  });

  it('hand the lead to the one that becomes visible', async () => {
    const leader = await world.joined();
    const second = await follower(leader);
    const opened = second.page.waitForEvent('websocket');
    await second.run(() => void document.dispatchEvent(new Event('visibilitychange')));
    await opened;
    await leader.add(1);
    await leader.settled();
    await becomes(() => leader.line.connections, 1);
    await (await world.joined()).has(1);
  });

  it('count each edit once where there are no locks, and all lead', async () => {
    const context = await world.site.newContext();
    await context.addInitScript(() => delete Navigator.prototype.locks);
    const first = await (await (await world.device({ context })).sync(COUNTER)).settled();
    const tabs = [first, await follower(first, COUNTER), await world.joined(COUNTER)];
    assert.equal(first.line.connections, 2);
    await Promise.all(tabs.map((tab) => count(tab, 20)));
    for (const tab of [...tabs, ...tabs]) await tab.settled();
    for (const tab of tabs) assert.equal(await tab.read(), 60);
  });
});

const { shell } = await findChromium();

describe('the back/forward cache', { skip: skipInShell(shell) }, () => {
  it('takes a page that syncs, which goes on at its return', async () => {
    const [a, b] = [await world.joined(), await world.joined()];
    // Playwright loses track of a restored page, so this speaks to it directly.
    const session = await a.page.context().newCDPSession(a.page);
    const run = async (code) => {
      const options = { expression: `(${code})()`, awaitPromise: true, returnByValue: true };
      return (await session.send('Runtime.evaluate', options).catch(() => ({}))).result?.value;
    };
    await run(() => {
      addEventListener('pageshow', ({ persisted }) => (globalThis.wasCached = persisted));
      addEventListener('pagehide', () => store.add('todos', { id: 1, done: false }));
      location.href = '/plain.html';
    });
    await becomes(() => run(() => location.pathname + document.readyState), '/plain.htmlcomplete');
    await becomes(() => a.line.connections, 0);
    await b.add(2);
    await run(() => history.back());
    await becomes(() => run(() => globalThis.wasCached), true);
    await b.has(1, 2);
    assert.equal(await run(() => handle.settled().then(() => store.peek('todos').length)), 2);
  });
});

describe('a fault on the device', () => {
  it('that aborts commits loses nothing, and counts nothing twice', async () => {
    const [a, b] = [await world.joined(COUNTER), await world.joined(COUNTER)];
    await a.run(() => {
      const { add } = IDBObjectStore.prototype;
      globalThis.steps = 0;
      IDBObjectStore.prototype.add = function (record, key) {
        const request = add.call(this, record, key);
        const isAborted = key[0][0] === 'sync' && globalThis.steps++ % 2 === 0;
        if (isAborted) request.addEventListener('success', () => this.transaction.abort());
        return request;
      };
    });
    for (let round = 1; round <= 4; round++) {
      await Promise.all([count(a, 3), count(b, 3)]);
      for (const tab of [a, b]) await tab.shows(6 * round);
    }
    assert.ok((await a.run(() => globalThis.steps)) >= 8);
    await a.settled();
    assert.equal(await (await world.joined()).read(), 24);
  });

  it('that kills the browser keeps every saved edit, once', async () => {
    const folder = temporaryFolder();
    const b = await world.joined({ defaults: { n: 0, list: [] }, counters: ['n'] });
    let saved = 0;
    for (let round = 1; round <= 3; round++) {
      const context = await launchProfile(folder);
      defer(() => context.close());
      const a = await (await (await world.device({ context })).sync({ counters: ['n'] })).settled();
      const { n, list } = await a.read();
      assert.ok(n >= saved);
      assert.deepEqual(list, todos(...Array(n).keys()));
      await b.shows({ n, list });
      if (round === 3) break;

      const kill = await prepareKill(context);
      await new Promise((resolve) => {
        a.page.on(
          'console',
          (message) => (saved = Number(message.text()) || saved) > n + 15 && resolve(),
        );
        a.run(async () => {
          for (let id = store.peek('todos.n'); ; id++) {
            await store.batch(() => {
              store.update('todos.n', (value) => value + 1);
              store.add('todos.list', { id, done: false });
            });
            console.log(id + 1);
          }
        }).catch(() => {});
      });
      await kill();
    }
  });
});
