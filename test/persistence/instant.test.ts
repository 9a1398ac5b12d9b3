import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { LitElement } from 'lit';
import { StateElement } from '../../components/lit/index.js';
import { getStore } from '../../src/index.js';
import { create, mount, textOf } from '../lit/support.js';
import { canStoreBlobs } from '../support/blobs.js';
import { insertOn, settled } from '../support/markup.js';
import { freshName, heard, openStore, stored } from '../support/stores.js';
import { nextTask, until } from '../support/until.js';

const INSTANT = { instant: true };
const slotOf = (name, key = 'cart') => `statekeep:${name}:instant:${key}`;

/** What a page that opens now shows before anything has loaded. */
function firstSight(name, options = {}, key = 'cart') {
  return openStore(name, key, { ...INSTANT, ...options }).peek(key);
}

function makeStale(name, value) {
  const copy = JSON.parse(localStorage.getItem(slotOf(name)));
  localStorage.setItem(slotOf(name), JSON.stringify({ ...copy, value }));
}

describe('instant keys', () => {
  const { warn } = console;
  const { setItem } = Storage.prototype;
  let warnings;
  beforeEach(() => {
    warnings = [];
    console.warn = (message) => warnings.push(message);
  });
  afterEach(() => {
    console.warn = warn;
    Storage.prototype.setItem = setItem;
  });

  it('show their copy at once, frozen and with its types, while they load', async () => {
    const cart = { n: 2, at: new Date(5), tags: new Set(['a']) };
    const store = openStore(await stored({ cart }, INSTANT), 'cart', INSTANT);
    expect(store.peek('cart')).to.eql(cart).and.be.frozen;
    expect(store.peek('cart')).to.equal(store.peek('cart'));
    expect([store.peek('cart.n'), store.status('cart').loading]).to.eql([2, true]);
  });

  it('never let an operation or a subscriber see a stale copy', async () => {
    const name = await stored({ cart: { n: 2 } }, INSTANT);
    makeStale(name, { n: 40, ghost: true });
    const store = openStore(name, 'cart', INSTANT);
    const notices = heard(store, 'cart.n');
    expect(store.peek('cart.n')).to.equal(40);
    await store.update('cart.n', (n) => n + 1);
    expect(notices.map(({ data }) => data)).to.not.include(40);
    expect([store.peek('cart'), firstSight(name)]).to.eql([{ n: 3 }, { n: 3 }]);
  });

  it('show in markup, which drops what only the copy had, and makes handlers wait', async () => {
    const name = await stored({ cart: { lines: [{ id: 1, n: 2 }] } }, INSTANT);
    makeStale(name, {
      lines: [
        { id: 1, n: 40 },
        { id: 2, n: 1 },
      ],
      ghost: 'boo',
    });
    const page = insertOn(
      `<state-object key="cart" persist="instant">{{ cart.ghost }}
        <template data-repeat="cart.lines"><b data-on-click="item.n = item.n + 1">{{ item.n }};</b></template>
      </state-object>`,
      openStore(name),
    );
    await page.$('state-object').updateComplete;
    expect(page.text()).to.equal('boo 40;1;');
    await page.click('b');
    await until(() => page.text() === '3;');
  });

  it('show their copy on a return from the back/forward cache, until they are read again', async () => {
    const name = await stored({ cart: 2 }, INSTANT);
    const store = openStore(name, 'cart', INSTANT);
    await store.read('cart');
    makeStale(name, 5);
    dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
    expect(store.peek('cart')).to.equal(5);
    await store.flush();
    expect(store.peek('cart')).to.equal(2);
  });

  it('show in the first render of a Lit element', async () => {
    const store = openStore(await stored({ cart: { n: 2 } }, INSTANT));
    class Badge extends StateElement(LitElement, {
      key: 'cart',
      state: { n: 0 },
      persist: INSTANT,
      store,
    }) {
      render() {
        return `${this.n} ${this.stateStatus.loading}`;
      }
    }
    expect(textOf(await mount(create(Badge)))).to.equal('2 true');
  });

  it('ignore a damaged copy, and mend it', async () => {
    const name = await stored({ cart: 2 }, INSTANT);
    for (const damage of [
      '{',
      'null',
      '7',
      '{"value":9}',
      '{"log":"cart","version":1,"value":{"$map":1}}',
    ]) {
      localStorage.setItem(slotOf(name), damage);
      const store = openStore(name, 'cart', INSTANT);
      expect([store.peek('cart'), await store.read('cart'), store.errors]).to.eql([
        undefined,
        2,
        [],
      ]);
      await store.close();
      expect(JSON.parse(localStorage.getItem(slotOf(name))).value).to.equal(2);
    }
  });

  it('save all the same where the browser refuses the copy, and leave no old one', async () => {
    const name = await stored({ cart: 2 }, INSTANT);
    const store = openStore(name, 'cart', INSTANT);
    await store.read('cart');
    Storage.prototype.setItem = () => {
      throw new DOMException('', 'QuotaExceededError');
    };
    await store.write('cart', 3);
    expect([firstSight(name), await openStore(name, 'cart').read('cart')]).to.eql([undefined, 3]);
  });

  it('honour exclude, version and ttl', async () => {
    const options = { exclude: ['pin'], version: 2 };
    const name = await stored({ cart: { n: 1, pin: 'secret' } }, { ...INSTANT, ...options });
    expect(localStorage.getItem(slotOf(name))).to.not.include('secret');
    await nextTask();
    const changes = [{}, { exclude: ['n'] }, { version: 3 }, { ttl: 0.001 }];
    const sights = changes.map((change) => firstSight(name, { ...options, ...change }));
    expect(sights).to.eql([{ n: 1 }, {}, undefined, undefined]);
  });

  it('lose their copy to every kind of clear, also on a page that has not loaded them', async () => {
    for (const args of [[], ['doc-*'], ['doc-1']]) {
      const name = await stored({ 'doc-1': 1 }, INSTANT);
      await openStore(name, 'doc-*').clear(...args);
      expect(localStorage.getItem(slotOf(name, 'doc-1'))).to.equal(null);
    }
  });

  it('have no copy past 16 kB or with a Blob, and warn once', async () => {
    const name = await stored({ cart: 'small' }, INSTANT);
    const store = openStore(name, 'cart', INSTANT);
    const blobs = canStoreBlobs ? [new Blob(['a'])] : [];
    for (const value of ['x'.repeat(17_000), Array(9000).fill(10), ...blobs]) {
      await store.write('cart', value);
      expect(localStorage.getItem(slotOf(name))).to.equal(null);
    }
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include('"cart" is over 16 kB');
  });

  it('have a copy that equals disk after any writes by tabs with and without the option', async () => {
    const steps = fc.array(fc.tuple(fc.nat(2), fc.nat(3)), { minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(steps, async (writes) => {
      const name = await stored({ cart: [0] }, INSTANT);
      const tabs = [INSTANT, INSTANT, {}].map((options) => openStore(name, 'cart', options));
      await Promise.all(tabs.map((tab) => tab.read('cart')));
      await Promise.all(
        writes.map(([tab, n]) => (n ? tabs[tab].add('cart', n) : tabs[tab].write('cart', []))),
      );
      for (const tab of tabs) await tab.flush();
      expect(firstSight(name)).to.eql(await openStore(name, 'cart').read('cart'));
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  it('keep the options that a script gives, before or after the attribute', async () => {
    const name = freshName();
    const store = openStore(name, 'cart', { exclude: ['pin'] });
    insertOn('<state-object key="cart" persist="instant"></state-object>', store);
    await settled();
    await store.write('cart', { n: 1, pin: 2 });
    expect(JSON.parse(localStorage.getItem(slotOf(name))).value).to.eql({ n: 1 });
    store.persistKey('cart', { exclude: ['n'] });
    localStorage.removeItem(slotOf(name));
    await store.write('cart', { n: 1, pin: 3 });
    expect(JSON.parse(localStorage.getItem(slotOf(name))).value).to.eql({ pin: 3 });
  });

  it('persist="tab" gives each tab a value, and a copy, of its own', async () => {
    const name = freshName();
    const page = insertOn(
      '<state-object key="cart" persist="instant tab"></state-object>',
      openStore(name),
    );
    await settled();
    await page.set('cart', 1);
    expect([!!localStorage.getItem(slotOf(name)), !!sessionStorage.getItem(slotOf(name))]).to.eql([
      false,
      true,
    ]);
    expect(firstSight(name, { scope: 'tab' })).to.equal(undefined);
    expect(await openStore(name, 'cart').read('cart')).to.equal(undefined);
  });

  it('a write after close() to a key that was persisted warns once', async () => {
    const name = freshName();
    getStore(name).persistKey('cart', 'doc-*');
    await getStore(name).close();
    for (const key of ['cart', 'cart', 'other']) await getStore(name).write(key, 1);
    getStore(name).persistKey('doc-1');
    await getStore(name).write('doc-1', 1);
    await getStore(name).close();
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include('persistKey("cart")');
  });
});
