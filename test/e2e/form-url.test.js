import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { useFormSite } from './support/form-site.js';

const FIELDS = `
  <input name="title"><input name="size.width" type="number" value="2">
  <input name="tags[]" type="checkbox" value="a" checked>
  <input name="tags[]" type="checkbox" value="b" checked>
  <input name="pw" type="password" value="hush">
  <button name="intent" value="save">Save</button>`;
const STORED = { title: 'Lamp', size: { width: 2 }, tags: ['a', 'b'] };

/** The requests that have come, each waiting for the test to answer it. */
let requests = [];
let onRequest = () => {};

const site = useFormSite(
  { empty: '' },
  {
    '/save': async (request, response) => {
      const body = await buffer(request);
      const answer = (status, text) => response.writeHead(status).end(text);
      requests.push({ request, body, answer });
      onRequest(requests.at(-1));
    },
  },
);

async function open(attributes, fields = FIELDS) {
  requests = [];
  const page = await site.openPage('empty');
  await page.evaluate((markup) => {
    window.heard = [];
    addEventListener('state-saved', () => window.heard.push('saved'));
    addEventListener('state-error', (event) => {
      event.preventDefault();
      window.heard.push((window.failure = event.detail).message);
    });
    document.body.innerHTML = markup;
  }, `<state-form url="/save?v=1" ${attributes}><form>${fields}</form></state-form>`);
  await site.settled(page);
  await page.fill('[name=title]', 'Lamp');
  return {
    page,
    /** Presses Enter, and gives the request that follows. */
    async send() {
      const received = new Promise((resolve) => (onRequest = resolve));
      await page.press('[name=title]', 'Enter');
      return received;
    },
    /** Waits for the submit to end, and gives the events since the last call. */
    async ended() {
      await page.waitForSelector('state-form:not([submitting])', { state: 'attached' });
      return page.evaluate(() => window.heard.splice(0));
    },
  };
}

test('it posts JSON with the secrets, stores at once without them, and keeps the answer', async () => {
  const { page, send, ended } = await open('key="item" result="reply.body"');
  const { request, body, answer } = await send();
  assert.deepEqual([request.method, request.headers['content-type']], ['POST', 'application/json']);
  assert.deepEqual(JSON.parse(body), { ...STORED, pw: 'hush', intent: 'save' });
  assert.deepEqual(await site.read(page, 'item'), STORED);
  answer(201, '{"id": 7}');
  assert.deepEqual(await ended(), ['saved']);
  assert.deepEqual(await site.read(page, 'reply'), { body: { id: 7 } });
});

test('GET sends an encoded query beside the one in the address', async () => {
  const { page, send } = await open('key="item" method="get"');
  await page.fill('[name=title]', 'a&b=c #ü+');
  const { request, body } = await send();
  assert.deepEqual([request.method, body.length], ['GET', 0]);
  assert.deepEqual(
    [...new URL(request.url, 'http://127.0.0.1').searchParams].map((pair) => pair.join('→')),
    ['v→1', 'intent→save', 'title→a&b=c #ü+', 'size.width→2', 'tags[]→a', 'tags[]→b', 'pw→hush'],
  );
});

test('a file makes it multipart', async () => {
  const { page, send } = await open(
    'key="item" method="put"',
    `<input name="doc" type="file">${FIELDS}`,
  );
  await page.setInputFiles('[type=file]', {
    name: 'a.txt',
    mimeType: 'text/plain',
    buffer: Buffer.from('hi'),
  });
  const { request, body } = await send();
  const parts = await new Response(body, { headers: request.headers }).formData();
  assert.equal(request.method, 'PUT');
  assert.deepEqual([parts.get('doc').name, await parts.get('doc').text()], ['a.txt', 'hi']);
  assert.deepEqual([parts.get('size.width'), parts.getAll('tags[]')], ['2', ['a', 'b']]);
});

test('a slow server gets one submit, and what is typed meanwhile stays', async () => {
  const { page, send, ended } = await open('key="item" requireok');
  const { answer } = await send();
  await page.keyboard.press('Enter');
  await page.keyboard.type('shade');
  await page.keyboard.press('Enter');
  await page.evaluate(() => window.Statekeep.write('item', { stock: 3 }));
  assert.equal(await page.locator('state-form[submitting][dirty]').count(), 1);
  answer(204);
  assert.deepEqual([await ended(), requests.length], [['saved'], 1]);
  assert.deepEqual(await site.read(page, 'item'), { ...STORED, stock: 3 });
  assert.equal(await page.inputValue('[name=title]'), 'Lampshade');
  assert.equal(await page.locator('state-form[dirty]').count(), 1);
});

for (const status of [422, 500]) {
  test(`with requireok, a ${status} stores nothing and keeps what was typed for another try`, async () => {
    const { page, send, ended } = await open('key="items" action="add" requireok result="reply"');
    (await send()).answer(status, '{"title": "Taken"}');
    assert.match((await ended()).join(), new RegExp(`answered ${status}`));
    assert.deepEqual(await page.evaluate(() => window.failure.cause.json()), { title: 'Taken' });
    assert.deepEqual(
      [await site.read(page, 'items'), await site.read(page, 'reply')],
      [undefined, undefined],
    );
    assert.equal(await page.inputValue('[name=title]'), 'Lamp');

    (await send()).answer(204);
    assert.deepEqual(await ended(), ['saved']);
    assert.equal(await site.read(page, 'items.length'), 1);
    assert.equal(await page.inputValue('[name=title]'), '');
  });
}

test('without requireok, a failure is reported and the value is stored all the same', async () => {
  const { page, send, ended } = await open('key="item"');
  (await send()).answer(500);
  assert.match((await ended()).join(), /answered 500/);
  assert.deepEqual(await site.read(page, 'item'), STORED);
  assert.equal(await page.inputValue('[name=pw]'), 'hush');
});

test('a server that never answers, or hangs up, ends in an error and frees the form', async () => {
  const { page, send, ended } = await open('key="item" requireok timeout="50"');
  await page.keyboard.press('Enter');
  assert.match((await ended()).join(), /took too long to answer/);
  await page.evaluate(() => (document.querySelector('state-form').timeout = 0));
  const hangUp = ({ request }) => request.socket.destroy();
  const sent = send();
  // The browser may try again on a fresh connection.
  const first = onRequest;
  onRequest = (one) => (hangUp(one), first(one));
  await sent;
  assert.match((await ended()).join(), /request to .* failed/);
  assert.equal(await site.read(page, 'item'), undefined);
  assert.equal(await page.inputValue('[name=title]'), 'Lamp');
});

test('an answer that is not JSON matters only where result wants it', async () => {
  const { page, send, ended } = await open('key="item" requireok');
  (await send()).answer(200, '<p>Thanks');
  assert.deepEqual(await ended(), ['saved']);
  await page.evaluate(() => document.querySelector('state-form').setAttribute('result', 'reply'));
  (await send()).answer(200, '<p>Thanks');
  assert.match((await ended()).join(), /cannot be read as JSON/);
});

test('a form without a key only sends', async () => {
  const { page, send, ended } = await open('result="session"');
  (await send()).answer(200, '{"ok": true}');
  assert.deepEqual(await ended(), ['saved']);
  assert.deepEqual(await page.evaluate(() => window.Statekeep.keys()), ['session']);
});
