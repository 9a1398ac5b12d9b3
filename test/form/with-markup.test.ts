import { expect } from '@open-wc/testing';
import { html, render as renderLit } from 'lit';
import { fill, press, type } from '../support/controls.js';
import { insertOn, mountAlone, settled } from '../support/markup.js';
import { until } from '../support/until.js';

describe('a form among other markup', () => {
  it('edits a row in place, in a conditional that its own event closes', async () => {
    const page = await mountAlone(
      `<state-repeat key="todos" as="todo"><template>
        <template data-if="editing === todo.id">
          <state-form key="todo" data-on-state-saved="editing = null">
            <input name="title" data-focus="true">
          </state-form>
        </template>
        <template data-else><b data-on-click="editing = todo.id">{{ todo.title }}</b></template>
      </template></state-repeat>`,
      { todos: [{ id: 1, title: 'a' }] },
    );
    page.$('b').click();
    await settled();
    expect(document.activeElement).to.equal(page.field('title'));
    await type(page.field('title'), 'b');
    await press('Enter');
    await until(() => page.$('b')?.textContent === 'ab');
    expect(page.takeErrorEvents()).to.deep.equal([]);
  });

  it("adds to a list inside its row's item, and puts the row's values in hidden fields", async () => {
    const page = await mountAlone(
      `<state-repeat key="groups" as="group"><template>
        <state-form key="group.items" action="add">
          <input name="title"><input type="hidden" name="from" value="{{ group.id }}">
        </state-form>
      </template></state-repeat>`,
      { groups: [{ id: 'x' }, { id: 'y' }] },
    );
    for (const title of ['one', 'two']) {
      await type(page.$$('[name=title]')[1], title);
      await press('Enter');
    }
    const items = page.store.peek('groups.1.items');
    expect(items.map(({ title, from }) => title + from)).to.deep.equal(['oney', 'twoy']);
  });

  it('follows a key that is itself bound, as in master and detail', async () => {
    const page = await mountAlone(
      '<state-object><state-form key="todos[id={{ picked }}]"><input name="title"></state-form></state-object>',
      { picked: 1, todos: [1, 2].map((id) => ({ id, title: `t${id}` })) },
    );
    fill(page.field('title'), 'dropped');
    await page.store.write('picked', 2);
    await settled();
    expect(page.field('title').value).to.equal('t2');
    fill(page.field('title'), 'kept');
    await page.submit();
    expect(page.store.peek('todos').map(({ title }) => title)).to.deep.equal(['t1', 'kept']);
    expect(page.takeErrorEvents()).to.deep.equal([]);
  });

  it('works on local state', async () => {
    const page = await mountAlone(
      `<state-form local as="query" live init='{"text": "a"}'><input name="text"><b>{{ query.text }}</b></state-form>`,
    );
    await type(page.field('text'), 'b');
    await settled();
    expect([page.$('b').textContent, await page.store.keys()]).to.deep.equal(['ab', []]);
  });

  it('shows a default that is bound, and goes back to it after each add', async () => {
    const page = await mountAlone(
      '<state-form key="list" action="add"><input name="by" value="{{ me }}"></state-form>',
      { me: 'first' },
    );
    await page.submit();
    await page.store.write('me', 'second');
    await settled();
    await page.submit();
    expect(page.store.peek('list').map(({ by }) => by)).to.deep.equal(['first', 'second']);
  });

  it('takes no bound default for an edit', async () => {
    const page = await mountAlone(
      '<state-form key="data" live><textarea name="by">{{ me }}</textarea></state-form>',
      { me: 'first' },
    );
    await page.store.write('me', 'second');
    await page.store.write('data.other', 1);
    await settled();
    expect([page.field('by').value, page.store.peek('data')]).to.deep.equal([
      'second',
      { other: 1 },
    ]);
  });

  it('narrows one select by another', async () => {
    const page = await mountAlone(
      `<state-form key="trip" live>
        <select name="land"><option>ch</option><option>at</option></select>
        <select name="city" required>
          <template data-repeat="cities[trip.land]"><option>{{ item }}</option></template>
        </select>
      </state-form>`,
      { cities: { ch: ['Bern', 'Chur'], at: ['Graz'] }, trip: { land: 'ch', city: 'Chur' } },
    );
    expect(page.field('city').value).to.equal('Chur');
    fill(page.field('land'), 'at');
    await settled();
    await page.submit();
    expect([page.field('city').validity.valueMissing, page.saved]).to.deep.equal([true, []]);
  });

  it('works in a shadow root, with children that Lit renders again', async () => {
    const { root, store } = await mountAlone('<p></p>', { data: { a: '1', b: '2' } });
    const shadow = root.firstChild.attachShadow({ mode: 'open' });
    const draw = (names) => {
      const inputs = names.map((name) => html`<input name=${name} />`);
      renderLit(html`<state-form key="data" .store=${store}>${inputs}</state-form>`, shadow);
    };
    draw(['a']);
    await settled();
    draw(['a', 'b']);
    await until(() => shadow.querySelector('[name=b]').value === '2');
    fill(shadow.querySelector('[name=b]'), '3');
    shadow.querySelector('form').requestSubmit();
    expect(store.peek('data')).to.deep.equal({ a: '1', b: '3' });
  });

  it('comes alive again from its outerHTML, with one form', async () => {
    const { root, store } = await mountAlone(
      '<state-form key="data"><input name="a"></state-form>',
      {
        data: { a: '1' },
      },
    );
    const page = insertOn(root.innerHTML, store);
    await settled();
    expect([page.$$('form').length, page.field('a').value]).to.deep.equal([1, '1']);
    fill(page.field('a'), '2');
    await page.submit();
    expect(store.peek('data.a')).to.equal('2');
  });
});
