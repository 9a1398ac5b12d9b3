import { expect } from '@open-wc/testing';
import { press } from '../support/controls.js';
import { bound, settled } from '../support/markup.js';
import { until } from '../support/until.js';

describe('data-bind-open', () => {
  for (const [name, html, selector, close] of [
    ['a dialog', '<dialog @><button>OK</button></dialog>', ':modal', () => press('Escape')],
    [
      'details',
      '<details @><summary>More</summary></details>',
      '[open]',
      (e) => e.firstChild.click(),
    ],
    ['a popover', '<p popover @>Tip</p>', ':popover-open', (e) => e.hidePopover()],
  ]) {
    it(`opens and closes ${name}, both ways, also in a row`, async () => {
      const own = html.replace('@', 'data-bind-open="item.open"');
      const page = await bound(`<template data-repeat="list">${own}</template>`, {
        list: [{ id: 1, open: 'yes' }],
      });
      const element = page.$('[data-bind-open]');
      expect(element.matches(selector)).to.equal(true);
      await close(element);
      await until(() => page.store.peek('list.0.open') === false);
      for (const value of [7, undefined, true, false]) {
        await page.set('list.0.open', value);
        expect(element.matches(selector)).to.equal(!!value);
        expect(page.store.peek('list.0.open')).to.equal(value);
      }
    });
  }

  it('leaves the markup its default, and stores what the user then does', async () => {
    const page = await bound(
      '<details open data-bind-open="more"><summary>More</summary></details>',
    );
    expect([page.$('details').open, page.store.peek('more')]).to.eql([true, undefined]);
    for (const expected of [false, true]) {
      await page.click('summary');
      await until(() => page.store.peek('more') === expected);
    }
  });

  it('opens a dialog again when a handler refuses the closing', async () => {
    const page = await bound(
      '<dialog data-bind-open="ask" data-on-close="ask = true; n++"></dialog>',
      { ask: true },
    );
    page.$('dialog').close();
    await until(() => page.store.peek('n') === 1);
    await settled();
    expect(page.$('dialog').matches(':modal')).to.equal(true);
  });

  it('says what it needs', async () => {
    const page = await bound('<p data-bind-open="a"></p><dialog data-bind-open="!a"></dialog>');
    const messages = page.errors.splice(0).join();
    expect(messages).to.include('data-show').and.include('needs a path');
  });
});
