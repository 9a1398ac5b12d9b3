import { expect } from '@open-wc/testing';
import { fill, press, type } from '../support/controls.js';
import { mountAlone, settled } from '../support/markup.js';
import { until } from '../support/until.js';

const form = (fields, attributes = '') =>
  `<state-form key="data" ${attributes}><form id="f">${fields}</form></state-form>`;

describe('the fields of a form', () => {
  it('get a form of their own where the author wrote none', async () => {
    const page = await mountAlone('<state-form key="data"><input name="a" required></state-form>');
    page.field('a').focus();
    await press('Enter');
    expect(page.store.peek('data')).to.equal(undefined);

    page.$('state-form').insertAdjacentHTML('beforeend', '<input name="b"><button></button>');
    await until(() => page.field('b').form);
    await type(page.field('a'), 'x');
    await press('Enter');
    expect(page.$$('form')).to.have.length(1);
    expect(page.store.peek('data')).to.deep.equal({ a: 'x', b: '' });
  });

  it('keep their JSON defaults and templates inside a form that was made for them', async () => {
    const page = await mountAlone(`<state-form key="data">
      <script type="application/json">{ "a": "x" }</script>
      <template data-loading>Wait</template><input name="a"><b>{{ data.a }}</b></state-form>`);
    expect([page.field('a').value, page.$('b').textContent]).to.deep.equal(['x', 'x']);
  });

  for (const tie of ['name="{{ one.name }}"', 'data-bind="data[one.name]"']) {
    it(`may be generated from data, type and all, with ${tie}`, async () => {
      const row = `<template data-repeat="plan" data-as="one"><input ${tie} type="{{ one.type }}"></template>`;
      const plan = ['checkbox', 'number'].map((type) => ({ name: type, type }));
      const page = await mountAlone(form(row, 'live'), {
        plan,
        data: { checkbox: true, number: 1 },
      });
      const [box, number] = page.$$('input');
      expect([box.checked, number.value]).to.deep.equal([true, '1']);
      box.click();
      fill(number, '2');
      expect(page.store.peek('data')).to.deep.equal({ checkbox: false, number: 2 });
    });
  }

  it('may stand in a form that a conditional renders', async () => {
    const inner = '<template data-if="on"><form><input name="a"></form></template>';
    const page = await mountAlone(`<state-form key="data">${inner}</state-form>`, {
      data: { a: 'x' },
    });
    await page.store.write('on', true);
    await settled();
    expect([page.$$('form').length, page.field('a').value]).to.deep.equal([1, 'x']);
  });

  it('make nested values and lists from their names', async () => {
    const page = await mountAlone(
      form(`
        <input name="items[1].qty" type="number" value="2"><input name="items[0].qty" type="number">
        <input name='hosts["a.example"]' value="h"><input name="user[name]" value="u">
        <input name="byId.17.x" value="x"><input name="one[]" value="1">
        <input name="twice" value="1"><input name="twice" value="2">
        <input name="none[]" type="checkbox" value="n"><input name="unpicked" type="radio">
        <input name="rails" type="hidden" value="0"><input name="rails" type="checkbox" value="1">
        <input value="nameless"><output name="sum">3</output><button name="go" value="1"></button>`),
    );
    await page.submit(page.$('button'));
    expect(page.store.peek('data')).to.deep.equal({
      items: [{ qty: null }, { qty: 2 }],
      hosts: { 'a.example': 'h' },
      user: { name: 'u' },
      byId: { 17: { x: 'x' } },
      one: ['1'],
      twice: ['1', '2'],
      none: [],
      rails: false,
    });
  });

  it('show a list in the inputs that share its name', async () => {
    const page = await mountAlone(form('<input name="t[]"><input name="t[]">'), {
      data: { t: ['a', 'b'] },
    });
    expect(page.$$('input').map(({ value }) => value)).to.deep.equal(['a', 'b']);
    fill(page.$$('input')[1], 'c');
    await page.submit();
    expect(page.store.peek('data.t')).to.deep.equal(['a', 'c']);
  });

  it('include controls that are added later or associated from outside', async () => {
    const data = { outer: 't', late: 'l', both: 'b' };
    const inside = '<input name="foreign" form="other" value="x">';
    const page = await mountAlone(`${form(inside, 'live')}<input name="outer" form="f">`, { data });
    expect(page.field('outer').value).to.equal('t');
    page.$('form').insertAdjacentHTML('beforeend', '<p><input name="late"></p>');
    page.root.insertAdjacentHTML('beforeend', '<p><input name="both" form="f"></p>');
    await until(() => page.field('late').value === 'l' && page.field('both').value === 'b');
    for (const name of Object.keys(data)) fill(page.field(name), name);
    await page.submit();
    expect(page.store.peek('data')).to.deep.equal({ outer: 'outer', late: 'late', both: 'both' });
  });

  it('are shown but not stored while disabled', async () => {
    const fields = `<input name="a" disabled><fieldset disabled><input name="b"></fieldset>
      <input name="c" value="c">`;
    const page = await mountAlone(form(fields, 'action="set"'), { data: { a: 'a', b: 'b' } });
    expect(page.field('b').value).to.equal('b');
    await page.submit();
    expect(page.store.peek('data')).to.deep.equal({ c: 'c' });
  });

  it('keep the item of a disabled box in a group', async () => {
    const fields = `<input type="checkbox" name="t" value="a" disabled>
      <input type="checkbox" name="t" value="b">`;
    const page = await mountAlone(form(fields), { data: { t: ['a'] } });
    page.$$('input')[1].click();
    await page.submit();
    expect(page.store.peek('data.t')).to.deep.equal(['a', 'b']);
  });

  it('follow their rows when a repeat renumbers them', async () => {
    const rows = `<template data-repeat="data.items"><input name="items[{{ $index }}].q"></template>`;
    const items = ['a', 'b', 'c'].map((id) => ({ id, q: id }));
    const page = await mountAlone(form(rows), { data: { items } });
    fill(page.$$('input')[1], 'edited');
    await page.store.clear('data.items.0');
    await settled();
    expect(page.$$('input').map(({ value }) => value)).to.deep.equal(['edited', 'c']);
    await page.submit();
    expect(page.store.peek('data.items')).to.deep.equal([{ id: 'b', q: 'edited' }, items[2]]);
    expect(page.takeErrorEvents()).to.deep.equal([]);
  });

  it('leave a control with data-bind to its own path, also on a reset', async () => {
    const page = await mountAlone(form('<input name="a" data-bind="other">'), {
      data: { a: 1 },
      other: 'o',
    });
    page.$('form').reset();
    await settled();
    expect([page.field('a').value, page.store.peek('other')]).to.deep.equal(['o', 'o']);
    await page.submit();
    expect(page.store.peek('data')).to.deep.equal({ a: 'o' });
  });

  for (const attributes of ['', 'live', 'action="set"', 'action="add"']) {
    it(`cannot reach a prototype by name (${attributes || 'merge'})`, async () => {
      const names = ['__proto__.hit', 'a[__proto__][hit]', 'a["__proto__"].hit', '[__proto__].hit'];
      const fields = [...names, 'constructor.prototype.hit', 'toString'];
      const page = await mountAlone(
        form(fields.map((name) => `<input name='${name}'>`).join(''), attributes),
      );
      expect(page.field('toString').value).to.equal('');
      for (const input of page.$$('input')) fill(input, 'x');
      await page.submit();
      expect({}.hit).to.equal(undefined);
      expect(page.takeErrorEvents().map(({ code }) => code)).to.deep.equal(names.map(() => 'path'));
      expect(page.saved[0].data.constructor).to.deep.equal({ prototype: { hit: 'x' } });
    });
  }

  for (const [fields, message] of [
    ['<input name="a" value="x"><input name="a.b">', /has no fields/],
    ['<input name="a.b"><input name="a" value="x">', /has no fields/],
    ['<input name="a[0]"><input name="a.length">', /no position/],
  ]) {
    it(`store nothing and say why for ${fields}`, async () => {
      const page = await mountAlone(form(fields));
      await page.submit();
      expect(page.takeErrorEvents()[0].message).to.match(message);
      expect(page.store.peek('data')).to.equal(undefined);
    });
  }
});
