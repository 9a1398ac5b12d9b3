import { expect } from '@open-wc/testing';
import { Idiomorph } from 'idiomorph';
import '../../components/features/virtual/register.js';
import { mount, numbered, settled, spy } from '../support/markup.js';
import { until } from '../support/until.js';
import { expectSameShape, translate, underEachMorph } from './support.js';

const INSIDE = `<h1 class="a {{ u.kind }}" data-style-width="u.width">{{ u.name }}</h1>
  <p>Hi {{ u.name }}, <b data-bind="u.kind">?</b> <i data-show="!u.name">nobody</i></p>
  <template data-if="u.name"><p>{{ u.name }}!</p></template><template data-else>nobody</template>
  <p>After <button data-on-click="clicks++">{{ clicks }}</button></p>
  <state-repeat key="list"><table><tbody><template><tr><td>{{ item.name }}
    <state-repeat key="item.tags" id="tag"><u>tag</u></state-repeat>
  </td></tr></template><tr><td>Sum</td></tr></tbody></table></state-repeat>
  <select data-bind="pick"><template data-repeat="list"><option>{{ item.name }}</option></template></select>
  <section data-let-count="list.length">{{ count }}<template data-repeat="list">{{ item.id }}/{{ count }} </template></section>
  <state-object key="list.{{ at }}" as="one"><em>{{ one.name }}</em></state-object>
  <textarea>{{ u.name }}</textarea>
  <svg><template data-repeat="list"><circle r="{{ item.id }}"/></template></svg>`;
const APP = `<state-object key="user" as="u" title="{{ user.name }}"><main>${INSIDE}</main></state-object>`;

const state = () => ({
  user: { name: '{{ secret }}', kind: 'k', width: '2px' },
  secret: 'leaked',
  list: numbered(3, () => ({ tags: ['{{ secret }}'] })),
  pick: 'n1',
  at: 1,
  clicks: 0,
});

/** Expects the page to look like a fresh load of `html`, now and after the state has changed. */
async function expectAsFresh(page, html, root = page.root) {
  const fresh = document.createElement('div');
  fresh.innerHTML = html;
  page.root.after(fresh);
  try {
    await settled();
    expectSameShape(root, fresh);
    expect(root.innerHTML).not.to.include('leaked');
    const { store } = page;
    const id = store.peek('list').at(-1).id + 1;
    store.write('user', { name: `Ada ${id}`, kind: `z${id}`, width: `${id}px` });
    store.update('list', (list) => [...list.slice(1), { id, name: `n${id}`, tags: ['x', 'y'] }]);
    await page.set('pick', `n${id}`);
    expectSameShape(root, fresh);
  } finally {
    fresh.remove();
    await settled();
  }
}

