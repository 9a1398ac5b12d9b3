import { expect } from '@open-wc/testing';
import { getStore } from '../../src/index.js';
import { holdDatabase, patchMethod, putRawRecords } from '../support/database.js';
import { insert, mount, mutations, settled } from '../support/markup.js';
import { stored } from '../support/stores.js';
import { until } from '../support/until.js';

const STATES = `<template data-loading><b>loading</b></template><template data-empty><b>empty</b></template>
  <template data-error><b>{{ status(list).error.code }}</b></template>`;

const flags = (element) =>
  ['ready', 'loading', 'error'].filter((name) => element.hasAttribute(name));

let name;
afterEach(() => name && getStore(name).close());

/** Inserts `html`, whose `STORE` has `values` on a disk that answers only after `release`. */
async function slowly(html, values) {
  name = await stored(values);
  const release = await holdDatabase(name);
  const page = insert(html.replaceAll('STORE', `store="${name}"`));
  await page.$('[store]').updateComplete;
  return { page, release, store: getStore(name) };
}

/** Answers each fetch with the next of `answers`; `calls` holds the options of each. */
function answerWith(...answers) {
  const calls = [];
  patchMethod(window, 'fetch', (_, url, options) => {
    calls.push({ url, ...options });
    return Promise.resolve(answers.shift() ?? new Promise(() => {}));
  });
  return calls;
}

describe('data-on-ready', () => {
  it('runs once, after the load, and sees the stored value', async () => {
    const { page, release, store } = await slowly(
      `<state-object STORE key="cart" persist data-on-ready="add(sold, cart); cart = []"></state-object>`,
      { cart: ['tea'] },
    );
    expect(store.peek('sold')).to.equal(undefined);
    release();
    await until(() => store.peek('sold'));
    await page.set('other', 1);
    await store.write('cart', ['jam']);
    const element = page.$('state-object');
    element.remove();
    await settled();
    page.root.append(element);
    await settled();
    expect([store.peek('sold'), store.peek('cart')]).to.eql([[['tea']], ['jam']]);
  });

  it('runs for each element in a row, and not for the ones inside it', async () => {
    const page = await mount(
      `<state-repeat key="list" data-on-ready="add(log, 'list')"><template>
        <state-form key="item" data-on-ready="add(log, item.id)"></state-form>
      </template></state-repeat>`,
      { list: [{ id: 'a' }, { id: 'b' }], log: [] },
    );
    expect(page.store.peek('log')).to.have.members(['list', 'a', 'b']);
  });

  it('waits for a key that comes from a binding', async () => {
    const page = await mount(
      `<state-object key="users.{{ id }}" data-on-ready="runs = 1"></state-object>`,
    );
    expect(page.store.peek('runs')).to.equal(undefined);
    await page.set('id', 'ann');
    expect(page.store.peek('runs')).to.equal(1);
  });
});

