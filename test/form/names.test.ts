import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { fill } from '../support/controls.js';
import { mountAlone, settled } from '../support/markup.js';

const inputs = (...pairs) =>
  pairs
    .map(([name, value]) => `<input name="${name.replaceAll('"', '&quot;')}" value="${value}">`)
    .join('');

function open(fields, data?, attributes = '') {
  const markup = `<state-form key="data" ${attributes}><form>${fields}</form></state-form>`;
  return mountAlone(markup, data === undefined ? {} : { data });
}

async function submitted(fields, data?) {
  const page = await open(fields, data);
  for (const input of page.$$('input:not([type])')) fill(input, input.defaultValue);
  await page.submit();
  return page.store.peek('data');
}

function leavesOf(value) {
  return value && typeof value === 'object'
    ? Object.values(value).flatMap(leavesOf)
    : (value ?? []);
}

describe('the names that Rails and PHP use', () => {
  for (const [names, expected] of [
    [['qty[4711]'], { qty: { 4711: 'a' } }],
    [['qty[17]', 'qty[42]'], { qty: { 17: 'a', 42: 'b' } }],
    [['l[0][t]', 'l[1700000000000][t]'], { l: { 0: { t: 'a' }, 1700000000000: { t: 'b' } } }],
    [['l[0]', 'l[new]'], { l: { 0: 'a', new: 'b' } }],
    [['[4711]'], { 4711: 'a' }],
    [['l[0].q[900]', 'l[1].q[0]'], { l: [{ q: { 900: 'a' } }, { q: ['b'] }] }],
    [['l[2]', 'l[1]'], { l: [null, 'b', 'a'] }],
    [['e[Gift note]', "e[it's]", 'e[*]'], { e: { 'Gift note': 'a', "it's": 'b', '*': 'c' } }],
    [['e[a b][]', 'filter[price>=10]'], { e: { 'a b': ['a'] }, filter: { 'price>=10': 'b' } }],
    [['No.', 'a[b', 'c..d'], { 'No.': 'a', 'a[b': 'b', 'c..d': 'c' }],
    [['r[][n]', 'r[][m]', 'r[][n]'], { r: [{ n: 'a', m: 'b' }, { n: 'c' }] }],
    [['r[][n]', 'r[][t][]', 'r[][t][]', 'r[][n]'], { r: [{ n: 'a', t: ['b', 'c'] }, { n: 'd' }] }],
    [['r[][s][][n]', 'r[][s][][n]'], { r: [{ s: [{ n: 'a' }, { n: 'b' }] }] }],
  ]) {
    it(`store ${names.join(' ')}, and show it again`, async () => {
      const data = await submitted(inputs(...names.map((name, at) => [name, 'abcd'[at]])));
      expect(data).to.eql(expected);
      const again = await open(inputs(...names.map((name) => [name, ''])), data);
      expect(again.$$('input').map(({ value }) => value)).to.eql([
        ...'abcd'.slice(0, names.length),
      ]);
    });
  }

  it('keep a checkbox in one row with its hidden fallback', async () => {
    const row = (checked) =>
      `<input type="hidden" name="r[][on]" value="0"><input type="checkbox" name="r[][on]" ${checked}>`;
    expect(await submitted(row('checked') + row(''))).to.eql({ r: [{ on: true }, { on: false }] });
  });

  it('make a list of many positions, in any order', async () => {
    const pairs = Array.from({ length: 40 }, (_, at) => [`l[${39 - at}]`, 39 - at]);
    expect((await submitted(inputs(...pairs))).l).to.eql(pairs.map((_, at) => `${at}`));
  });

  it('edit one late position of a stored list', async () => {
    const l = Array.from({ length: 30 }, String);
    expect(await submitted(inputs(['l[25]', 'x']), { l })).to.eql({ l: l.with(25, 'x') });
  });

  it('keep the stored items when a record number joins their list', async () => {
    const fields = inputs(['l[0][t]', 'edited'], ['l[1700000000000][t]', 'new']);
    expect(await submitted(fields, { l: [{ id: 1, t: 'old' }, { id: 2 }] })).to.eql({
      l: { 0: { id: 1, t: 'edited' }, 1: { id: 2 }, 1700000000000: { t: 'new' } },
    });
  });

  it('reach a live draft', async () => {
    const fields = inputs(['qty[4711]', ''], ['r[][n]', ''], ['r[][n]', '']);
    const page = await open(fields, { qty: [] }, 'live');
    for (const [at, input] of page.$$('input').entries()) fill(input, at);
    await settled();
    expect(page.store.peek('data')).to.eql({ qty: { 4711: '0' }, r: [{ n: '1' }, { n: '2' }] });
  });

  it('never lose a field, whatever the brackets hold', async () => {
    const part = fc.constantFrom('', '0', '1', '3', '4711', '1700000000000', 'a', 'b c', "d'", '"');
    const formOfDepth = (depth) =>
      fc.array(fc.array(part, { minLength: depth, maxLength: depth }), {
        minLength: 1,
        maxLength: 6,
      });
    // Empty brackets mean a list, so they do not share their place with names.
    const isClear = (names) =>
      names[0].every((_, at) => new Set(names.map((parts) => parts[at] === '')).size === 1);
    const forms = fc.integer({ min: 1, max: 3 }).chain(formOfDepth).filter(isClear);
    const keepsAll = fc.asyncProperty(forms, async (names) => {
      const pairs = names.map((parts, at) => [
        `f${parts.map((one) => `[${one}]`).join('')}`,
        `v${at}`,
      ]);
      const data = await submitted(inputs(...pairs));
      expect(leavesOf(data)).to.have.members(pairs.map(([, value]) => value));
      expect(JSON.stringify(data).length).to.be.below(600);
    });
    await fc.assert(keepsAll, { seed: 14, numRuns: 120 });
  });
});
