import { expect } from '@open-wc/testing';
import { holdDatabase } from '../support/database.js';
import { bound, insertOn, mount, numbered, settled, spy } from '../support/markup.js';
import { openStore, stored } from '../support/stores.js';

describe('data-let', () => {
  it('names a value for its element and all inside it, and for nothing else', async () => {
    const page = await bound(
      `<p data-let-per-page="n * 2" data-let-more="perPage + 1" title="{{ more }}">
        {{ perPage }} <template data-if="more > 2"><b>{{ more }}</b></template>
        <state-object><i>{{ more }}</i></state-object>
      </p><u>{{ more }}</u>`,
      { n: 1 },
    );
    expect([page.text('p'), page.$('p').title, page.text('u')]).to.eql(['2 3 3', '3', '']);
    await page.set('n', 0);
    expect([page.text('p'), page.$('p').title]).to.eql(['0 1', '1']);
  });

  it('sees only the values before it, so a name can shadow itself', async () => {
    const page = await bound(
      '<p data-let-a="b" data-let-b="b + 1"><b data-let-b="b * 10">{{ a }} {{ b }}</b></p>',
      { b: 1 },
    );
    expect(page.text('b')).to.equal('1 20');
  });

  it('is computed once for a change, however many bindings read it', async () => {
    const calls = spy();
    const page = await bound(
      `<p data-let-a="n + 1" data-let-b="seen(a + n)" title="{{ b }}">{{ b }}
        <template data-repeat="list"><b data-on-click="last = b">{{ b + n }}</b></template></p>`,
      { n: 1, list: numbered(5) },
    );
    await page.set('n', 2);
    await page.click('b');
    expect(calls).to.eql([3, 5]);
    expect([page.texts('b')[4], page.store.peek('last')]).to.eql(['7', 5]);
  });

  it('is up to date for the next statement of a handler', async () => {
    const page = await bound(
      '<b data-let-a="n * 2" data-let-b="a + 1" data-on-click="n++; last = b">{{ b }}</b>',
      { n: 1 },
    );
    await page.click('b');
    expect([page.store.peek('last'), page.text('b')]).to.eql([5, '5']);
  });

  it('makes a handler wait for what it is computed from', async () => {
    const name = await stored({ n: 5 });
    const release = await holdDatabase(name);
    const page = insertOn(
      '<state-object key="n" persist><b data-let-next="n + 1" data-on-click="n = next"></b></state-object>',
      openStore(name),
    );
    await page.$('state-object').updateComplete;
    page.$('b').click();
    release();
    await settled();
    expect(page.store.peek('n')).to.equal(6);
  });

  it('belongs to each row, whose handlers hear events', async () => {
    const page = await mount(
      `<state-repeat key="list"><template><p data-let-twice="item.id * 2" data-on-click="last = twice">
        {{ twice }}</p></template></state-repeat>`,
      { list: numbered(3) },
    );
    await page.click('p', 2);
    expect([page.texts('p'), page.store.peek('last')]).to.eql([['0', '2', '4'], 4]);
  });

  for (const [where, wrap] of [
    ['alone', (html) => html],
    ['in another', (html) => `<state-object>${html}</state-object>`],
    ['in a row', (html) => `<state-repeat key="one"><template>${html}</template></state-repeat>`],
  ]) {
    it(`sees the alias of a state element that stands ${where}`, async () => {
      const page = await mount(
        wrap(`<state-object id="cart" key="cart" as="c" data-let-size="c.items.length"
          data-attr-title="size">{{ size }}</state-object>`),
        { cart: { items: [1] }, one: [1] },
      );
      await page.set('cart.items', [1, 2]);
      expect([page.text('#cart'), page.$('#cart').title]).to.eql(['2', '2']);
    });
  }

  it('serves the condition of its template', async () => {
    const page = await bound('<template data-let-m="n * 2" data-if="m > 2">{{ m }}</template>', {
      n: 2,
    });
    expect(page.text()).to.equal('4');
  });

  it('is read-only', async () => {
    const page = await bound('<b data-let-a="n" data-on-click="a = 2"></b>', { n: 1 });
    await page.click('b');
    expect(page.takeError().code).to.equal('readonly');
    expect([page.store.peek('a'), page.store.peek('n')]).to.eql([undefined, 1]);
  });

  for (const attribute of ['data-let-a="n +"', 'data-let-a="n.nothing()"', 'data-let-1="n"']) {
    it(`reports ${attribute} once, and stops nothing else`, async () => {
      const page = await bound(`<p ${attribute}>{{ a }}{{ a }}{{ n }}</p>`, { n: 1 });
      expect(page.takeError().message).to.include(`<p ${attribute}>`);
      expect(page.text('p')).to.equal('1');
    });
  }

  it('comes alive in a copy, and leaves no subscription', async () => {
    const page = await bound('<p data-let-a="n + 1">{{ a }}</p>', { n: 1 });
    page.root.innerHTML = page.root.innerHTML + '';
    await page.set('n', 2);
    expect(page.text('p')).to.equal('3');
    page.root.replaceChildren();
    await settled();
    expect(page.store.stats().subscriptions).to.equal(0);
  });
});
