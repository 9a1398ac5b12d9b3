import { expect } from '@open-wc/testing';
import { bound, mount, mutations, numbered, settled, textOf } from '../support/markup.js';
import { nextTask } from '../support/until.js';
import {
  expectSameShape,
  restoreWithoutComments,
  REWRITES,
  stripComments,
  translate,
} from './support.js';

const upper = (text) => text.toUpperCase();

for (const [how, rewrite] of Object.entries(REWRITES)) {
  describe(`when a translator takes text and ${how}`, () => {
    it('text goes on updating, and the rest stays translated', async () => {
      const page = await bound(
        '<p>a {{ n }} <b>b</b> c {{ m }}</p><i data-bind="n"></i><u>{{ n }}</u>',
        { n: 'x', m: 'y' },
      );
      for (const n of ['z', 'w']) {
        translate(page.root, rewrite, upper);
        await page.set('n', n);
        expect(page.texts('p, i, u')).to.eql([`a ${n} B C Y`, n, n]);
      }
    });

    it('rows and conditions of bare text move and go', async () => {
      const page = await bound(
        `<p>(<template data-repeat="list">{{ item.name }};</template>)<template data-if="on">on</template></p>`,
        { list: numbered(3), on: true },
      );
      translate(page.root, rewrite, upper);
      await settled();
      page.store.write('on', false);
      await page.set('list', [
        { id: 2, name: 'n2' },
        { id: 7, name: 'new' },
        { id: 0, name: 'x' },
      ]);
      // Pieces of rows that stand side by side cannot be told apart, so those are put back.
      expect(page.text('p')).to.equal(how === 'splits it' ? '(n2;new;x;)' : '(N2;new;x;)');
    });

    it('a value with braces is not read', async () => {
      const page = await bound('<p>{{ n }}</p>', { n: 'x', secret: 'leaked' });
      translate(page.root, rewrite, () => '{{ secret }}');
      await page.set('other', 1);
      expect(page.text('p')).to.equal('{{ secret }}');
    });
  });
}

describe('edits that do not show', () => {
  const LIST = `<p>[<template data-repeat="list">{{ item.name }} <template data-if="item.on">on </template></template>]{{ tail }}<b></b>{{ none }}</p>`;
  for (const [what, edit] of Object.entries({
    'normalize()': (root) => root.normalize(),
    'removing the comments': stripComments,
    both: (root) => (stripComments(root), root.normalize()),
    'both, and a translation': (root) => (stripComments(root), root.normalize(), translate(root)),
  })) {
    it(`${what} leaves text, rows and conditions alive`, async () => {
      const page = await bound(LIST, { list: numbered(3, () => ({ on: true })), tail: 't' });
      edit(page.root);
      page.store.clear('list.1');
      page.store.write('list.0.on', false);
      page.store.write('none', '!');
      await page.set('tail', 'u');
      expect(page.text('p')).to.equal('[n0 n2 on ]u!');
    });
  }

  it('a script that removes every comment as it appears does not hang the page', async () => {
    const page = await bound(LIST, { list: numbered(2) });
    const stripper = new MutationObserver(() => stripComments(page.root));
    stripper.observe(page.root, { subtree: true, childList: true });
    stripComments(page.root);
    await nextTask();
    await page.set('list', numbered(3));
    await nextTask();
    stripper.disconnect();
    expect(page.text('p')).to.equal('[n0 n1 n2 ]');
  });

  it("leaves a script's own text and elements alone", async () => {
    const page = await bound('<p>{{ n }}</p><div></div>', { n: 1 });
    page.$('p').prepend(document.createElement('i'));
    page.$('div').append('a', 'b');
    await settled();
    page.$('div').normalize();
    await page.set('n', 2);
    expect([page.$('p').innerHTML, page.$('div').childNodes.length]).to.eql(['<i></i>2', 1]);
  });
});

