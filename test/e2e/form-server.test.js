import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { becomes } from './support/checks.js';
import { bundleModules } from './support/bundle.js';
import { useFormSite } from './support/form-site.js';
import { serve } from './support/server.js';
import { createShop } from './support/shop.js';

const library = (path) => readFileSync(new URL(`../../node_modules/${path}`, import.meta.url));
const URL_ENCODED = 'application/x-www-form-urlencoded';
const POST = 'method="post" action="/order"';
const ASK = `onsubmit="return confirm('Sure?')"`;
const FILE = { name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('hi') };

const THANKS = `<h1>Thanks</h1>
  <state-object key="order" persist data-on-ready="sold = order; clear(order)"></state-object>`;

const site = useFormSite(
  { thanks: THANKS },
  {
    '/htmx.js': library('htmx.org/dist/htmx.js'),
    '/turbo.js': library('@hotwired/turbo/dist/turbo.es2017-umd.js'),
  },
);

let shop;

/** Opens a page with one form, whose name field is filled in. `errors` has its `state-error`s. */
async function open({ element = '', form = '', fields = '', head = '', body = '', button = '' }) {
  shop = createShop();
  site.routes['/order'] = shop.app;
  site.routes['/shop.html'] =
    `<!doctype html><html lang="en"><script src="/statekeep.js"></script>${head}
    <body ${body}><state-form key="order" persist ${element.replace('TOKEN', shop.token)}><form ${form}>
      ${element.includes('TOKEN') ? '' : `<input type="hidden" name="_csrf" value="${shop.token}" data-secret>`}
      <input name="name"><p data-error-for="name"></p><input name="pin" type="password" value="1234">
      ${fields}<button ${button}>Order</button><p data-error-for=""></p>
      <template data-error><b>Failed</b></template>
    </form></state-form><a href="/thanks.html">On</a>`;
  const page = await site.openPage('shop');
  await page.evaluate(() => {
    window.errors = [];
    addEventListener('state-error', (event) => {
      event.preventDefault();
      window.errors.push(event.detail);
    });
  });
  await page.fill('[name=name]', 'Ann');
  return page;
}

const sentFields = () => shop.orders.map(({ fields }) => fields);
const ended = (page) => page.waitForSelector('state-form:not([submitting])', { state: 'attached' });
const isSamePage = (page) => page.evaluate(() => 'errors' in window);

/** Waits for the thank-you page, and gives the order that it found on disk. */
async function sold(page) {
  await page.waitForSelector('h1:text("Thanks")');
  await page.waitForFunction(() => window.Statekeep.peek('sold'));
  return site.read(page, 'sold');
}

/** Answers the page's questions with `answers`, and gives the list of those that it has asked. */
function answer(page, ...answers) {
  const asked = [];
  page.on('dialog', (dialog) =>
    dialog[answers[asked.push(dialog.message()) - 1] ? 'accept' : 'dismiss'](),
  );
  return asked;
}

