/* global Statekeep */
import assert from 'node:assert/strict';
import { beforeEach, describe, it } from 'node:test';
import express from 'express';
import { findFile } from '../docs/examples.js';
import { readPage } from '../docs/pages.js';
import { singleFiles } from '../docs/run.js';
import { until } from '../support/until.js';
import { createApi } from './offline/api.js';
import { JOBS, pageOf, read, SCRIPTS, submit } from './offline/pages.js';
import { becomes, saved } from './support/checks.js';
import { serve } from './support/server.js';
import { useSite } from './support/site.js';

const site = useSite(() => ({
  ...singleFiles(),
  '/index.html': pageOf(JOBS),
  '/other.html': pageOf(''),
  '/plain.html': SCRIPTS,
}));

let api;
beforeEach(() => {
  api = createApi();
  site.routes['/api/jobs'] = site.routes['/api/jobs/7'] = api.handle;
});

const notes = () => api.effects.map(({ note }) => note);
const states = async (page) =>
  (await read(page, 'unsent')).map(({ state, reason }) => `${state} ${reason}`);
const drained = (page) => becomes(() => read(page, 'unsent'), []);
const enqueue = (page, body, options, url = '/api/jobs') =>
  page.evaluate(
    ([body, options, url]) =>
      Statekeep.request('answer', url, { body, outbox: 'unsent', ...options }),
    [body, options, url],
  );
function openWith(body, attributes) {
  site.routes['/own.html'] = pageOf(body, attributes);
  return site.open('/own.html');
}