describe('while a key loads', () => {
  it('the loading state shows, and the empty one never does', async () => {
    const { page, release, store } = await slowly(
      `<state-repeat STORE key="list" persist init="[]">${STATES}<p>{{ item }}</p></state-repeat>`,
      { list: [1] },
    );
    expect([page.texts('b, p'), flags(page.$('state-repeat'))]).to.eql([['loading'], ['loading']]);
    const records = await mutations(page.root, () => void release());
    expect(
      records.flatMap(({ addedNodes }) => [...addedNodes].map((node) => node.textContent)),
    ).to.eql(['1']);
    expect(flags(page.$('state-repeat'))).to.eql(['ready']);
    await store.write('list', []);
    await settled();
    expect(page.texts('b, p')).to.eql(['empty']);
  });

  it('a failed read shows the error state', async () => {
    name = await stored({ list: [1] });
    await putRawRecords(name, [[['list', 99], 'damaged']]);
    getStore(name).onError(() => {});
    const page = await mount(
      `<state-repeat store="${name}" key="list" persist>${STATES}<p></p></state-repeat>`,
    );
    expect([page.texts('b, p'), flags(page.$('state-repeat'))]).to.eql([['storage'], ['error']]);
  });

  it('a handler does not take an unreadable key for an empty one', async () => {
    name = await stored({ n: 1 });
    await putRawRecords(name, [[['n', 99], 'damaged']]);
    const errors = [];
    getStore(name).onError((error) => errors.push(error.message));
    const page = await mount(
      `<state-object store="${name}" key="n" persist><b data-on-click="copy = n ?? 0"></b></state-object>`,
    );
    await page.click('b');
    expect(getStore(name).peek('copy')).to.be.undefined;
    expect(errors.at(-1)).to.include('data-on-click');
  });

  it('a handler waits for a key that was evicted', async () => {
    name = await stored({ a: 1, b: 2 });
    const store = getStore(name);
    store.configure({ cacheSize: 1 });
    store.persistKey('a', 'b');
    await store.read('a');
    await store.read('b');
    await until(() => !store.stats().resident.includes('a'));
    const page = await mount(
      `<state-object store="${name}"><b data-on-click="copy = a"></b></state-object>`,
    );
    await page.click('b');
    expect(store.peek('copy')).to.equal(1);
  });

  it('what a server rendered stays, and settled waits for a key that only a binding reads', async () => {
    const { page, release } = await slowly(
      `<state-object STORE><a href="#old" class="on" data-attr-href="p.url" data-class-on="p.on" data-bind="p.name">Old</a>
      </state-object><state-object STORE key="p" persist></state-object>`,
      { p: { url: '#new', name: 'New' } },
    );
    const shown = () => [page.$('a').hash, page.$('a').className, page.text('a')];
    expect(shown()).to.eql(['#old', 'on', 'Old']);
    release();
    await settled();
    expect(shown()).to.eql(['#new', '', 'New']);
  });

  it('handlers that read it wait, in order, and others do not', async () => {
    const { page, release, store } = await slowly(
      `<state-object STORE key="n" persist>
        <b data-on-click="copy = n; n = n * 2"></b><i data-on-click="n = 1"></i><u data-on-click="other = 1"></u>
      </state-object>`,
      { n: 7 },
    );
    for (const target of page.$$('b, i, u')) target.click();
    expect([store.peek('copy'), store.peek('other')]).to.eql([undefined, 1]);
    release();
    await settled();
    expect([store.peek('copy'), store.peek('n')]).to.eql([7, 1]);
  });
});

describe('src', () => {
  const html = (more = '') =>
    `<state-repeat key="list" src="/items" ${more}>${STATES}<p>{{ item }}</p></state-repeat>`;

  it('shows the stored value until the answer comes', async () => {
    let answer;
    answerWith(new Promise((resolve) => (answer = resolve)));
    const page = insert(html(), { list: ['old'] });
    await page.$('state-repeat').updateComplete;
    expect([page.texts('b, p'), flags(page.$('state-repeat'))]).to.eql([
      ['loading', 'old'],
      ['ready', 'loading'],
    ]);
    answer(Response.json(['new']));
    await settled();
    expect(page.texts('b, p')).to.eql(['new']);
  });

  it('fires one state-error for a failure, and recovers with another address', async () => {
    answerWith(new Response('', { status: 500 }), Response.json([]));
    const page = insert(html());
    const heard = [];
    page.root.addEventListener('state-error', ({ detail }) => heard.push(detail.code));
    await settled();
    expect([page.texts('b'), heard, page.takeError().code]).to.eql([
      ['request'],
      ['request'],
      'request',
    ]);
    page.$('state-repeat').src = '/other';
    await settled();
    expect([page.texts('b'), flags(page.$('state-repeat'))]).to.eql([['empty'], ['ready']]);
  });

  it('refreshes, and aborts when the element is removed', async () => {
    const calls = answerWith(Response.json([1]), Response.json([2]));
    const page = await mount(html('refresh="5"'));
    await until(() => calls.length === 3);
    expect(page.texts('p')).to.eql(['2']);
    page.root.remove();
    await settled();
    expect(calls[2].signal.aborted).to.be.true;
  });

  it('is also a function for handlers', async () => {
    const calls = answerWith(Response.json({ ok: 1 }));
    const page = await mount(
      `<state-object><b data-on-click="request(answer, '/save', { method: 'POST', body: { n: 1 } })">{{ answer.ok }}</b></state-object>`,
    );
    await page.click('b');
    expect(calls[0]).to.include({ method: 'POST', body: '{"n":1}' });
    expect(page.text('b')).to.equal('1');
  });
});