describe('a form with an action', () => {
  test('is stored, then posted by the browser, and the next page clears it', async () => {
    const fields = '<input name="qty[4711]" value="2">';
    const page = await open({ form: POST, fields, button: 'name="op" value="buy"' });
    await page.click('button');
    assert.deepEqual(await sold(page), { name: 'Ann', qty: { 4711: '2' } });
    assert.deepEqual(sentFields(), [{ name: 'Ann', pin: '1234', qty: { 4711: '2' }, op: 'buy' }]);
    assert.equal(shop.orders[0].headers['sec-fetch-mode'], 'navigate');
    assert.equal(await site.read(page, 'order'), undefined);
  });

  for (const element of ['', 'live']) {
    test(`waits for the disk, and takes no second submit meanwhile (${element || 'merge'})`, async () => {
      const page = await open({ form: POST, element });
      await page.evaluate(async () => {
        await window.Statekeep.flush();
        const [{ name }] = await indexedDB.databases();
        const { target } = await new Promise(
          (resolve) => (indexedDB.open(name).onsuccess = resolve),
        );
        const [table] = target.result.objectStoreNames;
        const held = target.result.transaction(table, 'readwrite').objectStore(table);
        const hold = () => window.isReleased || (held.count().onsuccess = hold);
        hold();
      });
      await page.fill('[name=name]', 'Bo');
      await page.dblclick('button');
      await page.evaluate(() => fetch('/thanks.html'));
      assert.deepEqual([sentFields(), await page.locator('[submitting]').count()], [[], 1]);
      await page.evaluate(() => (window.isReleased = true));
      assert.deepEqual([await sold(page), shop.orders.length], [{ name: 'Bo' }, 1]);
    });
  }

  test("goes by the button's own action, method and encoding, and sends what an add then clears", async () => {
    const button = 'formaction="/order" formmethod="POST" formenctype="multipart/form-data"';
    const page = await open({
      element: 'action="add"',
      button,
      fields: '<input type="file" name="doc">',
    });
    await page.setInputFiles('[type=file]', FILE);
    await page.click('button');
    assert.equal((await sold(page)).length, 1);
    assert.deepEqual([sentFields()[0].name, String(shop.orders[0].files[0].buffer)], ['Ann', 'hi']);
  });

  test('asks once, and every listener hears the submit once', async () => {
    const page = await open({ form: `${POST} ${ASK}` });
    const asked = answer(page, false, true);
    await page.click('button');
    assert.deepEqual([await site.read(page, 'order'), sentFields()], [undefined, []]);
    await page.evaluate(() => {
      const note = (event) => (sessionStorage.heard += ` ${event.type}:${event.target.localName}`);
      sessionStorage.heard = '';
      for (const type of ['submit', 'state-saved']) document.addEventListener(type, note);
    });
    await page.click('button');
    await sold(page);
    assert.equal(asked.length, 2);
    assert.equal(
      await page.evaluate(() => sessionStorage.heard),
      ' submit:form state-saved:state-form',
    );
  });

  test('is not sent while its schema refuses it', async () => {
    const page = await open({ form: POST });
    await page.evaluate(() => {
      const validate = async (value) =>
        value.name === 'Ann' ? { issues: [{ message: 'Too short', path: ['name'] }] } : { value };
      document.querySelector('state-form').schema = { '~standard': { validate } };
    });
    await page.click('button');
    await page.getByText('Too short').waitFor();
    await page.fill('[name=name]', 'Anna');
    await page.click('button');
    await sold(page);
    assert.deepEqual(sentFields(), [{ name: 'Anna', pin: '1234' }]);
  });

  test('is sent although storing it has removed the form and its button', async () => {
    const page = await open({ form: POST, button: 'name="op" value="buy"' });
    await page.evaluate(() =>
      window.Statekeep.sub('order', () =>
        document.querySelectorAll('form, button').forEach((one) => one.remove()),
      ),
    );
    await page.click('button');
    await sold(page);
    assert.deepEqual(sentFields(), [{ name: 'Ann', pin: '1234', op: 'buy' }]);
  });

  test('says once that the disk is full, and is sent at the next try', async () => {
    const page = await open({ form: POST });
    await page.evaluate(() => {
      IDBObjectStore.prototype.add = () => {
        throw new DOMException('', 'QuotaExceededError');
      };
    });
    await page.click('button');
    await page.getByText('Failed', { exact: true }).waitFor();
    assert.deepEqual(sentFields(), []);
    await page.click('button');
    await page.waitForURL('**/thanks.html');
    assert.equal(shop.orders.length, 1);
  });
});

