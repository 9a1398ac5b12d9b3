import { expect } from '@open-wc/testing';
import { defineFunctions } from '../../components/elements/index.js';
import { bound } from '../support/markup.js';

defineFunctions({ later: async () => 1 });

const STATE = {
  list: [
    { id: '1', name: 'b', n: 1 },
    { id: '2', name: 'c' },
    { id: '3', name: 'a', n: 2 },
  ],
  $own: { a: 1 },
};

const repeat = (attributes) =>
  `<state-repeat key="list" as="x" ${attributes}><template><i>{{ x.name }}</i></template></state-repeat>`;
const inRows = (html) => `<template data-repeat="list">${html}</template>`;

describe('a first guess that does nothing', () => {
  for (const [html, place, remedy] of [
    [repeat('sort="name"'), '<state-repeat', 'sort="x.name"'],
    [repeat('sort="-x.name"'), '<state-repeat', 'sort="x.name" order="desc"'],
    [repeat('order="reverse"'), '<state-repeat', '"asc" or "desc"'],
    [repeat('persist="session"'), '<state-repeat', 'persist="tab"'],
    [repeat('version="2"'), '<state-repeat', 'persistKey(key, { version'],
    ['<template data-repeat="list" data-sort="name"></template>', '<template', 'item.name'],
    [
      '<state-repeat key="list.filter(x => x.n)">{{ item }}</state-repeat>',
      '<state-repeat key=',
      'data-repeat',
    ],
    [`<state-object key="'doc-' + id"></state-object>`, '<state-object key=', '{{ }}'],
    [`<state-object key="'doc-'+id"></state-object>`, '<state-object key=', '{{ }}'],
    [
      inRows('<state-object key="list[id=item.id]"></state-object>'),
      '<state-object key=',
      '{{ item.id }}',
    ],
    [inRows('<b>{{ $idx }}</b>'), '<b>{{ $idx }}', '$index'],
    [repeat('encrypt'), '<state-repeat', 'does not read this attribute'],
    ['<b>{{ navigator.onLine }}</b>', '<b>', 'no globals'],
    ['<b>{{ location.href }}</b>', '<b>', 'no globals'],
    ['<b>{{ later() }}</b>', '<b>', 'src or request()'],
    ['<b data-focus="true"></b>', '<b data-focus', 'tabindex'],
    ['<b>{{ $index }}</b>', '<b>', 'rows of a list'],
    ['<b>{{ Object.keys(list).length }}</b>', '<b>', 'no globals'],
    [inRows('<b @click="n++"></b>'), '<b @click', 'data-on-click'],
    ['<b data-onclick="n++"></b>', '<b data-onclick', 'data-on-click'],
    ['<b x-text="n"></b>', '<b x-text', 'data-bind'],
    ['<b :title="n"></b>', '<b :title', 'data-attr-title'],
    ['<b>{{ list[id=1].name }}</b>', '<b>', 'Write [id="1"]'],
    [inRows('<b data-style-width="item.n"></b>'), '<b', "n + '%'"],
    ['<b data-attr-style="{ maxHeight: 4 }"></b>', '<b', 'max-height needs a unit'],
    ['<b style="rotate: {{ list.length }}"></b>', '<b', "n + 'deg'"],
    [inRows('<input autofocus>'), '<input', 'data-focus="true"'],
    ['<input data-on-state-error="n++">', '<input data-on-state-error', 'state element around'],
  ]) {
    it(`${html} warns once`, async () => {
      const page = await bound(html, STATE);
      await page.set('list.0.name', 'd');
      expect(page.warnings).to.have.length(1);
      expect(page.warnings[0]).to.include(place).and.include(remedy);
    });
  }

  it('order="descending" works', async () => {
    const page = await bound(repeat('sort="x.name" order="descending"'), STATE);
    expect([page.texts('i'), page.warnings]).to.eql([['c', 'b', 'a'], []]);
  });

  it('markup that is right gets no warning', async () => {
    const page = await bound(
      `${repeat('sort="-x.n" order="chosen"')} ${repeat('sort="$index" order="ascending"')}
      <state-object key="list[name=home]"></state-object>
      <state-object key="my list-1 (old)"></state-object>
      <state-object key='hosts["f(x)"].{{ 1 + 1 }}'></state-object>
      <b data-online="yes" data-on-click="$new = $event.none">{{ $own.b }} {{ list[id=9].n }} {{ list[id='2'].n }}</b>
      <u data-style-opacity="0.5" data-style-top="0" data-style---n="3" style="left: {{ 2 }}px"></u>
      <dialog><template data-if="list"><input autofocus></template></dialog>
      <template data-if="list"><input autofocus data-focus="true"></template>
      <button data-on-state-error.window="n++"></button>
      <p x-data><u @click="n++" x-text="n"></u></p>`,
      STATE,
    );
    await page.click('b');
    expect(page.warnings).to.eql([]);
  });
});
