/* global Statekeep */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { afterEach, beforeEach, describe, it } from 'node:test';
import { singleFiles } from '../docs/run.js';
import { until } from '../support/until.js';
import { createApi } from './offline/api.js';
import { JOBS, pageOf, SCRIPTS, submit } from './offline/pages.js';
import { launchProfile, makeProfileFolder, removeProfileFolder } from './support/browser.js';
import { becomes } from './support/checks.js';
import { serve } from './support/server.js';

const WORKER = 'data-worker="/statekeep-worker.js"';
const home = (text, worker = WORKER) =>
  pageOf(
    `<link rel="stylesheet" href="/look.css"><img src="/dot.svg" alt=""><h1>${text}</h1>${JOBS}
    <state-object key="sites" src="/api/sites"></state-object>`,
    worker,
  );

let routes, server, folder, profile, api;

beforeEach(async () => {
  api = createApi();
  routes = {
    ...singleFiles(),
    '/index.html': home('One'),
    '/look.css': 'h1 { color: rgb(1, 2, 3) }',
    '/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
    '/plain.html': SCRIPTS,
    '/api/sites': (_, response) => response.end('["Mill"]'),
    '/api/jobs': api.handle,
  };
  server = await serve(routes);
  profile = await launchProfile((folder = await makeProfileFolder()));
});
afterEach(async () => {
  await profile.close();
  await Promise.all([server.close(), removeProfileFolder(folder)]);
});

async function open(address = '/') {
  const page = await profile.newPage();
  await page.goto(server.url + address);
  return page;
}

const cached = (page) =>
  page.evaluate(async () => {
    const all = await Promise.all(
      (await caches.keys()).map(async (name) => (await caches.open(name)).keys()),
    );
    return all
      .flat()
      .map(({ url }) => new URL(url).pathname)
      .sort();
  });

/** Opens a page for the first time, and waits until the worker has it. */
async function firstVisit(address = '/') {
  const page = await open(address);
  await until(
    async () => (await cached(page)).includes(address) && (await cached(page)).length >= 3,
  );
  return page;
}

const HOME_FILES = [
  '/',
  '/dot.svg',
  '/look.css',
  '/statekeep-offline.global.js',
  '/statekeep.global.js',
];

describe('with the worker', () => {
  it('a page opens after one visit and a restart, with the server stopped', async () => {
    const first = await firstVisit();
    await becomes(() => cached(first), HOME_FILES);
    await profile.close();
    await server.close();
    profile = await launchProfile(folder);
    const page = await open('/?from=icon');
    const looks = () => [
      getComputedStyle(document.querySelector('h1')).color,
      document.images[0].naturalWidth,
    ];
    assert.deepEqual(await page.evaluate(looks), ['rgb(1, 2, 3)', 7]);
    await submit(page, 'a');
    await page.waitForSelector('[key=sites][error]', { state: 'attached' });
    await assert.rejects(open('/plain.html'), /net::ERR/);
  });

  it('a deep link that was never visited opens the page that routes by path', async () => {
    routes['/app/index.html'] = pageOf('<div routing="path"></div><h1>App</h1>', WORKER);
    await firstVisit('/app/');
    await server.close();
    assert.equal(await (await open('/app/sites/3')).textContent('h1'), 'App');
  });

  it('a deploy is seen at the next visit, and a server that hangs is given up', async () => {
    const page = await firstVisit();
    routes['/index.html'] = home('Two');
    routes['/look.css'] = 'h1 { color: rgb(4, 5, 6) }';
    await page.reload();
    const shown = () => [
      document.querySelector('h1').textContent,
      getComputedStyle(document.querySelector('h1')).color,
    ];
    assert.deepEqual(await page.evaluate(shown), ['Two', 'rgb(4, 5, 6)']);
    await until(() =>
      page.evaluate(async () => (await (await caches.match('/')).text()).includes('Two')),
    );
    routes['/index.html'] = () => {};
    await page.reload();
    assert.equal(await page.textContent('h1'), 'Two');
  });

  it('no answer of an API is kept, and none that says no-store', async () => {
    const page = await firstVisit();
    await becomes(() => cached(page), HOME_FILES);
    await open('/api/sites');
    routes['/index.html'] = (_, response) =>
      response
        .writeHead(200, { 'Content-Type': 'text/html', 'Cache-Control': 'private, no-store' })
        .end(home('Mine'));
    await page.reload();
    await page.waitForSelector('[key=sites][ready]', { state: 'attached' });
    await becomes(() => cached(page), HOME_FILES.slice(1));
  });

  for (const address of ['/', '/plain.html']) {
    it(`a logout on ${address === '/' ? 'a page with' : 'a page without'} the feature drops the pages`, async () => {
      const first = await firstVisit();
      await becomes(() => cached(first), HOME_FILES);
      const page = address === '/' ? first : await open(address);
      await page.evaluate(() => Statekeep.clear());
      if (address === '/') await becomes(() => cached(page), []);
      await server.close();
      await assert.rejects(open(), /net::ERR/);
    });
  }

  it('data-worker="none" removes it, and its caches', async () => {
    const page = await firstVisit();
    routes['/index.html'] = home('Two', 'data-worker="none"');
    await page.reload();
    await becomes(
      () => page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length),
      0,
    );
    await becomes(() => cached(page), []);
    await page.close();
    await server.close();
    await assert.rejects(open(), /net::ERR/);
  });

  it('an outbox is sent after its page has gone', async () => {
    api.fault = () => 401;
    const page = await firstVisit();
    await submit(page, 'a');
    await page.getByText('Sign in').waitFor();
    await page.goto('about:blank');
    api.fault = () => undefined;

    // The browser would choose its own time for this event.
    const session = await profile.newCDPSession(page);
    const [[{ registrations }]] = await Promise.all([
      once(session, 'ServiceWorker.workerRegistrationUpdated'),
      session.send('ServiceWorker.enable'),
    ]);
    const { registrationId } = registrations.find(({ scopeURL }) =>
      scopeURL.startsWith(server.url),
    );
    await session.send('ServiceWorker.dispatchSyncEvent', {
      origin: server.url,
      registrationId,
      tag: 'statekeep-outbox',
      lastChance: false,
    });
    await becomes(() => api.effects.map(({ note }) => note), ['a']);
    const next = await open();
    await becomes(() => next.evaluate(() => Statekeep.read('unsent')), []);
  });
});
