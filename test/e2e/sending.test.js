/* global Statekeep */
import assert from 'node:assert/strict';
import { beforeEach, describe, it } from 'node:test';
import { singleFiles } from '../docs/run.js';
import { until } from '../support/until.js';
import { createApi } from './offline/api.js';
import { read, SCRIPTS } from './offline/pages.js';
import { becomes } from './support/checks.js';
import { useSite } from './support/site.js';

const site = useSite(singleFiles);

let api;
beforeEach(() => {
  api = createApi();
  site.routes['/api'] = site.routes['/api/1'] = site.routes['/api/2'] = api.handle;
});

async function open(body) {
  site.routes['/index.html'] = `<!doctype html><html lang="en">${SCRIPTS}<body>${body}`;
  const page = await site.open();
  await page.waitForSelector('state-form, state-object, form', { state: 'attached' });
  return page;
}

const status = (page, path) =>
  page.evaluate((path) => {
    const { loading, stale, error } = Statekeep.status(path);
    return `${loading ? 'loading' : 'idle'} ${stale ? 'stale' : 'fresh'} ${error?.reason ?? 'fine'}`;
  }, path);

const draftForm = (attributes = '') => `
  <state-form key="order" live persist url="/api" requireok data-on-state-saved="clear(order)" ${attributes}>
    <form><input name="wish"><input type="password" name="pin"><button>Order</button><p data-error-for=""></p></form>
  </state-form>`;

async function order(page, wish = 'Oak') {
  const tries = api.tries.length;
  await page.waitForSelector('state-form[ready]');
  await page.fill('[name=wish]', wish);
  await page.click('button');
  await until(() => api.tries.length > tries);
}
const finished = (page) => page.waitForSelector('state-form:not([submitting])');

describe('a post that is redirected', () => {
  const PASSWORD = '<INPUT name=word TYPE=password>';
  const cases = [
    ['to a sign-in page', PASSWORD, '', false],
    [
      'to a page of thanks',
      `Thanks <!-- ${PASSWORD} --><template>${PASSWORD}</template>`,
      '',
      true,
    ],
    [
      'to a page for a new password',
      '<input type="password" autocomplete="new-password">',
      '',
      true,
    ],
    ['to a page that changes a password', PASSWORD + PASSWORD, '', true],
    ['to a sign-in page, with redirect="ok"', PASSWORD, 'redirect="ok"', true],
    ['anywhere, with redirect="error"', 'Thanks', 'redirect="error"', false],
  ];
  for (const [name, html, attributes, succeeds] of cases) {
    it(`${name} ${succeeds ? 'has succeeded' : 'keeps its draft'}`, async () => {
      site.routes['/next.html'] = html;
      api.fault = () => (response) => response.writeHead(302, { Location: '/next.html' }).end();
      const page = await open(draftForm(attributes));
      await order(page);
      await finished(page);
      assert.equal(await read(page, 'order.wish'), succeeds ? undefined : 'Oak');
      assert.match(await page.textContent('p'), succeeds ? /^$/ : /^You are not signed in/);
    });
  }

  it("to the form's own page has succeeded, though that has a password field", async () => {
    api.fault = () => (response) => response.writeHead(303, { Location: '/' }).end();
    const page = await open(draftForm());
    await order(page);
    await becomes(() => read(page, 'order'), undefined);
  });

  it('to a sign-in page goes there with follow, and keeps its draft', async () => {
    site.routes['/next.html'] = PASSWORD;
    api.fault = () => (response) => response.writeHead(302, { Location: '/next.html' }).end();
    const page = await open(draftForm('follow'));
    await order(page);
    await page.waitForURL(/next/);
    await page.goto(site.url);
    await becomes(() => page.inputValue('[name=wish]'), 'Oak');
  });
});

describe('a form with a url', () => {
  it('shows a plain sentence for each failure, which the page can replace', async () => {
    const page = await open(draftForm('message-busy="Später, bitte."'));
    const shown = [];
    for (const fault of ['before', 500, 400]) {
      api.fault = () => fault;
      await order(page);
      await finished(page);
      shown.push(await page.textContent('p'));
    }
    assert.deepEqual(shown, [
      'The server could not be reached. Check the connection, and try again.',
      'Später, bitte.',
      'The server did not accept this.',
    ]);
  });

  it('keeps its key with idempotent, until an answer comes or the value changes', async () => {
    const page = await open(draftForm('idempotent'));
    const keys = [];
    for (const [wish, fault] of [
      ['Oak', 'after'],
      ['Oak', 504],
      ['Elm', 'after'],
      ['reload'],
      ['Elm', 400],
      ['Elm'],
    ]) {
      api.fault = () => fault;
      if (wish === 'reload') await page.reload();
      else await order(page, wish).then(() => finished(page));
      if (wish !== 'reload') keys.push(api.tries.at(-1).headers['idempotency-key']);
    }
    assert.deepEqual(
      keys.map((key) => keys.indexOf(key)),
      [0, 0, 2, 2, 4],
    );
  });
});

