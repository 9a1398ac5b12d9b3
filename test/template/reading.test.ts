import { expect } from '@open-wc/testing';
import { bound, mount, settled } from '../support/markup.js';

describe('delimiters', () => {
  it('replace the braces in text, attributes, templates and nested elements', async () => {
    const page = await mount(
      `<template id="row"><i>[[ item ]]</i></template>
      <state-object delimiters="[[ ]]" key="by.[[ n ]]" as="one"><p title="[[ one ]]">[[list[0]]] {{ n }} [[ ']]' ]]</p>
        <template data-if="n"><b>[[ n ]]</b><state-repeat key="list"><u>[[ item ]]</u></state-repeat></template>
        <template data-repeat="list" data-template="row"></template><nav></nav>
        <state-object delimiters="\${ }"><em>\${ { a: n }.a } [[ n ]]</em></state-object>
      </state-object>`,
      { n: 1, list: ['x'], by: { 1: 'first' } },
    );
    const shadow = page.$('nav').attachShadow({ mode: 'open' });
    shadow.innerHTML = '<state-object>[[ n ]]</state-object>';
    await settled();
    expect(page.texts('p, b, u, i, em')).to.eql(['x {{ n }} ]]', '1', 'x', 'x', '1 [[ n ]]']);
    expect([page.$('p').title, shadow.textContent]).to.eql(['first', '1']);
  });

  it('do not leak into the same template elsewhere, and hold in a copy', async () => {
    const inside = '<template data-if="n"><p>{{ n }}[[ n ]]</p></template>';
    const page = await mount(
      `<state-object>${inside}</state-object><state-object delimiters="[[ ]]">${inside}</state-object>`,
      { n: 1 },
    );
    page.root.innerHTML += '';
    await page.set('n', 2);
    expect(page.texts('p')).to.eql(['2[[ n ]]', '{{ n }}2']);
  });

  it('must be two', async () => {
    const page = await mount('<state-object delimiters="[[]]"></state-object>');
    expect(page.takeError().message).to.include('needs two');
  });
});

it('a template whose children were appended, as by JSX, gives its content', async () => {
  const make = (tag, attributes, ...children) => {
    const element = document.createElement(tag);
    for (const name in attributes) element.setAttribute(name, attributes[name]);
    element.append(...children);
    return element;
  };
  const page = await mount('', { list: [1, 2] });
  const branches = [
    make('template', { 'data-if': 'item > 1' }, '!'),
    make('template', { 'data-else': '' }, '?'),
  ];
  page.root.append(
    make(
      'state-repeat',
      { key: 'list' },
      make('template', {}, make('p', {}, '{{ item }}', ...branches)),
    ),
    make('template', { id: 'named' }, make('b', {}, '{{ item }}')),
    make('state-repeat', { key: 'list', template: 'named' }),
  );
  await settled();
  expect(page.texts('p, b')).to.eql(['1?', '2!', '1', '2']);
});

describe('a template that names itself', () => {
  const naming = (list) => `<template data-repeat="${list}" data-template="self"></template>`;

  for (const [list, limit] of [
    ['[1]', '500 levels'],
    ['range(5)', '20000 rows'],
  ]) {
    it(`is stopped where it repeats ${list} without end`, async () => {
      const page = await bound(
        `<template id="self">${naming(list)}</template>${naming('[1]')}<p>{{ n }}</p>`,
      );
      const { code, message } = page.takeError();
      expect([code, message.includes(limit)]).to.eql(['limit', true]);
      await page.set('n', 1);
      expect(page.text('p')).to.equal('1');
    });
  }

  it('is stopped where it holds a <state-repeat> of itself', async () => {
    const repeat = '<state-repeat key="list" template="self"></state-repeat>';
    const page = await mount(`<template id="self">${repeat}</template>${repeat}`, { list: [1] });
    expect(page.errors.splice(0)[0].code).to.be.oneOf(['limit', 'loop']);
  });

  it('shows a deep tree that has an end', async () => {
    const page = await bound(
      `<template id="self"><b>{{ item }}</b>${naming('item < 400 ? [item + 1] : []')}</template>${naming('[1]')}`,
    );
    expect(page.$$('b')).to.have.length(400);
  });
});
