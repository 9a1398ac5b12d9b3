import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import { defineFunctions } from '../../components/elements/index.js';
import { bound, mount, settled, spy } from '../support/markup.js';
import { until } from '../support/until.js';

/** The state after one click on a button with this handler. */
async function after(handler, state) {
  const page = await bound(`<button data-on-click="${handler}"></button>`, state);
  await page.click('button');
  const keys = await page.store.keys();
  return Object.fromEntries(keys.map((key) => [key, page.store.peek(key)]));
}

describe('handlers', () => {
  for (const handler of ["$event.target.value = ''", '$value++', 'clear($event)']) {
    it(`refuse ${handler}, as the event is not state`, async () => {
      const page = await bound(`<button data-on-click="${handler}"></button>`);
      await page.click('button');
      expect(page.takeError().code).to.equal('readonly');
      expect(await page.store.keys()).to.eql([]);
    });
  }

  for (const [handler, before, expected] of [
    ['a = 1; b = a + 1;', {}, { a: 1, b: 2 }],
    ["n++; ++n; m--; k += 5; s += 'x'; k -= 1", { n: 1 }, { n: 3, m: -1, k: 4, s: 'x' }],
    [
      'add(list, { id: next++ }, { id: ++next })',
      { next: 1 },
      { list: [{ id: 1 }, { id: 3 }], next: 3 },
    ],
    ['a && (b = 1); a ? c = 1 : c = 2', { a: false }, { a: false, c: 2 }],
    ['byId[n].x = 1', { n: 1700 }, { n: 1700, byId: { 1700: { x: 1 } } }],
    ['remove(list, n => n > 2); remove(list, 1)', { list: [1, 2, 3] }, { list: [2] }],
    ["merge(o, { b: 2 }); update('o.a', a => a * 3)", { o: { a: 1 } }, { o: { a: 3, b: 2 } }],
    ['clear(o.a); b = undefined', { o: { a: 1 }, b: 1 }, { o: {} }],
    ['type = $event.type', {}, { type: 'click' }],
  ]) {
    it(`runs ${handler}`, async () => expect(await after(handler, before)).to.eql(expected));
  }

  it('resets to what init gave, through an alias', async () => {
    const page = await mount(
      `<state-object key="o" as="x" init='{"n":1}'><b data-on-click="reset(x)"></b></state-object>`,
      { o: { n: 5 } },
    );
    await page.click('b');
    expect(page.store.peek('o')).to.eql({ n: 1 });
  });

  it('gives $value its type, also for a control inside', async () => {
    const page = await bound(
      '<p data-on-change="b = $value"><input type="number" data-on-input="a = $value"></p>',
    );
    page.$('input').focus();
    await sendKeys({ type: '12' });
    page.$('input').blur();
    expect([page.store.peek('a'), page.store.peek('b')]).to.eql([12, 12]);
  });

  it('cannot change state from a binding', async () => {
    const page = await bound('{{ add(list, 1) }}');
    expect(page.takeError().message).to.include('Only a data-on handler');
    expect(page.store.peek('list')).to.be.undefined;
  });

  it('reports a refused write and a rejected function each time', async () => {
    defineFunctions({ refuse: () => Promise.reject(new Error('No.')) });
    const page = await bound('<b data-on-click="s.x = 1"></b><i data-on-click="refuse"></i>', {
      s: 'a',
    });
    await page.click('b');
    await page.click('b');
    await page.click('i');
    await until(() => page.errors.length === 3);
    expect(page.errors.splice(0).map(({ code }) => code)).to.eql(['path', 'path', 'expression']);
  });

  it('never reaches a prototype', async () => {
    const page = await bound(
      '<b data-on-click="o[name].x = 1; o.constructor.prototype.y = 1"></b>',
      {
        name: '__proto__',
      },
    );
    await page.click('b');
    await until(() => page.errors.length);
    expect(page.takeError().code).to.equal('path');
    expect([{}.x, {}.y]).to.eql([undefined, undefined]);
  });
});

// Rows get their listeners in another way than the rest, and must behave the same.
for (const [where, wrap] of [
  ['in the page', (html) => html],
  ['in a row', (html) => `<template data-repeat="[1]">${html}</template>`],
]) {
  describe(`modifiers ${where}`, () => {
    it('keep the order and currentTarget of native listeners, and .stop', async () => {
      const calls = spy();
      const page = await bound(
        wrap(`<div data-on-click="seen($event.currentTarget.localName)"><p>
          <b data-on-click="seen('b')" data-on-click.self="seen('again')"></b><i data-on-click.stop></i></p></div>`),
      );
      page.$('p').addEventListener('click', () => calls.push('native'));
      await page.click('b');
      await page.click('i');
      expect(calls).to.eql(['b', 'again', 'native', 'div']);
    });

    it('run after the control has written', async () => {
      const page = await bound(wrap('<input data-on-input="copy = text" data-bind="text">'));
      page.$('input').focus();
      await sendKeys({ type: 'a' });
      expect(page.store.peek('copy')).to.equal('a');
    });

    it('.prevent, .once and .self, and events that do not bubble', async () => {
      const page = await bound(
        wrap(
          '<p data-on-click.self="own++"><a href="#x" data-on-click.prevent data-on-ping.once="n++"></a></p>',
        ),
      );
      await page.click('a');
      await page.click('p');
      for (let i = 0; i < 2; i++) page.$('a').dispatchEvent(new Event('ping'));
      expect([location.hash, page.store.peek('own'), page.store.peek('n')]).to.eql(['', 1, 1]);
    });

    it('key names, but not during composition', async () => {
      const calls = spy();
      const page = await bound(
        wrap(`<input data-on-keydown.enter.escape.arrow-up="seen($event.key)"
          data-on-keydown.ctrl.space="seen('both')">`),
      );
      page.$('input').focus();
      for (const press of ['a', 'Enter', 'Space', 'Escape', 'ArrowUp']) await sendKeys({ press });
      for (const init of [
        { key: 'Enter', isComposing: true },
        { key: ' ', ctrlKey: true },
      ]) {
        page.$('input').dispatchEvent(new KeyboardEvent('keydown', init));
      }
      expect(calls).to.eql(['Enter', 'Escape', 'ArrowUp', 'both']);
    });

    it('.debounce runs once, with the last value', async () => {
      const calls = spy();
      const page = await bound(wrap('<input data-on-input.debounce.20ms="seen($value)">'));
      for (const value of ['a', 'ab']) {
        page.$('input').value = value;
        page.$('input').dispatchEvent(new Event('input'));
      }
      await until(() => calls.length);
      expect(calls).to.eql(['ab']);
    });

    it('.outside closes a menu, but not by the click that opens it', async () => {
      const page = await bound(
        wrap(`<b data-on-click="open = !open"></b><i></i>
          <p data-show="open" data-on-click.outside="open = false"></p>`),
      );
      const states = [];
      for (const target of ['b', 'p', 'b', 'b', 'i']) {
        await page.click(target);
        states.push(page.store.peek('open'));
      }
      expect(states).to.eql([true, true, false, true, false]);
    });

    it('.window listens until the element is removed', async () => {
      const page = await bound(wrap('<p data-on-ping.window="n++"></p>'));
      dispatchEvent(new Event('ping'));
      page.root.remove();
      await settled();
      dispatchEvent(new Event('ping'));
      expect(page.store.peek('n')).to.equal(1);
    });

    it('an unknown one is named', async () => {
      const page = await bound(wrap('<p data-on-click.prevnt="n++"></p>'));
      expect(page.takeError().message).to.include('".prevnt" is no modifier');
    });
  });
}