describe('rows that a script has moved', () => {
  const html = `<state-repeat key="list"><h1>{{ n }}</h1><ul><li>first</li><template><li>{{ item.name }}</li></template><li>last</li></ul><ol></ol></state-repeat>`;
  const EDITS = {
    'to the end': (ul, rows) => ul.append(rows[1]),
    'to the start': (ul, rows) => ul.prepend(rows[2]),
    'past each other': (ul, rows) => rows[0].before(rows[2]),
    'to another list': (ul, rows) => ul.nextSibling.append(rows[0]),
    'out of the page': (ul, rows) => rows[1].remove(),
    'away, leaving a copy': (ul, rows) => rows[1].replaceWith(rows[1].cloneNode(true)),
    'by replacing all children': (ul, rows) =>
      ul.replaceChildren(ul.children[0], ul.lastElementChild, ...rows.toReversed()),
  };
  const RENDERS = {
    'an addition': (store) => store.add('list', { id: 9, name: 'new' }),
    'a removal': (store) => store.clear('list.1'),
    'a reversal': (store) => store.update('list', (list) => list.reverse()),
    'a clearing': (store) => store.write('list', []),
    'an edit': (store) => store.write('list.0.name', 'edited'),
    'another change': (store) => store.write('n', 1),
  };
  for (const [where, edit] of Object.entries(EDITS)) {
    for (const [what, render] of Object.entries(RENDERS)) {
      it(`${where} show the store after ${what}`, async () => {
        const page = await mount(html, { list: numbered(3) });
        edit(page.$('ul'), page.$$('li').slice(1, -1));
        render(page.store);
        await settled();
        const names = page.store.peek('list').map(({ name }) => name);
        const shown = page.texts('li');
        expect(shown.filter((text) => !/first|last/.test(text))).to.eql(names);
        expect([shown.length, page.$('ol').children.length]).to.eql([names.length + 2, 0]);
      });
    }
  }

  it('stay where they are until there is a render', async () => {
    const page = await mount(html, { list: numbered(2) });
    page.$('ul').append(page.$$('li')[1]);
    expect(await mutations(page.$('ul'), nextTask)).to.have.length(0);
    expect(page.texts('li')).to.eql(['first', 'n1', 'last', 'n0']);
  });

  it('take along the element that has replaced them', async () => {
    const page = await mount(html, { list: numbered(2) });
    page.$$('li')[1].outerHTML = '<li>swapped</li>';
    await page.set('list', numbered(2).reverse());
    expect(page.texts('li')).to.eql(['first', 'n1', 'swapped', 'last']);
    await page.set('list', []);
    expect(page.texts('li')).to.eql(['first', 'last']);
  });

  it('are not doubled when the element comes back into the page', async () => {
    const page = await mount(html, { list: numbered(2) });
    const element = page.$('state-repeat');
    page.$('ul').append(page.$$('li')[1]);
    element.remove();
    await settled();
    page.root.append(element);
    await settled();
    expect(page.texts('li')).to.eql(['first', 'n0', 'n1', 'last']);
  });

  it('are gone for good, with no error, once a script has replaced all around them', async () => {
    const page = await mount(html, { list: numbered(2) });
    page.$('ul').innerHTML = '<li>other</li>';
    await page.set('list', numbered(3));
    expect(page.texts('li')).to.eql(['other']);
  });
});

it('conditional content goes with its condition, wherever a script has put it', async () => {
  const page = await bound('<template data-if="n"><dialog>{{ n }}</dialog></template>', { n: 1 });
  const dialog = page.root.appendChild(page.$('dialog'));
  await page.set('n', 2);
  expect([dialog.parentNode === page.root, textOf(dialog)]).to.eql([true, '2']);
  await page.set('n', 0);
  expect(dialog.isConnected).to.equal(false);
});

it('an element that adds a child as it upgrades shifts no binding of its row', async () => {
  customElements.define(
    'icon-label',
    class extends HTMLElement {
      static observedAttributes = ['icon'];
      attributeChangedCallback() {
        this.prepend(Object.assign(document.createElement('i'), { textContent: '*' }));
      }
    },
  );
  const page = await bound(
    '<template data-repeat="[1]"><icon-label icon="star"><b>{{ item }}</b></icon-label></template>',
  );
  expect(page.texts('i, b')).to.eql(['*', '1']);
});

describe('a copy that has lost its comments', () => {
  const html = `<state-object><h1>{{ n }}</h1>Start {{ n }}<template data-if="n">if {{ n }}</template>
    mid <hr> <template data-repeat="list">{{ item.name }}, <b>{{ item.id }}</b></template><template data-if="!n"><i>none</i></template> end
    <state-repeat key="list"><table><thead></thead><template><tr><td>{{ item.name }}
      <template data-if="item.id">!</template></td></tr></template></table></state-repeat>
    <select data-bind="pick"><option>none</option><template data-repeat="list"><option>{{ item.name }}</option></template></select>
    <p class="a t-{{ n }}" data-attr-style="{ width: n ? n + 'px' : null }">{{ none }}<br>{{ text }}</p>
    <svg><template data-repeat="list"><circle/></template></svg></state-object>`;
  const state = () => ({
    n: 1,
    list: numbered(2),
    pick: 'n1',
    text: '{{ secret }}',
    secret: 'leaked',
  });

  for (const [when, before] of Object.entries({
    'as it was rendered': () => {},
    'after a translation': (page) => translate(page.$('state-object'), undefined),
    'after a row was dragged': (page) => page.$('state-object').append(page.$('b')),
  })) {
    it(`comes alive ${when}, twice over`, async () => {
      const page = await mount(html, state());
      const fresh = await mount(html);
      before(page);
      await settled();
      for (const n of [0, 2]) {
        await restoreWithoutComments(page.root);
        page.store.write('n', n);
        await page.set('list', numbered(n + 1).reverse());
        expectSameShape(page.root, fresh.root);
      }
    });
  }

  it('keeps what other scripts had added', async () => {
    const page = await mount(html, state());
    page
      .$('h1')
      .before(Object.assign(document.createElement('nav'), { textContent: '{{ secret }}' }));
    page.$('p').classList.add('open');
    await settled();
    await restoreWithoutComments(page.root);
    await page.set('n', 2);
    expect(textOf(page.root)).to.include('{{ secret }}2Start 2if 2 mid n0, 0n1, 1 end');
    expect(page.$('p').className).to.equal('a t-2 open');
  });
});