underEachMorph('a state element', (morph, morphNow) => {
  it('is as if loaded fresh, time after time, and leaks no subscription or listener', async () => {
    const page = await mount(APP, state());
    const { subscriptions } = page.store.stats();
    for (let round = 0; round < 3; round++) {
      await morph(page.root, APP);
      await expectAsFresh(page, APP);
    }
    await page.click('button');
    expect([page.text('button'), page.store.stats().subscriptions]).to.eql(['1', subscriptions]);
  });

  it('takes two morphs in one task, and a write just before or after', async () => {
    const page = await mount(APP, state());
    page.store.write('user.kind', 'before');
    morphNow(page.root, APP.replace('Hi', 'Ho'));
    morphNow(page.root, APP);
    await page.set('user.name', 'after');
    await expectAsFresh(page, APP);
  });

  for (const [what, from, to] of [
    ['text', 'Hi {{ u.name }},', 'Bye {{ u.kind }}'],
    ['a hole into plain text', '{{ u.name }}</h1>', 'Plain</h1>'],
    ['plain text into a hole', 'Sum', '{{ list.length }}'],
    ['a row', '{{ item.name }}\n', '#{{ item.id }}\n'],
    ['a condition', 'data-if="u.name"', 'data-if="!u.name"'],
    ['a binding', 'data-bind="u.kind"', 'data-bind="u.name"'],
    ['a bound class', 'a {{ u.kind }}', '{{ u.kind }}-b'],
    ['the key', 'key="user"', 'key="list.0"'],
    ['the alias', 'as="u"', 'as="v"'],
    ['a nested key', 'list.{{ at }}', 'list.{{ at + 1 }}'],
    ['the filter', 'key="list"', 'key="list" filter="item.id % 2"'],
    ['a computed value', '"list.length"', '"list.length * 2"'],
    ['the delimiters', 'as="u"', 'as="u" delimiters="[[ ]]"'],
    ['literal', 'as="u"', 'as="u" literal'],
    ['the order', '<main>', '<main><p>New {{ at }}</p><template data-if="at"><p>If</p></template>'],
    ['all', INSIDE, '<p>{{ u.kind }}</p>'],
  ]) {
    it(`takes a change of ${what}, and back`, async () => {
      const page = await mount(APP, state());
      const changed = APP.replace(from, to)
        .replace(/delimiters.*/s, (rest) => rest.replaceAll('{{', '[[').replaceAll('}}', ']]'))
        .replace(/literal.*/s, (rest) =>
          rest.replace('list.{{ at }}', 'list.1').replace(' title="{{ user.name }}"', ''),
        );
      expect(changed).not.to.equal(APP);
      await morph(page.root, changed);
      await expectAsFresh(page, changed);
      await morph(page.root, APP);
      await expectAsFresh(page, APP);
    });
  }

  for (const [selector, html] of [
    ['state-object', `<main>${INSIDE}</main>`],
    ['main', INSIDE],
  ]) {
    it(`takes a morph of only the children of its ${selector}`, async () => {
      const page = await mount(APP, state());
      await morph(page.$(selector), html);
      await expectAsFresh(page, APP);
      const change = (text) => text.replace('Hi', 'Ho').replace('name }}!', 'kind }}?');
      await morph(page.$(selector), change(html));
      await expectAsFresh(page, change(APP));
    });
  }

  for (const inside of [
    'Only {{ at }}',
    '<p><template data-if="at">a</template></p><template data-repeat="list"><b>{{ item.id }}</b></template><b>end</b>',
    '<b data-show="!at" data-attr-title="at"></b><input data-bind="pick">',
  ]) {
    it(`takes a morph of its children ${inside}`, async () => {
      const html = `<state-object>${inside}</state-object>`;
      const page = await mount(html, state());
      await morph(page.$('state-object'), inside);
      await expectAsFresh(page, html);
    });
  }

  it('takes a morph of a repeat whose children are its template', async () => {
    const html = '<state-repeat key="list"><p>{{ item.name }}</p></state-repeat>';
    const page = await mount(html, state());
    await morph(page.root, html);
    await expectAsFresh(page, html);
    await morph(page.$('state-repeat'), '<p>{{ item.id }}</p>');
    await expectAsFresh(page, html.replace('name', 'id'));
  });

  it('takes a morph in a shadow root, after a translation, and while it is detached', async () => {
    const page = await mount('<div></div>', state());
    const root = page
      .$('div')
      .attachShadow({ mode: 'open' })
      .appendChild(document.createElement('div'));
    root.innerHTML = APP;
    await settled();
    translate(root);
    await settled();
    await morph(root, APP);
    await expectAsFresh(page, APP, root);
    root.remove();
    await settled();
    await morph(root, APP.replace('Hi', 'Ho'));
    page.$('div').shadowRoot.append(root);
    await expectAsFresh(page, APP.replace('Hi', 'Ho'), root);
  });

  it('keeps its rows, their private state and its undo history, and evaluates nothing', async () => {
    const calls = spy();
    const html = `<state-repeat key="list" undoable><ul><template><li>{{ seen(item.name) }}
      <state-object local as="ui"><button data-on-click="ui.n++">{{ ui.n }}</button></state-object>
      </li></template></ul><a data-on-click="undo(list)"></a></state-repeat>`;
    const page = await mount(html, { list: numbered(2) });
    await page.click('button');
    await page.set('list.0.name', 'edited');
    const rows = page.$$('li');
    calls.length = 0;
    await morph(page.root, html);
    expect(page.$$('li').map((row) => rows.indexOf(row))).to.eql([0, 1]);
    expect([page.texts('li'), calls]).to.eql([['edited 1', 'n1'], []]);
    await page.click('a');
    expect(page.text('li')).to.equal('n0 1');
  });

  it("keeps the reader's place in a virtual list", async () => {
    const html = `<state-repeat key="list" virtual="20"><div style="height: 100px; overflow: auto">
      <template><div style="height: 20px">{{ item.name }}</div></template></div></state-repeat>`;
    const page = await mount(html, { list: numbered(1000) });
    const shows = (name) => until(() => page.texts('state-repeat div div').includes(name));
    await shows('n0');
    page.$('div').scrollTop = 10_000;
    await shows('n500');
    await morph(page.root, html);
    expect([page.$('div').scrollTop, page.$('div').scrollHeight]).to.eql([10_000, 20_000]);
    page.$('div').scrollTop = 2000;
    await shows('n100');
  });

  it('follows a template that is named by its id', async () => {
    const html = (field) => `<template id="row"><p>{{ item.${field} }}</p></template>
      <state-repeat key="list" template="row"></state-repeat>`;
    const page = await mount(html('name'), { list: numbered(2) });
    page.$('template').remove();
    await morph(page.root, html('id'));
    expect(page.texts('p')).to.eql(['0', '1']);
  });

  it('takes new defaults from its script, and shows its status again', async () => {
    const html = (json) =>
      `<state-object key="o"><script type="application/json">${json}</script><p>{{ o.a }}{{ o.b }}</p></state-object>`;
    const page = await mount(html('{"a":1}'));
    await morph(page.root, html('{"a":5,"b":2}'));
    expect([page.text('p'), page.$('state-object').ready]).to.eql(['12', true]);
  });

  it('keeps a bound dialog open and modal, also in a row', async () => {
    const dialog = '<dialog data-bind-open="open">Hi</dialog>';
    for (const inside of [dialog, `<template data-repeat="[1]">${dialog}</template>`]) {
      const html = `<state-object>${inside}</state-object>`;
      const page = await mount(html, { open: true });
      await morph(page.root, html);
      expect([page.$('dialog').matches('[open]:modal'), page.store.peek('open')]).to.eql([
        true,
        true,
      ]);
      await page.set('open', false);
      expect(page.$('dialog').matches(':modal')).to.equal(false);
      page.root.remove();
    }
  });

  it('does not read what scripts have inserted elsewhere', async () => {
    const page = await mount(
      '<state-object><main><b>{{ at }}</b></main><aside></aside></state-object>',
      state(),
    );
    page.$('aside').innerHTML =
      '<p title="{{ secret }}">{{ secret }}</p><i data-bind="secret"></i>';
    await settled();
    await morph(page.$('main'), '<b>{{ at + 1 }}</b>');
    expect(page.text('b')).to.equal('2');
    expect(page.root.innerHTML).not.to.include('leaked');
  });

  it('stays literal when only it is morphed inside a literal one', async () => {
    const inner = '<state-object><p>{{ secret }}</p></state-object>';
    const page = await mount(`<state-object literal><main>${inner}</main></state-object>`, state());
    await morph(page.$('main'), inner.replace('<p>', '<p>New '));
    expect(page.text('p')).to.equal('New {{ secret }}');
  });
});

describe('a morph that skips some nodes', () => {
  it('leaves their bindings running, and reads no value in them', async () => {
    const html = `<state-object key="user" as="u"><main id="kept">${INSIDE}</main><hr></state-object>`;
    const page = await mount(html, state());
    const callbacks = { beforeNodeMorphed: (node) => node.id !== 'kept' };
    for (let round = 0; round < 2; round++) {
      Idiomorph.morph(page.root, html, { morphStyle: 'innerHTML', callbacks });
      await expectAsFresh(page, html);
    }
  });

  it('keeps the text of the focused element bound', async () => {
    const page = await mount(APP, state());
    page.$('button').focus();
    Idiomorph.morph(page.root, APP, { morphStyle: 'innerHTML', ignoreActiveValue: true });
    await settled();
    await page.click('button');
    expect(page.text('button')).to.equal('1');
  });
});
