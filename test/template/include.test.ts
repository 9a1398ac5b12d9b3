import { expect } from '@open-wc/testing';
import { fill } from '../support/controls.js';
import { bound, mount, settled } from '../support/markup.js';

const CARD = `<template id="card"><article><h2>{{ site.name }}</h2><input data-bind="site.note">
  <p><slot>Empty</slot></p><footer><slot name="foot"></slot></footer></article></template>`;
const sites = () => [
  { id: 1, name: 'Mill', note: 'a' },
  { id: 2, name: 'Dock', note: 'b' },
];
const withCard = (html, state = {}) => bound(CARD + html, { sites: sites(), ...state });

describe('an include', () => {
  it('writes through an alias that is a path, and follows it with the same nodes', async () => {
    const page = await withCard(
      '<template data-template="card" data-with-site="sites[id=pick]"></template>',
      { pick: 1 },
    );
    const input = page.$('input');
    await page.set('pick', 2);
    fill(input, 'wet');
    expect([page.text('h2'), page.text('p'), page.$('input') === input]).to.eql([
      'Dock',
      'Empty',
      true,
    ]);
    expect(page.store.peek('sites').map(({ note }) => note)).to.eql(['a', 'wet']);
  });

  it('takes any expression as a read-only alias, in camelCase', async () => {
    const page = await bound(
      `<template id="t"><b data-on-click="nextOne = 0">{{ nextOne }}</b></template>
       <template data-template="t" data-with-next-one="n + 1"></template>`,
      { n: 1 },
    );
    await page.set('n', 5);
    await page.click('b');
    expect([page.text('b'), page.takeError().code]).to.eql(['6', 'readonly']);
  });

  it('fills slots with content that keeps the names of its own place', async () => {
    const page = await withCard(
      `<template data-template="card" data-with-site="sites[0]">{{ site }}
         <button slot="foot" data-on-click="site = 'moved'">{{ site }}</button></template>`,
      { site: 'outer' },
    );
    await page.click('button');
    expect(page.texts('h2, p, footer')).to.eql(['Mill', 'moved', 'moved']);
  });

  it('passes a slot on to an include inside it', async () => {
    const page = await withCard(
      `<template id="wrap"><template data-template="card" data-with-site="one">[<slot></slot>]</template></template>
       <template data-template="wrap" data-with-one="sites[1]">{{ word }}</template>`,
      { word: 'hi' },
    );
    expect(page.texts('h2, p')).to.eql(['Dock', '[hi]']);
  });

  it('works in rows, and moves and goes with them', async () => {
    const page = await mount(
      `${CARD}<state-repeat key="sites"><template><template data-template="card" data-with-site="item">{{ $index }}</template></template></state-repeat>`,
      { sites: sites() },
    );
    await page.set('sites', sites().reverse());
    fill(page.$('input'), 'first');
    expect(page.texts('h2, p')).to.eql(['Dock', '0', 'Mill', '1']);
    expect(page.store.peek('sites[id=2].note')).to.equal('first');
    await page.set('sites', sites().slice(0, 1));
    expect(page.texts('h2')).to.eql(['Mill']);
  });

  it('shows under data-if and data-else', async () => {
    const page = await withCard(
      `<template data-template="card" data-if="on" data-with-site="sites[0]"></template>
       <template data-else data-template="card" data-with-site="sites[1]"></template>`,
    );
    expect(page.texts('h2')).to.eql(['Dock']);
    await page.set('on', true);
    expect(page.texts('h2')).to.eql(['Mill']);
  });

  it('gives its fields to a form', async () => {
    const page = await mount(
      `<template id="f"><input name="{{ part }}.town"></template>
       <state-form key="order"><template data-template="f" data-with-part="'home'"></template></state-form>`,
      { order: { home: { town: 'Rye' } } },
    );
    expect(page.$('input').value).to.equal('Rye');
    fill(page.$('input'), 'Deal');
    await page.submit();
    expect(page.store.peek('order')).to.eql({ home: { town: 'Deal' } });
  });

  it('is the content of a <state-object template>, also in a copy and after a morph', async () => {
    const { Idiomorph } = await import('idiomorph');
    const markup = (word) =>
      `<state-object key="sites[1]" as="site" template="card">${word} {{ site.id }}</state-object>`;
    const page = await mount(CARD + markup('Old'), { sites: sites() });
    page.root.insertAdjacentHTML('beforeend', page.$('state-object').outerHTML);
    await settled();
    Idiomorph.morph(page.$('state-object'), markup('New'));
    await page.set('sites.1.name', 'Quay');
    expect(page.texts('h2, p')).to.eql(['Quay', 'New 2', 'Quay', 'Old 2']);
  });

  it('includes itself as far as its data goes', async () => {
    const page = await bound(
      `<template id="t"><b>{{ at.n }}</b><template data-if="at.next" data-template="t" data-with-at="at.next"></template></template>
       <template data-template="t" data-with-at="chain"></template>`,
      { chain: { n: 1, next: { n: 2, next: { n: 3 } } } },
    );
    expect(page.texts('b')).to.eql(['1', '2', '3']);
  });

  const self = '<template data-template="t"></template>';
  for (const [what, html, problem] of [
    ['an unknown name', self, 'There is no <template id="t">'],
    ['no end', `<template id="t">${self}</template>${self}`, 'no end'],
    ['no end, twice at each level', `<template id="t">${self}${self}</template>${self}`, 'no end'],
  ]) {
    it(`reports ${what}`, async () => {
      const error = (await bound(html)).takeError();
      expect([error.code, error.message.includes(problem)]).to.eql(['template', true]);
    });
  }
});
