import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bundleScript } from './support/bundle.js';
import { useSite } from './support/site.js';

const PAGE = '<!doctype html><script src="/statekeep.js"></script><a href="#/cart?step=2">Cart</a>';

const site = useSite(async () => ({
  '/index.html': PAGE,
  '/shop': (_, response) => response.writeHead(200, { 'Content-Type': 'text/html' }).end(PAGE),
  '/statekeep.js': await bundleScript('src/index.ts', { format: 'iife' }),
}));

async function open(address, options, prepare = () => {}) {
  const page = await site.open(address);
  await page.evaluate(prepare);
  await page.evaluate((options) => {
    window.entries = history.length;
    window.stopSync = window.Statekeep.syncUrl('route', options);
  }, options);
  return {
    page,
    write: (path, value) => page.evaluate((args) => window.Statekeep.write(...args), [path, value]),
    route: () => page.evaluate(() => window.Statekeep.read('route')),
    address: () => page.evaluate(() => location.href.slice(location.origin.length)),
    added: () => page.evaluate(() => history.length - window.entries),
    reaches: (path) =>
      page.waitForFunction((to) => window.Statekeep.peek('route.path') === to, path),
  };
}

for (const [mode, prefix] of [
  ['hash', '/#'],
  ['path', ''],
]) {
  test(`${mode}: reads the address at the start, and leaves it as it is`, async () => {
    const address = `${prefix}/shop?q=green%20tea&tag=a&tag=b&constructor=1&__proto__=x`;
    const { route, added, address: now } = await open(address, { mode });
    const query = { q: 'green tea', tag: ['a', 'b'], constructor: '1' };
    assert.deepEqual(await route(), { path: '/shop', query });
    assert.deepEqual([await now(), await added()], [address, 0]);
  });

  test(`${mode}: a write navigates, and Back and Forward come back as state`, async () => {
    const { page, write, route, address, added, reaches } = await open('/', { mode });
    assert.deepEqual(await route(), { path: '/', query: {} });
    await write('route.path', '/shop');
    await write('route.query.page', 2);
    assert.equal(await address(), `${prefix}/shop?page=2`);
    assert.deepEqual((await route()).query, { page: 2 });
    await page.evaluate(() => history.go(-2));
    await reaches('/');
    await page.evaluate(() => history.forward());
    await reaches('/shop');
    assert.deepEqual([await route(), await added()], [{ path: '/shop', query: {} }, 2]);
  });

  test(`${mode}: awkward text returns from the address as it was written`, async () => {
    const { page, write, route, reaches } = await open('/', { mode });
    for (const path of ['/crème brûlée/100%', '/a%2Fb', '//double']) {
      const written = { path, query: { 'a&b': 'c=d+e #?%', empty: '' } };
      await write('route', written);
      await write('route', { path: '/away' });
      await page.evaluate(() => history.back());
      await reaches(path);
      assert.deepEqual(await route(), written);
    }
  });
}

test('follows a link, and takes the hash unless told otherwise', async () => {
  const { page, route, added, reaches } = await open('/?kept=1');
  await page.click('a');
  await reaches('/cart');
  assert.deepEqual([await route(), await added()], [{ path: '/cart', query: { step: '2' } }, 1]);
});

test("follows another script's pushState", async () => {
  const { page, reaches, added } = await open('/', { mode: 'path' });
  await page.evaluate(() => history.pushState(null, '', '/elsewhere'));
  await reaches('/elsewhere');
  assert.equal(await added(), 1);
});

test('keeps the anchor of a page while only its query changes', async () => {
  const { write, address } = await open('/shop#prices', { mode: 'path' });
  await write('route.query.q', 'tea');
  assert.equal(await address(), '/shop?q=tea#prices');
  await write('route', { path: '/cart', query: { gone: null } });
  assert.equal(await address(), '/cart');
});

test('adds no history entries for the query when told so', async () => {
  const { write, address, added } = await open('/', { replace: 'query' });
  await write('route.path', '/shop');
  for (const q of ['t', 'te', 'tea']) await write('route.query.q', q);
  assert.deepEqual([await address(), await added()], ['/#/shop?q=tea', 1]);
});

test('lets the address win over a stored route, and over clear()', async () => {
  const { page, route, added } = await open('/#/linked', {}, async () => {
    const earlier = window.Statekeep.createStore({ name: 'default' });
    for (const store of [earlier, window.Statekeep]) store.persistKey('route');
    await earlier.write('route', { path: '/stored', query: {} });
  });
  assert.equal((await route()).path, '/linked');
  await page.evaluate(() => window.Statekeep.clear());
  assert.deepEqual([(await route()).path, await added()], ['/linked', 0]);
});

test('reports a value that is no route, and stays where it is', async () => {
  const { page, write, address } = await open('/#/shop', {}, () => {
    window.Statekeep.onError((error) => (window.reported = error.message));
  });
  await write('route', '/cart');
  assert.match(await page.evaluate(() => window.reported), /"route".*\{ path, query \}/);
  assert.equal(await address(), '/#/shop');
});

test('does nothing in either direction once it is stopped', async () => {
  const { page, write, route, address } = await open('/');
  await page.evaluate(() => window.stopSync());
  await write('route.path', '/shop');
  assert.equal(await address(), '/');
  await page.click('a');
  await page.waitForURL(/cart/);
  assert.equal((await route()).path, '/shop');
});
