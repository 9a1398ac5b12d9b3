import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import { request } from '../../src/index.js';
import { announce, fill, press, type, WAYS } from '../support/controls.js';
import { holdDatabase } from '../support/database.js';
import { insertOn, mountAlone, mountOn, settled } from '../support/markup.js';
import { openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';

for (const [way, wrap] of Object.entries(WAYS)) {
  describe(`typing through ${way}`, () => {
    const open = (controls, value) => mountAlone(wrap(controls), { data: { value } });
    const pair = wrap('<input @><input id="other" @>').replace(/(id="other".*?)value/, '$1other');

    for (const control of ['<input type="number" @>', '<input data-type="number" lang="en" @>']) {
      it(`never rewrites 1.05 in ${control}`, async () => {
        const { $, store } = await open(control, null);
        const assigned = [];
        const { get, set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value');
        Object.defineProperty($('input'), 'value', {
          get,
          set: (text) => assigned.push(text) && set.call($('input'), text),
        });
        await type($('input'), '1.05');
        await settled();
        expect([$('input').value, store.peek('data.value')]).to.deep.equal(['1.05', 1.05]);
        await press('Backspace', 'Backspace', 'Backspace', 'Backspace');
        expect(store.peek('data.value')).to.equal(null);
        expect(assigned).to.deep.equal([]);
      });
    }

    it('does not take a lone minus in a number field for an empty field', async () => {
      const { $, store } = await open('<input type="number" @>', -5);
      $('input').focus();
      await press('End', 'Backspace');
      expect(store.peek('data.value')).to.equal(-5);
      await sendKeys({ type: '7' });
      expect(store.peek('data.value')).to.equal(-7);
    });

    it('reads and shows a number by the nearest lang', async () => {
      const { $, store } = await open('<p lang="de"><input data-type="number" @></p>', 0.5);
      expect($('input').value).to.equal('0,5');
      fill($('input'), '');
      await type($('input'), '1.234,50');
      await settled();
      expect([$('input').value, store.peek('data.value')]).to.deep.equal(['1.234,50', 1234.5]);
      expect($('input').validity.valid).to.equal(true);
    });

    it('finds the lang outside a shadow root, and takes de_DE for de-DE', async () => {
      const { root, store } = await mountAlone('<p lang="de_DE"></p>', { data: { value: 0.5 } });
      const shadow = root.firstChild.attachShadow({ mode: 'open' });
      shadow.append(insertOn(wrap('<input data-type="number" @>'), store).root);
      await settled();
      expect(shadow.querySelector('input').value).to.equal('0,5');
    });

    it('stores nothing for an unreadable number, and says why until it is mended', async () => {
      const { $, store } = await open('<input data-type="number" lang="de" @>', 7);
      fill($('input'), '1.5');
      await store.write('data.other', 1);
      await settled();
      expect([$('input').value, store.peek('data.value')]).to.deep.equal(['1.5', 7]);
      expect($('input').validationMessage).to.include('“,” marks the decimals');
      expect($('input').getAttribute('aria-invalid')).to.equal('true');
      fill($('input'), '1,5');
      expect(store.peek('data.value')).to.equal(1.5);
      expect($('input').validity.valid).to.equal(true);
      expect($('input').hasAttribute('aria-invalid')).to.equal(false);
    });

    const NUMBER = '<input data-type="number" lang="en" @>';

    for (const [markup, typed, before] of [
      [NUMBER, '1,5', 7],
      [NUMBER, '12 kg', undefined],
      [NUMBER, '12345678901234567891', 7],
      ['<input type="number" @>', '12e', 7],
    ]) {
      it(`keeps no part of "${typed}", typed key by key`, async () => {
        const { $, store } = await open(markup, before);
        $('input').focus();
        $('input').select();
        await sendKeys({ type: typed });
        await settled();
        expect(store.peek('data.value')).to.equal(before);
        expect($('input').validity.valid).to.equal(false);
        if (markup === NUMBER) expect($('input').value).to.equal(typed);
      });
    }

    it('goes back to the last number that the user finished', async () => {
      const { $, store } = await open(NUMBER, 7);
      await type($('input'), '5');
      $('input').blur();
      await type($('input'), '0x');
      expect(store.peek('data.value')).to.equal(75);
      await press('Backspace');
      expect(store.peek('data.value')).to.equal(750);
      $('input').select();
      await sendKeys({ type: '1,5' });
      expect(store.peek('data.value')).to.equal(750);
      await sendKeys({ type: '00' });
      expect(store.peek('data.value')).to.equal(1500);
    });

    it('does not take back a change from elsewhere with an unreadable number', async () => {
      const { $, store } = await open(NUMBER, 7);
      await type($('input'), '5');
      await store.write('data.value', 30);
      await settled();
      await type($('input'), 'x');
      expect(store.peek('data.value')).to.equal(30);
    });

    it('trims what is stored, and lets a space be typed', async () => {
      const { $, store } = await open('<input data-trim @>', '');
      await type($('input'), ' a b ');
      await settled();
      expect([$('input').value, store.peek('data.value')]).to.deep.equal([' a b ', 'a b']);
    });

    it('keeps the caret in mid-text while storage lags', async () => {
      const name = await stored({ data: { value: 'ab' } });
      const { $, store } = await mountOn(wrap('<input @>'), openStore(name, 'data'));
      const release = await holdDatabase(name);
      $('input').focus();
      $('input').setSelectionRange(1, 1);
      await sendKeys({ type: 'XY' });
      release();
      await sendKeys({ type: 'Z' });
      await store.flush();
      await settled();
      expect([$('input').value, $('input').selectionStart]).to.deep.equal(['aXYZb', 4]);
      expect(await openStore(name, 'data').read('data.value')).to.equal('aXYZb');
    });

    it('keeps the caret when a subscriber rewrites the text', async () => {
      const { $, store } = await open('<input @>', 'AB');
      store.sub('data.value', ({ data }) => store.write('data.value', data.toUpperCase()));
      $('input').focus();
      $('input').setSelectionRange(1, 1);
      await sendKeys({ type: 'xy' });
      expect([$('input').value, $('input').selectionStart]).to.deep.equal(['AXYB', 3]);
    });

    it('shows the old value again when a subscriber takes an edit back', async () => {
      const { $, store } = await open('<input @>', 'a');
      store.sub('data.value', () => store.write('data.value', 'a'));
      await type($('input'), 'b');
      await settled();
      expect($('input').value).to.equal('a');
    });

    it('lets text typed during the load win, and fills in the other fields', async () => {
      const name = await stored({ data: { value: 'old', other: 'kept' } });
      const release = await holdDatabase(name);
      const { $, store } = insertOn(pair, openStore(name, 'data'));
      await until(() => $('[loading]'));
      await type($('input'), 'new');
      release();
      await settled();
      expect([$('input').value, $('#other').value]).to.deep.equal(['new', 'kept']);
      await store.flush();
      expect(await openStore(name, 'data').read('data')).to.deep.equal({
        value: 'new',
        other: 'kept',
      });
    });

    it('lets text typed before the element came alive win', async () => {
      const store = openStore({ initial: { data: { value: 'old', other: 'kept' } } });
      const { $ } = insertOn(pair, store);
      $('input').value = 'early';
      await settled();
      expect([$('input').value, $('#other').value]).to.deep.equal(['early', 'kept']);
      expect(store.peek('data')).to.deep.equal({ value: 'early', other: 'kept' });
    });

    it('does not take a default that the browser has tidied for typing', async () => {
      const { $, store } = await open(
        '<input type="email" value=" a@x.example " @>',
        'b@x.example',
      );
      expect([$('input').value, store.peek('data.value')]).to.deep.equal(
        Array(2).fill('b@x.example'),
      );
    });

    it('does not take the stale text of a clone for typing', async () => {
      const { root, store } = await open('<input @>', 'old');
      const clone = root.firstChild.cloneNode(true);
      root.firstChild.remove();
      await store.write('data.value', 'new');
      clone.store = store;
      root.append(clone);
      await settled();
      expect(root.querySelector('input').value).to.equal('new');
      expect(store.peek('data.value')).to.equal('new');
    });

    it('shows the new value after being detached and attached again', async () => {
      const { $, root, store } = await open('<input @>', 'old');
      await type($('input'), 'er');
      const element = root.firstChild;
      element.remove();
      await until(() => store.stats().subscriptions === 0);
      await store.write('data.value', 'new');
      root.append(element);
      await settled();
      expect([$('input').value, store.peek('data.value')]).to.deep.equal(['new', 'new']);
    });

    it('stores a fill that fires only change', async () => {
      const { $, store } = await open('<input @>', '');
      $('input').value = 'filled';
      announce($('input'), ['change']);
      expect(store.peek('data.value')).to.equal('filled');
    });

    it('picks up a fill that fires nothing at submit', async () => {
      const page = await open('<input @>', '');
      page.$('form').addEventListener('submit', (event) => event.preventDefault());
      page.$('input').value = 'filled';
      await page.submit();
      expect(page.store.peek('data.value')).to.equal('filled');
    });

    it("stores the markup's default after a click on a reset button", async () => {
      const { $, store } = await open('<input value="usual" @><button type="reset"></button>', 'x');
      $('button').focus();
      await press('Enter');
      await until(() => store.peek('data.value') === 'usual');
      expect($('input').value).to.equal('usual');
    });
  });
}

describe('text typed during a load', () => {
  it('is not written again over what a waiting handler made of it', async () => {
    const name = await stored({ data: { value: 'old' } });
    const release = await holdDatabase(name);
    const input = `<input @ data-on-keydown.enter.prevent="add(sent, data.value); data.value = ''">`;
    const { $, store } = insertOn(WAYS['data-bind'](input), openStore(name, 'data'));
    await until(() => $('[loading]'));
    await type($('input'), 'new');
    await press('Enter');
    release();
    await until(() => store.peek('sent'));
    await store.flush();
    await settled();
    expect([store.peek('sent'), $('input').value]).to.deep.equal([['new'], '']);
  });

  for (const [way, wrap] of Object.entries(WAYS)) {
    it(`wins over the answer to a request (${way})`, async () => {
      const { $, store } = await mountAlone(wrap('<input @>'));
      const { promise, resolve } = Promise.withResolvers();
      const answered = request('data', () => promise, { store });
      await until(() => $('[loading]'));
      await type($('input'), 'new');
      resolve({ value: 'theirs', other: 1 });
      await answered;
      await settled();
      expect([$('input').value, store.peek('data')]).to.deep.equal([
        'new',
        { value: 'new', other: 1 },
      ]);
    });
  }
});

describe('the events of a bound field', () => {
  const open = (input) => mountAlone(WAYS['data-bind'](input), { data: { value: '' } });

  it('store the edit before a handler on the same field runs', async () => {
    const { $, store } = await open('<input data-on-input="seen = data.value" @>');
    await type($('input'), 'a');
    expect(store.peek('seen')).to.equal('a');
  });

  it('can be narrowed to change', async () => {
    const { $, store } = await open('<input data-bind-event="change" @>');
    await type($('input'), 'a');
    expect(store.peek('data.value')).to.equal('');
    $('input').blur();
    expect(store.peek('data.value')).to.equal('a');
  });
});
