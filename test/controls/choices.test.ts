import { expect } from '@open-wc/testing';
import { fill, WAYS } from '../support/controls.js';
import { holdDatabase } from '../support/database.js';
import { insertOn, mountAlone, settled } from '../support/markup.js';
import { changesOf, openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';

const BOXES = ['a', 'b', 'c'].map((value) => `<input type="checkbox" value="${value}" @>`).join('');
const repeat = (row) => `<template data-repeat="offers" data-as="offer">${row}</template>`;

for (const [way, wrap] of Object.entries(WAYS)) {
  describe(`choices through ${way}`, () => {
    const open = (controls, value, offers) =>
      mountAlone(wrap(controls), { data: { value }, offers });

    for (const model of [undefined, null, 'x', 3, false, { a: 1 }]) {
      it(`makes a list of checkboxes over a stored ${JSON.stringify(model)}`, async () => {
        const { $$, store, takeErrorEvents } = await open(BOXES, model);
        const lists = [2, 0, 2, 0].map((index) => {
          $$('input')[index].click();
          return store.peek('data.value');
        });
        expect(lists).to.deep.equal([['c'], ['a', 'c'], ['a'], []]);
        expect($$('input').map((box) => box.getAttribute('value'))).to.deep.equal(['a', 'b', 'c']);
        expect(takeErrorEvents()).to.deep.equal([]);
      });
    }

    it('gives a boolean for a lone box that has a value', async () => {
      const { $, store } = await open('<input type="checkbox" value="yes" @>');
      $('input').click();
      expect(store.peek('data.value')).to.equal(true);
    });

    it('keeps a list where only one choice is on offer', async () => {
      const { $, store } = await open(
        repeat('<input type="checkbox" value="{{ offer }}" @>'),
        [],
        [7],
      );
      $('input').click();
      expect(store.peek('data.value')).to.deep.equal([7]);
    });

    it('keeps the type of values that were bound from state', async () => {
      const offers = [1, true, null, { id: 4 }];
      const radios = await open(repeat('<input type="radio" @ value="{{ offer }}">'), 'x', offers);
      const select = await open(
        `<select @>${repeat('<option data-prop-value="offer"></option>')}</select>`,
        'x',
        offers,
      );
      for (const [index, offer] of offers.entries()) {
        radios.$$('input')[index].click();
        fill(select.$('select'), select.$$('option')[index].value);
        await settled();
        expect(radios.store.peek('data.value')).to.deep.equal(offer);
        expect(select.store.peek('data.value')).to.deep.equal(offer);
        expect(radios.$$('input')[index].checked).to.equal(true);
        expect(select.$('select').selectedIndex).to.equal(index);
      }
    });

    it('follows a stored number again after a word or an empty choice', async () => {
      const options = ['', 'all', '1', '2'].map((value) => `<option>${value}</option>`).join('');
      const { $, store } = await open(`<select @>${options}</select>`, 1);
      const values = [];
      for (const value of ['all', '2', '', '1']) {
        fill($('select'), value);
        await settled();
        values.push(store.peek('data.value'));
      }
      expect(values).to.deep.equal(['all', 2, null, 1]);
    });

    for (const [control, text, value] of [
      ['<select data-type="number" @><option></option><option>1.5</option></select>', '1.5', 1.5],
      ['<select data-type="boolean" @><option></option><option>no</option></select>', 'no', false],
      ['<select data-type="string" @><option>0</option><option>1</option></select>', '1', '1'],
      ['<input type="number" data-type="string" @>', '010', '010'],
      ['<input data-type="boolean" @>', 'true', true],
    ]) {
      it(`stores ${JSON.stringify(value)} for ${control}`, async () => {
        const { $, store } = await open(`<p lang="de">${control}</p>`, 0);
        fill($('[data-type]'), text);
        expect(store.peek('data.value')).to.equal(value);
      });
    }

    it('selects the stored option when a script adds it, and writes no fallback', async () => {
      const { $, store } = await open('<select @></select>', 'b');
      const changes = changesOf(store);
      $('select').append(new Option('a'));
      await until(() => $('select').selectedIndex === -1);
      $('select').append(new Option('b'), new Option('c'));
      await until(() => $('select').value === 'b');
      expect(changes).to.deep.equal([]);
    });

    it('selects the stored option when a repeat renders it, and writes no fallback', async () => {
      const { $, store } = await open(
        `<select @>${repeat('<option>{{ offer }}</option>')}</select>`,
        'b',
      );
      const values = [];
      store.sub('data.value', ({ data }) => values.push(data));
      for (const [offers, shown] of [
        [['a', 'b', 'c'], 'b'],
        [['c', 'a'], ''],
        [['b', 'c'], 'b'],
      ]) {
        store.write('offers', offers);
        await store.write('data.other', offers);
        await settled();
        expect($('select').value).to.equal(shown);
      }
      expect(values).to.deep.equal([]);
    });

    it('checks the old radio again when a subscriber takes a pick back', async () => {
      const { $$, store } = await open(BOXES.replaceAll('"checkbox"', '"radio" name="value"'), 'a');
      store.sub('data.value', () => store.write('data.value', 'a'));
      $$('input')[1].click();
      await settled();
      expect($$('input').map((radio) => radio.checked)).to.deep.equal([true, false, false]);
    });
  });
}

describe('checkboxes with data-bind', () => {
  const wrap = WAYS['data-bind'];

  it('keep the items that have no box', async () => {
    const { $, store } = await mountAlone(wrap(BOXES), { data: { value: ['elsewhere', 'c'] } });
    $('input').click();
    expect(store.peek('data.value')).to.deep.equal(['elsewhere', 'a', 'c']);
  });

  it('add a tick made during the load to the stored list', async () => {
    const name = await stored({ data: { value: ['c'] } });
    const release = await holdDatabase(name);
    const { $, $$, store } = insertOn(wrap(BOXES), openStore(name, 'data'));
    await until(() => $('[loading]'));
    $('input').click();
    release();
    await settled();
    expect(store.peek('data.value')).to.deep.equal(['a', 'c']);
    expect($$('input').map((box) => box.checked)).to.deep.equal([true, false, true]);
  });

  it('stay booleans where two show the same setting', async () => {
    const { $$, store } = await mountAlone(
      wrap('<input type="checkbox" @><input type="checkbox" @>'),
    );
    $$('input')[0].click();
    await settled();
    expect([store.peek('data.value'), $$('input')[1].checked]).to.deep.equal([true, true]);
  });

  it('stay booleans in rows, whatever their name and value', async () => {
    const row = '<input type="checkbox" name="done" value="{{ offer.id }}" data-bind="offer.done">';
    const { $, store } = await mountAlone(wrap(repeat(row)), {
      offers: [{ id: 1, done: false }, { id: 2 }],
    });
    $('input').click();
    expect(store.peek('offers')).to.deep.equal([{ id: 1, done: true }, { id: 2 }]);
  });
});
