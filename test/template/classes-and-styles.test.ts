import { expect } from '@open-wc/testing';
import { bound, settled } from '../support/markup.js';

for (const [where, wrap] of [
  ['in the page', (html) => html],
  ['in a row', (html) => `<template data-repeat="[1]">${html}</template>`],
]) {
  describe(`bound classes and styles ${where}`, () => {
    it('data-attr-class takes a string, a list or conditions, and leaves other classes alone', async () => {
      const page = await bound(wrap('<p class="card" data-attr-class="v"></p>'));
      page.$('p').classList.add('open');
      for (const [value, classes] of [
        ['a b', 'card open a b'],
        [['b', null, false, ['c d', { e: 1, f: 0 }]], 'card open b c d e'],
        [{ 'x y': true, b: false }, 'card open x y'],
        ['card', 'card open'],
        [null, 'card open'],
        [{ card: false }, 'open'],
      ]) {
        await page.set('v', value);
        expect(page.$('p').className).to.equal(classes);
      }
    });

    it('a class with holes keeps what a script has added or removed', async () => {
      const page = await bound(wrap('<p class="collapse t-{{ v }} {{ w }}"></p>'), {
        v: 1,
        w: 'w',
      });
      page.$('p').className = 'collapsing t-1';
      await page.set('v', 2);
      expect(page.$('p').className).to.equal('collapsing t-2 w');
    });

    it('a class stays while any binding wants it', async () => {
      const page = await bound(
        wrap('<p class="{{ a }}" data-attr-class="b" data-attrs="{ class: c }"></p>'),
        { a: 'x', b: 'x', c: 'x' },
      );
      const seen = [];
      for (const key of 'abc') {
        await page.set(key, null);
        seen.push(page.$('p').getAttribute('class'));
      }
      expect(seen).to.eql(['x', 'x', null]);
    });

    it('data-attr-style takes an object or text, and gives back what it has replaced', async () => {
      const page = await bound(wrap('<p style="color: red" data-attr-style="v"></p>'));
      page.$('p').style.opacity = 0;
      for (const [value, text] of [
        [
          { color: 'blue', fontSize: '2px', '--myTone': 1 },
          'color: blue; opacity: 0; font-size: 2px; --myTone: 1;',
        ],
        [
          { 'font-size': '3px !important', color: false },
          'color: red; opacity: 0; font-size: 3px !important;',
        ],
        ['/* a; b */ content: "a;b"; width: px', 'color: red; opacity: 0; content: "a;b";'],
        [null, 'color: red; opacity: 0;'],
      ]) {
        await page.set('v', value);
        expect(page.$('p').style.cssText).to.equal(text);
      }
    });

    it('a style with holes keeps what a script has set', async () => {
      const page = await bound(wrap('<p style="display: none; width: {{ v }}px"></p>'), { v: 1 });
      Object.assign(page.$('p').style, { display: 'block', top: '0' });
      await page.set('v', 2);
      expect(page.$('p').style.cssText).to.equal('display: block; width: 2px; top: 0px;');
      await page.set('v', undefined);
      expect(page.$('p').style.width).to.equal('');
    });
  });
}

it('a bound class that a script has removed stays away until its value changes', async () => {
  const page = await bound('<p id="alert" class="a" data-class-show="on"></p>', { on: true });
  page.$('p').classList.remove('show');
  await page.set('other', 1);
  expect(page.$('p').className).to.equal('a');
});

it('a copy of an element knows which classes and styles were bound', async () => {
  const page = await bound(`<p class="card" data-attr-class="v" data-attr-style="v + ': 0'"></p>`, {
    v: 'top',
  });
  page.$('p').classList.add('open');
  const copy = page.root.firstChild.cloneNode(true);
  await page.set('v', 'left');
  page.root.replaceChildren(copy);
  await settled();
  expect([page.$('p').className, page.$('p').style.cssText]).to.eql([
    'card left open',
    'left: 0px;',
  ]);
});
