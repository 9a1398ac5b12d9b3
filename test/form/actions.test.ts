import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import { fill, press, type } from '../support/controls.js';
import { holdDatabase } from '../support/database.js';
import { insertOn, mountAlone, mountOn, settled } from '../support/markup.js';
import { openStore, stored } from '../support/stores.js';
import { nextTask, until } from '../support/until.js';

const form = (attributes, fields) =>
  `<state-form ${attributes}><form>${fields}</form></state-form>`;
const ADDRESS = '<input name="name"><input name="address.city">';
const SHOP = { name: 'Mill', address: { city: 'Bern', zip: '3000' }, open: true };

/** Lets the other tab's transaction queue up first. The results hold in either order. */
const theirTurn = nextTask;

describe('a form that merges', () => {
  it('has ended its submit by the time that the page has settled', async () => {
    const page = await mountAlone(form('key="shop"', ADDRESS), { shop: SHOP });
    fill(page.field('name'), 'Forge');
    page.$('form').requestSubmit();
    await settled();
    expect([page.$('[submitting]'), page.saved.length]).to.eql([null, 1]);
  });

  it('shows the stored value, and writes its fields but keeps the others', async () => {
    const page = await mountAlone(form('key="shop"', ADDRESS), { shop: SHOP });
    expect(page.field('address.city').value).to.equal('Bern');
    fill(page.field('address.city'), 'Chur');
    expect(page.store.peek('shop')).to.deep.equal(SHOP);
    await page.submit();
    const shop = { ...SHOP, address: { city: 'Chur', zip: '3000' } };
    expect(page.store.peek('shop')).to.deep.equal(shop);
    expect(page.saved).to.deep.equal([{ key: 'shop', data: shop }]);
  });

  it('merges rows by position or by id, and replaces lists of values', async () => {
    const fields = `
      <input name="items[0].qty" type="number"><input name="items[id=b].qty" type="number">
      <input name="tags[]" type="checkbox" value="new">`;
    const items = ['a', 'b', 'c'].map((id) => ({ id, qty: 1 }));
    const page = await mountAlone(form('key="order"', fields), { order: { items, tags: ['old'] } });
    fill(page.field('items[0].qty'), 2);
    fill(page.field('items[id=b].qty'), 3);
    page.field('tags[]').click();
    await page.submit();
    expect(page.store.peek('order')).to.deep.equal({
      items: [{ id: 'a', qty: 2 }, { id: 'b', qty: 3 }, items[2]],
      tags: ['new'],
    });
  });

  it('notifies a subscriber once for all fields', async () => {
    const page = await mountAlone(form('key="shop"', ADDRESS), { shop: SHOP });
    let notices = 0;
    page.store.sub('shop', () => notices++);
    for (const input of page.$$('input')) fill(input, 'x');
    await page.submit();
    expect(notices).to.equal(1);
  });

  it('does not mangle values that its untouched controls cannot show', async () => {
    const fields = `
      <input name="lines"><input name="count"><input name="level" type="range">
      <input name="photo" type="file"><input name="day" type="date"><input name="edited">
      <select name="size"><option>s</option></select><input name="pick" type="radio" value="a">`;
    const odd = {
      lines: 'a\nb',
      count: 5,
      level: 150,
      photo: '/a.png',
      day: new Date(0),
      size: 'xl',
      pick: 'z',
    };
    const page = await mountAlone(form('key="odd"', fields), { odd });
    fill(page.field('edited'), 'yes');
    await page.submit();
    expect(page.store.peek('odd')).to.deep.equal({ ...odd, edited: 'yes' });
  });

  it('keeps what another tab changed unheard, outside the form and in untouched fields', async () => {
    const name = await stored({ shop: SHOP });
    const page = await mountOn(
      form('key="shop"', `${ADDRESS}<input name="note">`),
      openStore(name, 'shop'),
    );
    const other = openStore(name, 'shop');
    await other.read('shop');
    const release = await holdDatabase(name);
    const theirs = other.merge('shop', { open: false, note: 'theirs', address: { city: 'Zug' } });
    await theirTurn();
    fill(page.field('name'), 'Forge');
    const ours = page.submit();
    release();
    await Promise.all([theirs, ours]);
    expect(await openStore(name, 'shop').read('shop')).to.deep.equal({
      name: 'Forge',
      address: { city: 'Zug', zip: '3000' },
      open: false,
      note: 'theirs',
    });
  });

  it('waits for the load, so that blank fields do not replace stored ones', async () => {
    const name = await stored({ shop: SHOP });
    const release = await holdDatabase(name);
    const page = insertOn(form('key="shop" action="set"', ADDRESS), openStore(name, 'shop'));
    await until(() => page.$('[loading]'));
    await type(page.field('name'), 'Forge');
    const submitted = page.submit();
    release();
    await submitted;
    expect(page.store.peek('shop')).to.deep.equal({ name: 'Forge', address: { city: 'Bern' } });
  });

  it('reports a key that holds no object, and keeps it and what was typed', async () => {
    const page = await mountAlone(form('key="shop"', ADDRESS), { shop: 'text' });
    fill(page.field('name'), 'Forge');
    await page.submit();
    expect(page.takeErrorEvents().map(({ code }) => code)).to.deep.equal(['path']);
    expect([page.store.peek('shop'), page.field('name').value]).to.deep.equal(['text', 'Forge']);
  });
});

