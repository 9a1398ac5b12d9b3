import { expect } from '@open-wc/testing';
import { z } from 'zod';
import { fill } from '../support/controls.js';
import { mountAlone, mountOn, settled } from '../support/markup.js';
import { allRawRecords } from '../support/raw-records.js';
import { freshName, openStore } from '../support/stores.js';

const form = (attributes, fields) =>
  `<state-form key="data" ${attributes}><form>${fields}</form></state-form>`;

/** Everything in the store's database, as text. */
async function databaseText(name) {
  return JSON.stringify(await allRawRecords(name));
}

describe('the secrets of a form', () => {
  const FIELDS = `
    <input name="open">
    <input name="password" type="password">
    <input name="shown" type="password">
    <input name="fresh" autocomplete="new-password">
    <input name="card.number" autocomplete="section-pay billing cc-number">
    <input name="card.code" autocomplete="CC-CSC">
    <input name="otp" autocomplete="one-time-code">
    <input name="tax" data-secret>
    <input name="marked" type="password" data-store>`;

  for (const attributes of ['', 'live', 'action="set"', 'action="add"']) {
    it(`never reach the database (${attributes || 'merge'})`, async () => {
      const name = freshName();
      const page = await mountOn(form(attributes, FIELDS), openStore(name, 'data'));
      let submitted;
      page.root.addEventListener('state-submit', ({ detail }) => (submitted = detail.data));
      page.field('shown').type = 'text';
      for (const input of page.$$('input')) {
        fill(input, /open|marked/.test(input.name) ? `public-${input.name}` : 'hush');
      }
      await page.store.flush();
      await page.submit();
      await page.store.flush();

      expect(submitted).to.deep.include({ shown: 'hush', card: { number: 'hush', code: 'hush' } });
      const records = await databaseText(name);
      expect(records).to.include('public-open').and.include('public-marked');
      expect(records).not.to.include('hush').and.not.to.include('card');
    });
  }

  it('stay secret when "show password" swaps the input for another', async () => {
    const fields = `<template data-if="show"><input name="pw"></template>
      <template data-else><input name="pw" type="password"></template><input name="a">`;
    const page = await mountAlone(form('live', fields));
    await page.store.write('show', true);
    await settled();
    fill(page.field('pw'), 'hush');
    await page.submit();
    expect(page.store.peek('data')).to.deep.equal({ a: '' });
  });

  it('stay secret in a copy of the page that was made while they were shown', async () => {
    const page = await mountAlone(form('live', '<input name="pw" type="password">'));
    page.field('pw').type = 'text';
    const copy = await mountOn(page.root.innerHTML, page.store);
    fill(copy.field('pw'), 'hush');
    expect(page.store.peek('data')).to.equal(undefined);
  });

  it('are not stored through a data-bind of their own, unless marked', async () => {
    const fields = `<input name="pw" type="password" data-bind="data.pw">
      <input name="pin" type="password" data-bind="data.pin" data-store>`;
    const page = await mountAlone(form('', fields));
    fill(page.field('pw'), 'hush');
    fill(page.field('pin'), '1');
    await page.submit();
    expect([page.field('pw').value, page.store.peek('data')]).to.deep.equal(['hush', { pin: '1' }]);
  });

  it('include a form-associated control that has become a password', async () => {
    const page = await mountAlone(
      '<state-form key="data" live><form id="outer"></form></state-form><input name="pw" form="outer">',
    );
    page.field('pw').type = 'password';
    fill(page.field('pw'), 'hush');
    expect(page.store.peek('data')).to.equal(undefined);
  });

  it('include a password that is added and shown in one go', async () => {
    const page = await mountAlone(form('live', ''));
    page.$('form').innerHTML = '<input name="pw" type="password">';
    page.field('pw').type = 'text';
    await settled();
    fill(page.field('pw'), 'hush');
    expect(page.store.peek('data')).to.equal(undefined);
  });

  it('stay secret when a schema changes or renames them', async () => {
    const page = await mountAlone(form('', '<input name="pw" type="password" value="hush">'));
    const schema = z.object({ pw: z.string() });
    page.$('state-form').schema = schema.transform(({ pw }) => ({ pw: `${pw}!`, copy: pw, ok: 1 }));
    await page.submit();
    expect(page.store.peek('data')).to.deep.equal({ ok: 1 });
  });

  it('are neither shown from the store nor cleared by it, and leave a stored one alone', async () => {
    const fields = '<input name="pw" type="password"><input name="row[0].pin" type="password">';
    const data = { pw: 'stored', row: [{ id: 1 }] };
    const page = await mountAlone(form('live', fields), { data });
    expect(page.field('pw').value).to.equal('');
    fill(page.field('pw'), 'hush');
    await page.submit();
    expect([page.field('pw').value, page.store.peek('data')]).to.deep.equal(['hush', data]);
  });
});

describe('the hidden inputs of a form', () => {
  const FIELDS = '<input type="hidden" name="token" value="fresh"><input name="a">';

  it('are never overwritten, and are stored on submit', async () => {
    const page = await mountAlone(form('', FIELDS), { data: { token: 'stale' } });
    page.$('form').reset();
    await settled();
    expect(page.field('token').value).to.equal('fresh');
    await page.submit();
    expect(page.store.peek('data.token')).to.equal('fresh');
  });

  it('stay out of a live draft', async () => {
    const page = await mountAlone(form('live', FIELDS));
    fill(page.field('token'), 'newer');
    fill(page.field('a'), 'x');
    await page.submit();
    page.$('form').reset();
    await settled();
    expect(page.store.peek('data')).to.deep.equal({ a: '' });
  });
});