describe('an outbox', () => {
  it('stores submits offline, and sends them in order when the network returns', async () => {
    const page = await site.open();
    await site.context.setOffline(true);
    for (const note of ['a', 'b']) await submit(page, note);
    assert.equal(await page.inputValue('[name=note]'), '');
    await page.getByText('The server could not be reached').waitFor();
    await site.context.setOffline(false);
    await drained(page);
    assert.deepEqual(api.effects, await read(page, 'jobs'));
    assert.deepEqual([notes(), await read(page, 'answer')], [['a', 'b'], { number: 2 }]);
  });

  it('stores the submit and its item in one transaction', async () => {
    api.fault = () => 503;
    const page = await site.open();
    await page.evaluate(() =>
      Statekeep.validate('unsent.*', {
        '~standard': { validate: () => ({ issues: [{ message: 'No' }] }) },
      }),
    );
    await page.fill('[name=note]', 'a');
    await page.click('text=Save');
    await page.waitForSelector('state-form[error]');
    assert.equal(await page.$eval('state-form', ({ error }) => error.code), 'invalid');
    assert.deepEqual(
      [await read(page, 'jobs'), api.tries, await page.inputValue('input')],
      [undefined, [], 'a'],
    );
  });

  it('is sent by any later page that has the feature, with its file', async () => {
    const page = await openWith(
      JOBS.replace('<button>', '<input type="file" name="photo"><button>'),
    );
    await site.context.setOffline(true);
    await page.setInputFiles('[type=file]', {
      name: 'valve.png',
      mimeType: 'image/png',
      buffer: Buffer.from('BYTES'),
    });
    await submit(page, 'a');
    await page.close();
    await site.context.setOffline(false);
    await site.open('/other.html');
    await until(() => api.effects.length);
    assert.match(
      api.effects[0],
      /name="note"\r\n\r\na[^]*filename="valve.png"[^]*BYTES[^]*name="id"/,
    );
  });

  it('doubles its pauses, keeps one key, and does as Retry-After says', async () => {
    const faults = [500, 429, (response) => response.writeHead(503, { 'Retry-After': 3600 }).end()];
    api.fault = () => faults.shift();
    const page = await site.open();
    await submit(page, 'a');
    await until(() => read(page, 'unsent.0.isAsked'));
    const [first, second, third] = api.tries;
    assert.ok(second.at - first.at >= 1000 && third.at - second.at >= 2000);
    assert.ok((await read(page, 'unsent.0.due')) - third.at >= 3_600_000);
    await page.reload();
    await submit(page, 'b');
    assert.equal(api.tries.length, 3);
    await page.click('button:text-is("Again")');
    await drained(page);
    assert.equal(
      new Set(api.tries.slice(0, 4).map(({ headers }) => headers['idempotency-key'])).size,
      1,
    );
    assert.deepEqual(notes(), ['a', 'b']);
  });

  it('marks a refused item as failed, with its field errors, and goes on', async () => {
    api.fault = ({ body }) => (body.note === 'bad' ? 422 : undefined);
    const page = await site.open();
    for (const note of ['bad', 'good']) await submit(page, note);
    await becomes(() => states(page), ['failed refused']);
    assert.deepEqual(
      [await page.textContent('i'), await read(page, 'unsent.0.errors')],
      ['note: is rude', { note: ['is rude'] }],
    );
    api.fault = () => undefined;
    await page.click('button:text-is("Again")');
    await drained(page);
    assert.deepEqual(notes(), ['good', 'bad']);
    // A server that keeps its answers would repeat the refusal for the old key.
    assert.notEqual(
      api.tries[0].headers['idempotency-key'],
      api.tries[2].headers['idempotency-key'],
    );
  });

  const redirect = (response) => response.writeHead(303, { Location: '/plain.html' }).end();
  for (const [name, fault] of Object.entries({ 401: 401, 403: 403, 'a redirect': redirect })) {
    it(`is held by ${name}, until the next page`, async () => {
      api.fault = () => fault;
      const page = await site.open();
      await submit(page, 'a');
      await until(() => read(page, 'unsent.0.error'));
      await submit(page, 'b');
      assert.deepEqual(
        [await states(page), api.tries.length],
        [['waiting signed-out', 'waiting undefined'], 1],
      );
      assert.match(
        await read(page, 'unsent.0.error'),
        fault === redirect ? /redirect="ok"/ : /Sign in/,
      );
      api.fault = () => undefined;
      await page.reload();
      await drained(page);
      assert.deepEqual(notes(), ['a', 'b']);
    });
  }

  it('takes a redirect for success with redirect="ok"', async () => {
    api.fault = () => redirect;
    const page = await openWith(JOBS.replace('outbox=', 'redirect="ok" outbox='));
    await submit(page, 'a');
    await drained(page);
    assert.equal(api.tries.length, 1);
  });

  it('asks for its headers at each try, stores none, and gives them to listed origins only', async (t) => {
    const foreign = createApi();
    const withCors = (request, response) => {
      for (const name of ['Origin', 'Headers'])
        response.setHeader(
          `Access-Control-Allow-${name}`,
          name === 'Origin' ? '*' : 'authorization, *',
        );
      return request.method === 'OPTIONS' ? response.end() : foreign.handle(request, response);
    };
    const other = await serve({ '/in': withCors });
    t.after(other.close);
    const configure = (page, origins) =>
      page.evaluate((origins) => {
        let count = 0;
        Statekeep.configureOutbox({
          origins,
          headers: async () => ({ Authorization: `Token ${++count}` }),
        });
      }, origins);
    api.fault = () => 401;
    const page = await site.open();
    await configure(page);
    await enqueue(page, {}, {}, `${other.url}/in`);
    await submit(page, 'a');
    await becomes(() => states(page), ['waiting signed-out']);
    assert.doesNotMatch(JSON.stringify(await read(page, 'unsent')), /Token/);

    api.fault = () => undefined;
    await page.reload();
    await submit(page, 'b');
    assert.equal(api.tries.length, 1);
    await configure(page, [other.url]);
    await enqueue(page, {}, {}, `${other.url}/in`);
    await drained(page);
    const tokens = ({ tries }) => tries.map(({ headers }) => headers.authorization);
    assert.deepEqual(
      [tokens(api), tokens(foreign)],
      [
        ['Token 1', 'Token 1', 'Token 2'],
        [undefined, 'Token 3'],
      ],
    );
  });

  it('refuses a password, and a token in a header, with the reason', async () => {
    const page = await openWith(
      JOBS.replace('<button>', '<input type="password" name="pin" value="1"><button>'),
    );
    await page.click('text=Save');
    await page.getByText('would have to store a password').waitFor();
    await assert.rejects(
      enqueue(page, {}, { headers: { 'X-CSRF-Token': 'a' } }),
      /the header "x-csrf-token"/,
    );
    assert.deepEqual(
      [await read(page, 'jobs'), await read(page, 'unsent')],
      [undefined, undefined],
    );
  });

  it("holds another user's items, and is emptied by a logout", async () => {
    api.fault = () => 401;
    const first = await openWith(JOBS, 'data-user="ann"');
    await submit(first, 'of Ann');
    await becomes(() => states(first), ['waiting signed-out']);
    await first.close();
    api.fault = () => undefined;
    const page = await openWith(JOBS, 'data-user="bo"');
    await submit(page, 'of Bo');
    await becomes(notes, ['of Bo']);
    await page.evaluate(() => Statekeep.configureOutbox({ user: 'ann' }));
    await becomes(notes, ['of Bo', 'of Ann']);

    await site.context.setOffline(true);
    await submit(page, 'never');
    await page.evaluate(() => Statekeep.clear());
    assert.equal(await read(page, 'unsent'), undefined);
  });

  it('is in no backup, and takes nothing from a file, also on a page without the feature', async () => {
    const planted = {
      unsent: [
        {
          id: 'x',
          method: 'POST',
          url: '/api/jobs',
          body: { note: 'planted' },
          state: 'waiting',
          tries: 0,
        },
      ],
    };
    const plain = await site.open('/plain.html');
    const plant = (file) => plain.evaluate((file) => Statekeep.importState(file), file);
    await plain.evaluate(() => Statekeep.persistKey('unsent'));
    await plant(planted);
    const page = await site.open();
    await becomes(() => states(page), ['failed refused']);
    await saved(page);

    assert.deepEqual(await plant({ ...planted, 'statekeep:device': {}, theme: 'dark' }), ['theme']);
    await submit(page, 'a');
    await becomes(notes, ['a']);
    const backup = await plain.evaluate(async () =>
      JSON.parse(await (await Statekeep.exportState()).text()),
    );
    assert.deepEqual(Object.keys(backup.keys), ['jobs', 'theme']);
  });

  it('keeps an answer from overwriting what it has yet to deliver', async () => {
    site.routes['/api/all'] = (_, response) =>
      response.end(JSON.stringify([{ id: 1, note: 'old' }, ...api.effects]));
    api.fault = () => 401;
    const page = await openWith(`${JOBS}<state-object key="jobs" src="/api/all"></state-object>`);
    const shown = async () => (await read(page, 'jobs'))?.map(({ note }) => note);
    await becomes(shown, ['old']);
    await submit(page, 'new');
    await page.reload();
    await page.waitForSelector('[src][ready]:not([loading])', { state: 'attached' });
    assert.deepEqual(await shown(), ['old', 'new']);
    api.effects.push({ id: 2, note: 'of others' });
    api.fault = () => undefined;
    await page.click('button:text-is("Again")');
    await becomes(shown, ['old', 'of others', 'new']);
  });

  it('does work that grows with its length, and no faster', async () => {
    const page = await site.open('/other.html');
    await page.evaluate(() => {
      const { add } = IDBObjectStore.prototype;
      window.bytes = 0;
      IDBObjectStore.prototype.add = function (record, key) {
        window.bytes += JSON.stringify(record).length;
        return add.call(this, record, key);
      };
    });
    const bytesFor = async (count) => {
      await page.evaluate((count) => {
        window.bytes = 0;
        const one = (_, n) =>
          Statekeep.request('answer', '/api/jobs', { body: { n }, outbox: 'unsent' });
        return Promise.all(Array.from({ length: count }, one));
      }, count);
      await page.waitForFunction(() => !Statekeep.peek('unsent.length'), null, {
        timeout: 240_000,
      });
      return page.evaluate(() => window.bytes);
    };
    const [few, many] = [await bytesFor(60), await bytesFor(600)];
    assert.ok(many < 15 * few, `${few} bytes for 60 items, and ${many} for 600`);
    assert.deepEqual(
      api.effects.slice(60).map(({ n }) => n),
      [...Array(600).keys()],
    );
  });

  it('names a wrong key, wrong options and a missing feature', async () => {
    const page = await site.open('/other.html');
    await assert.rejects(enqueue(page, {}, { outbox: 'a.b' }), /must be the name of a whole key/);
    await assert.rejects(
      page.evaluate(() => Statekeep.configureOutbox({ headers: {} })),
      /must be a function/,
    );
    await assert.rejects(enqueue(await site.open('/plain.html'), {}), /statekeep\/offline/);
  });
});

it("the manual's server acts once for an item whose answer was lost", async () => {
  const source = findFile(readPage('docs/offline.md'), 'idempotent.js');
  const { idempotent } = await import(`data:text/javascript,${encodeURIComponent(source)}`);
  const jobs = [];
  let tries = 0;
  const loseFirstAnswer = (_, response, next) => {
    if (!tries++) response.end = () => response.destroy();
    next();
  };
  const act = idempotent(({ body }) => ({ number: jobs.push(body.note) }));
  site.routes['/api/jobs'] = express().post('/api/jobs', loseFirstAnswer, express.json(), act);
  const page = await site.open();
  await submit(page, 'a');
  await drained(page);
  assert.deepEqual([tries, jobs, await read(page, 'answer')], [2, ['a'], { number: 1 }]);
});