describe('a form that sets', () => {
  it('shows the stored value and replaces it', async () => {
    const page = await mountAlone(form('key="shop" action="set"', ADDRESS), { shop: SHOP });
    fill(page.field('name'), 'Forge');
    await page.submit();
    expect(page.store.peek('shop')).to.deep.equal({ name: 'Forge', address: { city: 'Bern' } });
  });
});

describe('a form that adds', () => {
  const TODO = form(
    'key="todos" action="add"',
    '<input name="title" required><button>Add</button>',
  );
  const titles = ({ store }) => store.peek('todos').map(({ title }) => title);

  it('appends an item with a fresh id on Enter, and is ready for the next', async () => {
    const page = await mountAlone(TODO);
    for (const title of ['one', '', 'two']) {
      await type(page.field('title'), title);
      await press('Enter');
    }
    expect(titles(page)).to.deep.equal(['one', 'two']);
    expect(new Set(page.store.peek('todos').map(({ id }) => id)).size).to.equal(2);
    expect(page.field('title').value).to.equal('');
    expect(document.activeElement).to.equal(page.field('title'));
    expect(page.saved[1]).to.deep.equal({ key: 'todos', data: page.store.peek('todos.1') });
  });

  it('loses and doubles nothing when items are typed faster than they load and save', async () => {
    const name = await stored({ todos: [{ id: 1, title: 'old' }] });
    const release = await holdDatabase(name);
    const page = insertOn(TODO, openStore(name, 'todos'));
    await until(() => page.$('[loading]'));
    for (const title of ['a', 'b']) {
      await type(page.field('title'), title);
      await press('Enter');
    }
    await sendKeys({ type: 'c' });
    release();
    await until(() => page.saved.length === 2);
    expect([titles(page), page.field('title').value]).to.deep.equal([['old', 'a', 'b'], 'c']);
  });

  it('shows the stored value once its action is changed to merge', async () => {
    const page = await mountAlone(form('key="shop" action="add"', ADDRESS), { shop: SHOP });
    expect(page.field('name').value).to.equal('');
    page.$('state-form').action = 'merge';
    await page.$('state-form').updateComplete;
    await page.store.write('shop.name', 'Forge');
    await settled();
    expect(page.field('name').value).to.equal('Forge');
  });

  it('takes the id from a field unless that is empty', async () => {
    const fields = '<input name="id"><input name="reset" value="r"><input name="elements">';
    const page = await mountAlone(form('key="todos" action="add"', fields));
    fill(page.field('id'), 'mine');
    await page.submit();
    await page.submit();
    const [first, second] = page.store.peek('todos');
    expect(first).to.deep.equal({ id: 'mine', reset: 'r', elements: '' });
    expect(second.id).to.match(/.{8}/);
  });

  it('gives back what was typed when the store refuses it', async () => {
    const page = await mountAlone(TODO, { todos: 'no list' });
    fill(page.field('title'), 'one');
    await page.submit();
    expect(page.takeErrorEvents()).to.have.length(1);
    expect(page.field('title').value).to.equal('one');
  });

  it("lets the author's submit listener read the fields", async () => {
    const page = await mountAlone(TODO);
    const seen = [];
    page.$('form').addEventListener('submit', (event) => {
      event.stopPropagation();
      seen.push(page.field('title').value);
    });
    fill(page.field('title'), 'one');
    await page.submit();
    expect([seen, titles(page)]).to.deep.equal([['one'], ['one']]);
  });
});