describe('a form with a url', () => {
  test('posts urlencoded entries with a header, and follows the redirect', async () => {
    const headers = `headers='{"X-CSRF-Token": "TOKEN", "If-Match": "{{ tag }}"}'`;
    const page = await open({
      element: `url="/order" enctype="${URL_ENCODED}" ${headers} follow result="reply"`,
      fields:
        '<input type="checkbox" name="gift" checked><input name="rows[0][n]" type="number" value="2">',
    });
    await page.evaluate(() => window.Statekeep.write('tag', '"v1"'));
    await page.click('button');
    assert.deepEqual(await sold(page), { name: 'Ann', gift: true, rows: [{ n: 2 }] });
    const [{ fields, headers: sent }] = shop.orders;
    assert.deepEqual(fields, { name: 'Ann', pin: '1234', gift: 'on', rows: [{ n: '2' }] });
    assert.deepEqual([sent['content-type'], sent['if-match']], [URL_ENCODED, '"v1"']);
  });

  test("uploads by its <form>'s enctype, and stays without follow", async () => {
    const fields = '<input type="file" name="doc">';
    const page = await open({
      element: 'url="/order" timeout="Infinity"',
      form: 'enctype="Multipart/Form-Data"',
      fields,
    });
    await page.setInputFiles('[type=file]', FILE);
    await page.click('button');
    await ended(page);
    assert.deepEqual(
      shop.orders[0].files.map((file) => [file.originalname, `${file.buffer}`]),
      [['a.txt', 'hi']],
    );
    assert.deepEqual(await page.evaluate(() => window.errors), []);
  });

  test('does not follow a redirect to another origin', async (t) => {
    const other = await serve({
      '/away': (_, response) =>
        response.writeHead(200, { 'Access-Control-Allow-Origin': '*' }).end(),
    });
    t.after(() => other.close());
    const page = await open({ element: `url="/order" enctype="${URL_ENCODED}" follow` });
    shop.next = `${other.url}/away`;
    await page.evaluate(() =>
      window.navigation.addEventListener('navigate', () => window.errors.push('left')),
    );
    await page.click('button');
    await ended(page);
    assert.deepEqual(await page.evaluate(() => window.errors), []);
  });

  test('sends JSON to where the button says, with the button in place of a field of its name', async () => {
    const page = await open({
      element: 'url="/nowhere" method="get"',
      fields: '<input type="hidden" name="to[op]" value="save">',
      button: 'name="to[op]" value="delete" formaction="/order" formmethod="post"',
    });
    await page.click('button');
    await ended(page);
    assert.equal(shop.orders[0].headers['content-type'], 'application/json');
    assert.deepEqual(sentFields(), [{ name: 'Ann', pin: '1234', to: { op: 'delete' } }]);
  });

  test('shows a refused token to the visitor, until the next submit', async () => {
    const page = await open({ element: 'url="/order" requireok' });
    const { token } = shop;
    shop.token = 'renewed';
    await page.click('button');
    await page.getByText('Failed', { exact: true }).waitFor();
    assert.match(
      await page.textContent('[data-error-for=""]'),
      /not signed in, or may not do this/,
    );
    assert.equal(
      await page.$eval('state-form[error][ready]', ({ error }) => error.cause.status),
      403,
    );
    shop.token = token;
    await page.click('button');
    await ended(page);
    assert.equal(await page.locator('[error], b, [data-error-for]:not(:empty)').count(), 0);
  });

  test('names headers that are no JSON object, and sends nothing', async () => {
    const page = await open({ element: 'url="/order"' });
    for (const [headers, message] of [
      ['{a}', /cannot be read as JSON/],
      ['[]', /must be an object/],
      ['{"a b":"c"}', /HTTP does not allow/],
    ]) {
      await page.$eval('state-form', (element, headers) => (element.headers = headers), headers);
      await page.click('button');
      await ended(page);
      assert.match(await page.evaluate(() => window.errors.pop().message), message);
    }
    assert.deepEqual(shop.orders, []);
  });

  const TEXT = '<i>is</i> taken';
  const MARKED = 'Correct the marked fields, and try again.';
  for (const [format, refusal, whole] of [
    [
      'errors',
      { message: 'No', errors: { name: [TEXT, 'second'], 'rows.0.n': ['Few'], email: ['Bad'] } },
      MARKED,
    ],
    [
      'bare',
      { name: [TEXT], rows: [{ n: ['Few'] }], user: { email: ['Bad'] }, base: ['Closed.'] },
      'Closed.',
    ],
    [
      'RFC 9457',
      {
        title: 'Invalid',
        errors: [
          { pointer: '#/name', detail: TEXT },
          { pointer: '/rows/0/n', detail: 'Few' },
          { pointer: '#/user/em%61il', detail: 'Bad' },
          { pointer: '#', detail: 'Closed.' },
        ],
      },
      'Closed.',
    ],
  ]) {
    test(`shows the field errors of a 422 (${format}), and takes the correction`, async () => {
      const fields = ['rows[0][n]', 'user[email]'].map(
        (name) => `<input name="${name}"><p data-error-for="${name}"></p>`,
      );
      const page = await open({
        element: `url="/order" enctype="${URL_ENCODED}" requireok follow`,
        fields: fields.join(''),
      });
      shop.refusal = refusal;
      await page.fill('[name=name]', 'taken');
      await page.click('button');
      await page.waitForSelector('state-form[error]', { state: 'attached' });
      assert.deepEqual(await page.locator('[data-error-for]').allTextContents(), [
        TEXT,
        'Few',
        'Bad',
        whole,
      ]);
      assert.equal(await page.locator('[name=name][aria-invalid]:invalid:focus').count(), 1);
      assert.deepEqual(await page.evaluate(() => window.errors[0].cause.json()), refusal);
      assert.equal(await site.read(page, 'order'), undefined);

      await page.fill('[name=name]', 'Bo');
      await page.click('button');
      assert.equal((await sold(page)).name, 'Bo');
    });
  }
});