describe('a form with an action sends what the browser would have, when', () => {
  const form = (attributes) => `<form method="post" action="/api/1" ${attributes}>
    <input name="title" value="Hi" required><button name="do" value="publish">Go</button></form>`;
  const click = (page) => page.click('button');
  const cases = {
    'its button is disabled just afterwards': [
      form('onsubmit="setTimeout(() => event.submitter.disabled = true)"'),
      click,
    ],
    'it is emptied just afterwards': [
      form(`onsubmit="setTimeout(() => this.title.value = '')"`),
      click,
    ],
    'its action is set only around the submit': [
      form(''),
      (page) =>
        page.evaluate(() => {
          const [form] = document.forms;
          form.action = '/api/2';
          form.requestSubmit();
          form.action = '/api/1';
        }),
    ],
    'listeners add to it, and a field changes afterwards': [
      `${form(`onsubmit="setTimeout(() => this.title.value = 'Later')"`)}<script>
        addEventListener('submit', ({ target }) => target.insertAdjacentHTML('beforeend', '<input type="hidden" name="t" value="1">'));
        document.forms[0].onformdata = ({ formData }) => formData.append('f', '2');
      </script>`,
      click,
    ],
  };
  for (const [name, [html, act]] of Object.entries(cases)) {
    it(name, async () => {
      api.fault = () => 204;
      for (const [index, body] of [
        html,
        `<state-form key="f" persist>${html}</state-form>`,
      ].entries()) {
        const page = await open(body);
        await page.evaluate(() => Statekeep.settled());
        await act(page);
        await until(() => api.tries.length > index);
      }
      const [plain, kept] = api.tries.map(({ url, body }) => `${url} ${body}`);
      assert.equal(kept, plain);
    });
  }
});

describe('request', () => {
  it('sends a body with files as multipart', async () => {
    const page = await open('<state-object></state-object>');
    await page.evaluate(() => {
      const body = { job: { tags: ['a', 'b'], shots: [{ file: new File(['BYTES'], 'v.png') }] } };
      return Statekeep.request('answer', '/api', { body });
    });
    const names = [...api.effects[0].matchAll(/ name="(.*?)"/g)].map(([, name]) => name);
    assert.deepEqual(names, ['job.tags', 'job.tags', 'job.shots[0].file']);
    assert.match(api.effects[0], /filename="v.png"[^]*BYTES/);
  });

  it('has succeeded after any 2xx, and not after a failure or a stop', async () => {
    const page = await open('<state-object></state-object>');
    const outcomes = [];
    for (const [fault, stops] of [
      [204],
      [(response) => response.end('OK')],
      [503],
      ['before'],
      [undefined, true],
    ]) {
      api.fault = () => fault;
      outcomes.push(
        await page.evaluate((stops) => {
          const running = Statekeep.request('answer', '/api', { body: 1 });
          if (stops) running.stop();
          return running.succeeded;
        }, stops),
      );
    }
    assert.deepEqual(outcomes, [true, true, false, false, false]);
  });
});

describe('src', () => {
  it('tries again when the network returns, and online() follows that', async () => {
    api.fault = () => 'before';
    const page = await open(
      '<state-object key="n" src="/api"><p>{{ online() }} {{ status(n).error.message }}</p></state-object>',
    );
    await becomes(() => status(page, 'n'), 'idle stale offline');
    assert.doesNotMatch(await page.textContent('p'), /TypeError/);
    await site.context.setOffline(true);
    await page.getByText('false').waitFor();
    api.fault = () => undefined;
    await site.context.setOffline(false);
    await becomes(() => status(page, 'n'), 'idle fresh fine');
    assert.equal((await page.textContent('p')).trim(), 'true');
  });

  it('takes src-headers and src-timeout', async () => {
    api.fault = () => () => {};
    const page = await open(
      `<state-object key="n" src="/api" src-timeout="300" src-headers='{"X-App": "a"}'></state-object>`,
    );
    await becomes(() => status(page, 'n'), 'idle stale timeout');
    await becomes(() => api.tries.map(({ headers }) => headers['x-app']), ['a']);
  });

  it('refreshes when the page comes online or into sight, if refresh says so', async () => {
    const page = await open(
      '<state-object key="n" src="/api" refresh="online visible"></state-object>',
    );
    await becomes(() => read(page, 'n.number'), 1);
    await page.evaluate(() => dispatchEvent(new Event('online')));
    await becomes(() => read(page, 'n.number'), 2);
    await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
    await becomes(() => read(page, 'n.number'), 3);
  });

  it('is stale while its value is from another address, also after a reload', async () => {
    const page = await open(`<state-object key="id" init="1" persist>
      <state-object key="n" persist src="/api/{{ id }}"></state-object></state-object>`);
    await becomes(() => read(page, 'n.number'), 1);
    await becomes(() => page.evaluate(() => Object.keys(localStorage).length), 1);
    api.fault = () => () => {};
    await page.reload();
    await becomes(() => status(page, 'n'), 'loading fresh fine');
    await page.evaluate(() => Statekeep.write('id', 2));
    await becomes(() => status(page, 'n'), 'loading stale fine');
    await page.reload();
    await becomes(() => status(page, 'n'), 'loading stale fine');
  });

  for (const key of ['sites.s{{ id }}', 'sites[id]']) {
    it(`makes one request when its key ${key} and its address change together`, async () => {
      const page = await open(
        `<state-object key="id" init="1"><state-object key="${key}" src="/api/{{ id }}"></state-object></state-object>`,
      );
      await page.evaluate(() => Statekeep.settled());
      await page.evaluate(() => {
        const { fetch } = window;
        window.asked = [];
        window.fetch = (url, init) => (window.asked.push(url), fetch(url, init));
        return Statekeep.write('id', 2).then(Statekeep.settled);
      });
      assert.deepEqual(await page.evaluate(() => window.asked), ['/api/2']);
    });
  }
});
