import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import { press, type } from '../support/controls.js';
import { mount, numbered, settled } from '../support/markup.js';
import { until } from '../support/until.js';
import { underEachMorph } from './support.js';

const row = (inside) => `<template data-repeat="list">${inside}</template>`;

/** The markup around a field, and the path at which what is typed into it is stored. */
const FIELDS = {
  'data-bind': ['<state-object><div><input data-bind="o.a"></div></state-object>', 'o.a'],
  'a textarea': [
    '<state-object><div><textarea data-bind="o.a"></textarea></div></state-object>',
    'o.a',
  ],
  'editable text': [
    '<state-object><div><p contenteditable data-bind="o.a"></p></div></state-object>',
    'o.a',
  ],
  'a field behind a condition': [
    '<state-object><div><template data-if="o"><hr></template><input data-bind="o.a"></div></state-object>',
    'o.a',
  ],
  'a row': [
    `<state-object><div>${row('<p><input data-bind="item.a"></p>')}</div></state-object>`,
    'list.0.a',
  ],
  'a live form': [
    '<state-form key="o" live><form><div><input name="a"></div></form></state-form>',
    'o.a',
  ],
  'a live form with no <form>': [
    '<state-form key="o" live><div><input name="a"></div></state-form>',
    'o.a',
  ],
  'a form': ['<state-form key="o"><form><div><input name="a"></div></form></state-form>'],
  'a password': [
    '<state-form key="o" live><form><div><input name="a" type="password"></div></form></state-form>',
  ],
  'an unbound field': ['<state-object><div><b>{{ 1 }}</b><input name="a"></div></state-object>'],
};
const FIELD = 'input, textarea, [contenteditable]';

underEachMorph('a user who is typing', (morph) => {
  const WAYS = {
    'a morph': (page, html) => morph(page.root, html),
    'a morph that adds fields in front': (page, html) =>
      morph(
        page.root,
        html.replace('<div>', '<div><input name="other" value="x">').replace('<p>', '<p>New'),
      ),
    'a morph inside': (page, html) => morph(page.$('div'), /<div>(.*)<\/div>/.exec(html)[1]),
  };
  for (const [what, [html, path]] of Object.entries(FIELDS)) {
    for (const [way, run] of Object.entries(WAYS)) {
      it(`into ${what} goes on at the caret after ${way}`, async () => {
        const page = await mount(html, { o: {}, list: numbered(2) });
        await type(page.$(FIELD), 'ad');
        await press('ArrowLeft');
        for (const key of 'bc') {
          await run(page, html);
          await sendKeys({ type: key });
        }
        const field = document.activeElement;
        expect([field.value ?? field.textContent, field.name === 'other']).to.eql(['abcd', false]);
        expect(page.store.peek(path ?? 'o.a')).to.equal(path && 'abcd');
        expect(page.field('other')?.value ?? 'x').to.equal('x');
      });
    }
  }

  it('into a component in a row goes on inside its shadow root', async () => {
    const html = `<state-object>${row('<span></span>')}</state-object>`;
    const page = await mount(html, { list: numbered(1) });
    const input = document.createElement('input');
    page.$('span').attachShadow({ mode: 'open' }).append(input);
    await type(input, 'a');
    await morph(page.root, html);
    await sendKeys({ type: 'b' });
    expect(input.value).to.equal('ab');
  });

  it('keeps the half of a number', async () => {
    const html = '<state-object><input type="number" data-bind="n"></state-object>';
    const page = await mount(html);
    await type(page.$('input'), '1.');
    await morph(page.root, html);
    await sendKeys({ type: '5' });
    expect(page.store.peek('n')).to.equal(1.5);
  });

  it('ends no edit by a blur, and loses no debounced handler', async () => {
    const html = `<state-object><template data-if="editing"><input data-on-blur="editing = false"
      data-on-input.debounce.300ms="q = $value"></template></state-object>`;
    const page = await mount(html, { editing: true });
    await type(page.$('input'), 'a');
    await morph(page.root, html);
    await until(() => page.store.peek('q') === 'a');
    expect(document.activeElement === page.$('input')).to.equal(true);
  });

  it('is not given back a focus that they have left', async () => {
    const [html] = FIELDS['a row'];
    const page = await mount(html, { list: numbered(1) });
    await type(page.$('input'), 'a');
    page.$('input').blur();
    await settled();
    await morph(page.$('div'), /<div>(.*)<\/div>/.exec(html)[1]);
    expect(document.activeElement === document.body).to.equal(true);
  });
});

underEachMorph('a form', (morph) => {
  const fields = `<input name="note"><input name="tag" value="default"><input type="checkbox" name="ok">
    <input type="radio" name="size" value="s" checked><input type="radio" name="size" value="m"><input type="radio" name="size" value="l">
    <select name="pick"><option>a</option><option>b</option></select><textarea name="long"></textarea>`;
  const filled = { note: 'n', tag: 't', ok: true, size: 'm', pick: 'b', long: 'l' };
  const contents = (page) => Object.fromEntries(new FormData(page.$('form')));

  async function fillIn(page) {
    for (const name of ['note', 'tag', 'pick', 'long']) {
      page.field(name).value = filled[name];
      page.field(name).dispatchEvent(new Event('input', { bubbles: true }));
    }
    await page.click('[name=ok]');
    await page.click('[value=l]');
    await page.click('[value=m]');
  }

  for (const live of ['live', '']) {
    const html = (inside) => `<state-form key="f" ${live}><form>${inside}</form></state-form>`;
    for (const [way, run] of Object.entries({
      'a morph': (page) => morph(page.root, html(fields)),
      'a morph of its fields': (page) => morph(page.$('form'), fields),
      'a morph that shifts its fields': (page) =>
        morph(page.root, html(`<input name="extra">${fields}`)),
    })) {
      it(`that is ${live || 'not live'} keeps its draft through ${way}`, async () => {
        const page = await mount(html(fields));
        await fillIn(page);
        await run(page);
        await run(page);
        const { extra = '', ...shown } = contents(page);
        expect([shown, extra]).to.eql([{ ...filled, ok: 'on' }, '']);
        expect(page.$('state-form').dirty).to.equal(!live);
        expect(page.store.peek('f')).to.eql(live ? filled : undefined);
        await page.submit();
        expect(page.store.peek('f')).to.include(filled);
      });
    }
  }

  it('shows the defaults of the new markup where nothing is stored or edited', async () => {
    const html = (value) =>
      `<state-form key="f" live><form><input name="a" value="${value}"><input name="b" value="${value}"></form></state-form>`;
    const page = await mount(html('old'), { f: { b: 'stored' } });
    await morph(page.root, html('new'));
    expect([contents(page), page.store.peek('f')]).to.eql([
      { a: 'new', b: 'stored' },
      { b: 'stored' },
    ]);
  });

  it('stores nothing under a new key', async () => {
    const html = (key) =>
      `<state-form key="${key}" live><form><input name="a"></form></state-form>`;
    const page = await mount(html('one'), { one: { a: '1' }, two: { a: '2' } });
    await morph(page.root, html('two'));
    expect([page.field('a').value, page.store.peek('one.a'), page.store.peek('two.a')]).to.eql([
      '2',
      '1',
      '2',
    ]);
  });
});
