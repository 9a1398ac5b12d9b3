import assert from 'node:assert/strict';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { beforeEach, test } from 'node:test';
import { bundleScript } from './support/bundle.js';
import { useSite } from './support/site.js';

const JSON_TYPE = { 'Content-Type': 'application/json' };
const answer =
  (status, body, headers = JSON_TYPE) =>
  (_, response) =>
    response.writeHead(status, headers).end(body);

let page, onHeld;

/** Resolves to the response of the next request to /held, which the test then answers. */
const nextHeld = () => new Promise((resolve) => (onHeld = resolve));

const site = useSite(async () => ({
  '/index.html': '<!doctype html><script src="/statekeep.js"></script>',
  '/statekeep.js': await bundleScript('src/index.ts', { format: 'iife' }),
  '/held': (_, response) => onHeld(response),
  '/list': answer(200, '[1, 2]', { 'Content-Type': 'text/plain' }),
  '/null': answer(200, 'null'),
  '/nothing': answer(204),
  '/empty': answer(200, ''),
  '/broken': answer(500, '{"reason": "no stock"}'),
  '/login': answer(200, '\r\n<!DOCTYPE html><title>Sign in</title>', {
    'Content-Type': 'text/html',
  }),
  '/utf16': answer(200, Buffer.from('\ufeff{\r\n"name": "Crème"\r\n}', 'utf16le')),
  '/latin1': answer(200, Buffer.from('{"name": "Crème"}', 'latin1'), {
    'Content-Type': 'application/json; charset=ISO-8859-1',
  }),
  '/dropped': (request) => request.socket.destroy(),
  '/cut': (_, response) =>
    response.writeHead(200, { 'Content-Length': 99 }).write('[1,', () => response.destroy()),
  '/echo': async (request, response) => {
    const { method, headers } = request;
    response.end(JSON.stringify([method, headers['content-type'], await text(request)]));
  },
}));

beforeEach(async () => (page = await site.open()));

/** Requests `url` into a path that holds 'old', and tells how that ended. */
function load(url, options) {
  return page.evaluate(
    async ([url, options]) => {
      const store = window.Statekeep.createStore({ initial: { data: 'old' } });
      const running = window.Statekeep.request('data', url, { store, ...options });
      const rejected = await running.then(
        () => undefined,
        (error) => error,
      );
      const { loading, error } = store.status('data');
      if (loading || error !== rejected) throw new Error('The status disagrees with the promise.');
      return {
        value: store.peek('data'),
        ...(error && { error: `${error.code}: ${error.message}` }),
      };
    },
    [url, options],
  );
}

test('stores JSON, whatever type it claims', async () => {
  assert.deepEqual(await load('/list'), { value: [1, 2] });
  assert.deepEqual(await load('/null'), { value: null });
});

test('reads UTF-16 and a declared code page', async () => {
  for (const url of ['/utf16', '/latin1']) {
    assert.deepEqual(await load(url), { value: { name: 'Crème' } });
  }
});

test('keeps the value, with no error, where the answer has no content', async () => {
  assert.deepEqual(await load('/nothing'), { value: 'old' });
  assert.deepEqual(await load('/empty', { method: 'DELETE' }), { value: 'old' });
});

for (const [what, url, says] of [
  ['a 500', '/broken', /\/broken answered 500/],
  ['a 404', '/missing', /\/missing answered 404/],
  ['HTML where JSON was expected', '/login', /\/login .* line 2, column 1, .*HTML/],
  ['an empty 200 to a GET', '/empty', /it is empty/],
  ['a dropped connection', '/dropped', /request to \/dropped failed/],
  ['an answer that breaks off', '/cut', /\/cut (broke off|failed)/],
]) {
  test(`keeps the value and says why on ${what}`, async () => {
    const { value, error } = await load(url);
    assert.equal(value, 'old');
    assert.match(error, /^request: /);
    assert.match(error, says);
  });
}

test('sends plain data as JSON, and text as it is', async () => {
  const sent = async (options) => (await load('/echo', options)).value;
  assert.deepEqual(await sent({ body: { a: 1 } }), ['POST', 'application/json', '{"a":1}']);
  assert.deepEqual(await sent({ method: 'patch', body: [] }), ['PATCH', 'application/json', '[]']);
  const headers = { 'content-type': 'text/csv' };
  assert.deepEqual(await sent({ method: 'PUT', body: 'a,b', headers }), ['PUT', 'text/csv', 'a,b']);
});

test('aborts the earlier of two requests, whose late answer is never stored', async () => {
  const start = async (query) => {
    const held = nextHeld();
    await page.evaluate((url) => {
      (window.running ??= []).push(window.Statekeep.request('found', url));
    }, `/held?${query}`);
    return held;
  };
  await page.evaluate(() => {
    window.heard = [];
    window.Statekeep.sub('found', ({ data }) => window.heard.push(data));
  });
  const first = await start('q=a');
  const aborted = once(first, 'close');
  const second = await start('q=ab');
  second.end('"second"');
  await aborted;
  first.end('"first"');
  const outcome = await page.evaluate(async () => [
    await Promise.all(window.running),
    window.heard,
  ]);
  assert.deepEqual(outcome, [[undefined, 'second'], ['second']]);
});

test('leaves no unhandled rejection where only the status is watched', async () => {
  await page.evaluate(() => void window.Statekeep.request('watched', '/broken'));
  await page.waitForFunction(() => window.Statekeep.status('watched').error);
  await load('/list');
  assert.deepEqual(site.errors, []);
});