for (const [name, setup, header] of [
  ['htmx', { head: '<script src="/htmx.js"></script>', body: 'hx-boost="true"' }, 'hx-request'],
  ['Turbo', { head: '<script src="/turbo.js"></script>' }, 'x-turbo-request-id'],
]) {
  describe(`under ${name}`, () => {
    for (const element of ['', 'url="/order"']) {
      test(`a form is cancelled, then stored, and ${name} never sends it (${element || 'local'})`, async () => {
        const page = await open({ ...setup, element, form: ASK });
        const requests = [];
        page.on(
          'request',
          (request) => request.url().includes('/shop') && requests.push(request.url()),
        );
        answer(page, false, true);
        await page.click('button');
        assert.equal(await site.read(page, 'order'), undefined);
        await page.click('button');
        await ended(page);
        await page.evaluate(() => fetch('/thanks.html'));
        assert.deepEqual(await site.read(page, 'order'), { name: 'Ann' });
        assert.deepEqual([requests, shop.orders.length], [[], element ? 1 : 0]);
      });
    }

    test(`a form with an action is cancelled, then stored and sent by ${name}`, async () => {
      const page = await open({
        ...setup,
        form: `${POST} ${ASK}`,
        button: 'name="op" value="buy"',
      });
      const asked = answer(page, false, true);
      await page.click('button');
      assert.equal(await site.read(page, 'order'), undefined);
      await page.click('button');
      assert.deepEqual(await sold(page), { name: 'Ann' });
      assert.deepEqual(sentFields(), [{ name: 'Ann', pin: '1234', op: 'buy' }]);
      assert.ok(shop.orders[0].headers[header]);
      assert.deepEqual([asked.length, await isSamePage(page)], [2, true]);
    });

    test('Back keeps unsaved typing', async () => {
      const page = await open(setup);
      await page.click('a');
      await page.waitForSelector('h1');
      await page.goBack();
      await page.waitForSelector('state-form[dirty]', { state: 'attached' });
      await site.settled(page);
      assert.deepEqual(
        [await page.inputValue('[name=name]'), await isSamePage(page)],
        ['Ann', true],
      );
    });
  });
}

test('a form with hx-post is cancelled, then stored, and htmx sends it once', async () => {
  const form = `${POST} ${ASK} hx-post="/order" hx-swap="none"`;
  const page = await open({ head: '<script src="/htmx.js"></script>', form });
  answer(page, false, true);
  await page.click('button');
  assert.equal(await site.read(page, 'order'), undefined);
  await page.fill('[name=name]', 'Bo');
  await page.click('button');
  await becomes(sentFields, [{ name: 'Bo', pin: '1234' }]);
  assert.deepEqual(
    [await site.read(page, 'order'), await isSamePage(page)],
    [{ name: 'Bo' }, true],
  );
});

test("in React, path names the key, and onSubmit's preventDefault only keeps the page", async () => {
  const app = `import { createRoot } from 'react-dom/client';
    const form = (
      <state-form path="note">
        <form method="post" action="/order" onSubmit={(event) => { event.preventDefault(); window.heard = true; }}>
          <input name="a" defaultValue="1" /><button id="go">Go</button>
        </form>
      </state-form>
    );
    createRoot(document.body.appendChild(document.createElement('div'))).render(form);`;
  Object.assign(site.routes, await bundleModules({ app }));
  const page = await open({ head: '<script type="module" src="/app.js"></script>' });
  await page.click('#go');
  await page.waitForFunction(() => window.heard);
  await page.evaluate(() => fetch('/thanks.html'));
  assert.deepEqual([await site.read(page, 'note'), shop.orders], [{ a: '1' }, []]);
});