describe('a form in a row', () => {
  const rows = (action) => `
    <state-repeat key="todos" as="todo"><template>
      ${form(`key="todo" action="${action}"`, '<input name="title">')}
    </template></state-repeat>`;
  const todos = [1, 2].map((id) => ({ id, title: `t${id}` }));

  for (const action of ['merge', 'set']) {
    it(`lands on its own item after a reorder (${action})`, async () => {
      const page = await mountAlone(rows(action), { todos });
      const input = page.field('title');
      fill(input, 'edited');
      await page.store.write('todos', todos.toReversed());
      await settled();
      expect(input.value).to.equal('edited');
      input.form.requestSubmit();
      await settled();
      expect(page.store.peek('todos')).to.deep.equal([todos[1], { id: 1, title: 'edited' }]);
    });
  }

  it('lands on its own item when another tab has reordered the list unheard', async () => {
    const name = await stored({ todos });
    const page = await mountOn(rows('merge'), openStore(name, 'todos'));
    const other = openStore(name, 'todos');
    await other.read('todos');
    const release = await holdDatabase(name);
    const theirs = other.update('todos', (list) => list.toReversed());
    await theirTurn();
    fill(page.field('title'), 'edited');
    const ours = page.submit();
    release();
    await Promise.all([theirs, ours]);
    const expected = [todos[1], { id: 1, title: 'edited' }];
    expect(await openStore(name, 'todos').read('todos')).to.deep.equal(expected);
  });

  it('keeps a numeric id that a hidden input repeats', async () => {
    const hidden = '<input type="hidden" name="id" value="{{ todo.id }}"><input';
    const page = await mountAlone(rows('merge').replace('<input', hidden), { todos });
    fill(page.field('title'), 'edited');
    await page.submit();
    expect(page.store.peek('todos.0')).to.deep.equal({ id: 1, title: 'edited' });
  });

  it('leaves no subscription behind', async () => {
    const page = await mountAlone(rows('merge'), { todos: [] });
    const before = page.store.stats().subscriptions;
    await page.store.write('todos', todos);
    await settled();
    await page.store.write('todos', []);
    await settled();
    expect(page.store.stats().subscriptions).to.equal(before);
  });
});

describe('the events of a form', () => {
  it('lets state-submit change the data or cancel', async () => {
    const page = await mountAlone(form('key="shop"', '<input name="name" value="a">'));
    page.root.addEventListener('state-submit', (event) => event.preventDefault(), { once: true });
    await page.submit();
    expect([page.store.peek('shop'), page.saved]).to.deep.equal([undefined, []]);
    page.root.addEventListener('state-submit', ({ detail }) => (detail.data.name += '!'));
    await page.submit();
    expect(page.store.peek('shop')).to.deep.equal({ name: 'a!' });
    expect(page.field('name').value).to.equal('a!');
  });

  it('names an unknown action and stores nothing', async () => {
    const page = await mountAlone(form('key="shop" action="/save"', ADDRESS));
    await page.submit();
    expect(page.takeErrorEvents()[0].message).to.include('action="/save"').and.include('url');
    expect(page.store.peek('shop')).to.equal(undefined);
  });

  it('closes a dialog after a save, and without one for a button that only closes', async () => {
    const fields = '<input name="name" value="a"><button formmethod="dialog"></button>';
    const inner = form('key="shop"', fields).replace('<form', '<form method="dialog"');
    const page = await mountAlone(`<dialog open>${inner}</dialog>`);
    await page.submit(page.$('button'));
    expect([page.$('dialog').open, page.store.peek('shop')]).to.deep.equal([false, undefined]);
    page.$('dialog').show();
    await page.submit();
    expect([page.$('dialog').open, page.store.peek('shop')]).to.deep.equal([false, { name: 'a' }]);
  });
});
