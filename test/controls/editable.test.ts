import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import { press } from '../support/controls.js';
import { bound, settled } from '../support/markup.js';

async function typeAtEnd(element, text) {
  element.focus();
  getSelection().selectAllChildren(element);
  getSelection().collapseToEnd();
  await sendKeys({ type: text });
}

describe('data-bind on contenteditable', () => {
  for (const mode of ['true', 'plaintext-only']) {
    it(`stores spaces and lines as they are typed, with "${mode}"`, async () => {
      const page = await bound(`<div contenteditable="${mode}" data-bind="note"></div>`, {
        note: 'a',
      });
      page.$('div').style.textTransform = 'uppercase';
      await typeAtEnd(page.$('div'), ' b  c ');
      expect(page.store.peek('note')).to.equal('a b  c ');
      await press('Backspace', 'Enter', 'Enter', 'd');
      expect(page.store.peek('note')).to.equal('a b  c\n\nd');
      getSelection().selectAllChildren(page.$('div'));
      await press('Backspace');
      expect(page.store.peek('note')).to.equal('');
    });
  }

  it('shows a value as text, and keeps the caret when it changes', async () => {
    const page = await bound('<p contenteditable data-bind="note">Default</p>');
    expect(page.text('p')).to.equal('Default');
    await page.set('note', '<b>x</b>\ny');
    expect([page.$('b'), page.$('p').innerText]).to.eql([null, '<b>x</b>\ny']);
    await page.set('note', 'ab');
    await typeAtEnd(page.$('p'), 'c');
    await page.set('note', 'abcdef');
    await press('X');
    expect(page.store.peek('note')).to.equal('abcXdef');
  });

  it('gives its text as $value, and only shows an expression that is no path', async () => {
    const page = await bound(
      '<p contenteditable data-on-input="last = $value"></p><i contenteditable data-bind="1 + 1"></i>',
    );
    await typeAtEnd(page.$('p'), 'hi');
    await settled();
    expect([page.store.peek('last'), page.text('i')]).to.eql(['hi', '2']);
  });
});
