import { expect } from '@open-wc/testing';
import { type } from '../support/controls.js';
import { bound, mount } from '../support/markup.js';

describe('attribute values', () => {
  it('enumerated attributes spell booleans out', async () => {
    const page = await bound(
      '<div contenteditable><p draggable="{{ v }}" data-attr-spellcheck="v" contenteditable="{{ v }}" translate="{{ v }}"></p></div>',
    );
    for (const value of [true, false]) {
      await page.set('v', value);
      const { draggable, spellcheck, isContentEditable, translate } = page.$('p');
      expect([draggable, spellcheck, isContentEditable, translate]).to.eql(Array(4).fill(value));
    }
  });

  it('an object is JSON, and a list of plain values is not', async () => {
    const page = await bound('<p data-attr-data-a="v" title="[{{ v }}]">{{ v }}</p>');
    for (const [value, text] of [
      [{ a: ['"'] }, '{"a":["\\""]}'],
      [[{ a: 1 }], '[{"a":1}]'],
      [[1, 2], '1,2'],
    ]) {
      await page.set('v', value);
      expect([page.$('p').dataset.a, page.$('p').title, page.text('p')]).to.eql([
        text,
        `[${text}]`,
        text,
      ]);
    }
  });
});

describe('a control that the user has touched', () => {
  for (const html of [
    '<input value="{{ v }}">',
    '<input data-attrs="{ value: v }">',
    '<textarea>{{ v }}</textarea>',
  ]) {
    it(`still shows ${html}`, async () => {
      const page = await bound(html, { v: 'a' });
      const control = page.$('input, textarea');
      await type(control, 'x');
      await page.set('v', 'b');
      expect(control.value).to.equal('b');
      await page.set('v', null);
      expect(control.value).to.equal('');
    });
  }

  it('still shows checked, selected and the value of a select', async () => {
    const page = await bound(
      `<input type="checkbox" data-attr-checked="v === 'a'">
      <select><option data-attr-selected="v === 'a'">a</option><option data-attr-selected="v === 'b'">b</option><option>c</option></select>
      <select data-attr-value="v"><template data-repeat="['c', 'b', 'a']"><option>{{ item }}</option></template></select>`,
      { v: 'a' },
    );
    const selects = page.$$('select');
    for (const value of ['b', 'a', 'b']) {
      await page.click('input');
      await page.click('input');
      for (const select of selects) select.value = 'c';
      await page.set('v', value);
      expect([page.$('input').checked, ...selects.map((one) => one.value)]).to.eql([
        value === 'a',
        value,
        value,
      ]);
    }
  });

  it('keeps its edit when another attribute, or the default of a two-way field, changes', async () => {
    const page = await mount(
      `<state-form key="f"><input name="a" value="{{ v }}"></state-form>
      <state-object><input data-attrs="{ value: 'a', title: v }"></state-object>`,
      { v: 'a' },
    );
    for (const input of page.$$('input')) await type(input, 'x');
    await page.set('v', 'b');
    expect(page.$$('input').map(({ value }) => value)).to.eql(['ax', 'ax']);
  });
});

describe('data: URLs', () => {
  async function isKept(html, type) {
    const page = await bound(html, { url: `data:${type},x` });
    return page.$('state-object > *').matches('[href],[src]');
  }

  it('are dropped unless their type is known to be safe', async () => {
    for (const type of [
      'text/xsl',
      'text/xml',
      'unknown/unknown',
      '*/*',
      'image/svg+xml',
      'text/plainer',
      'multipart/x-mixed-replace',
    ]) {
      expect(await isKept('<a data-attr-href="url"></a>', type), type).to.equal(false);
    }
    for (const type of [
      '',
      'image/png;base64',
      'TEXT/CSV;charset=utf-8',
      'application/json',
      'application/pdf',
      'audio/ogg',
    ]) {
      expect(await isKept('<a data-attr-href="url"></a>', type), type).to.equal(true);
    }
  });
});
