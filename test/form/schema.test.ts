import { expect } from '@open-wc/testing';
import * as v from 'valibot';
import { z } from 'zod';
import { fill, press, type } from '../support/controls.js';
import { mountAlone, settled } from '../support/markup.js';
import { until } from '../support/until.js';

async function open(schema, fields, attributes = '', initial = {}) {
  const markup = `<state-form key="data" ${attributes}><form>${fields}<button></button></form></state-form>`;
  const page = await mountAlone(markup, initial);
  page.$('state-form').schema = schema;
  return page;
}

const field = (name, more = '') =>
  `<input name="${name}" aria-label="${name}" ${more}><p data-error-for="${name}"></p>`;
const messages = (page) => page.$$('[data-error-for]').map(({ textContent }) => textContent);

const SCHEMAS = {
  Zod: z.object({
    items: z.array(z.object({ qty: z.number().min(1, '<b>At least 1</b>') })),
    name: z.string().trim().min(2, 'Too short').regex(/^\w+$/, 'Letters only'),
  }),
  'async Valibot': v.objectAsync({
    items: v.array(v.object({ qty: v.pipe(v.number(), v.minValue(1, '<b>At least 1</b>')) })),
    name: v.pipeAsync(
      v.string(),
      v.trim(),
      v.checkAsync(async (name) => name.length > 1, 'Too short'),
    ),
  }),
};

for (const [library, schema] of Object.entries(SCHEMAS)) {
  describe(`a form with a ${library} schema`, () => {
    const FIELDS = field('name') + field('items[0].qty', 'type="number" value="0"');

    it('puts each issue on its field, focuses the first and stores nothing', async () => {
      const page = await open(schema, FIELDS);
      await page.submit();
      const expected = ['Too short', '<b>At least 1</b>'];
      expect(messages(page)).to.deep.equal(expected);
      expect(page.$$('input').map((input) => input.validationMessage)).to.deep.equal(expected);
      expect(page.$$('[aria-invalid="true"]')).to.deep.equal(page.$$('input'));
      expect(page.field('name').getAttribute('aria-describedby')).to.equal(page.$('p').id);
      expect(document.activeElement).to.equal(page.field('name'));
      expect([page.store.peek('data'), page.saved]).to.deep.equal([undefined, []]);
      expect(page.takeErrorEvents()[0].code).to.equal('value');
      await expect(page.$('input')).to.be.accessible();
    });

    it("lifts an issue as its field is edited, and stores the schema's output", async () => {
      const page = await open(schema, FIELDS);
      await page.submit();
      await type(page.field('name'), ' Mill ');
      expect(messages(page)).to.deep.equal(['', '<b>At least 1</b>']);
      expect(page.field('name').validity.valid).to.equal(true);
      await type(page.field('items[0].qty'), '3');
      await press('Enter');
      await until(() => page.saved.length);
      expect(page.store.peek('data')).to.deep.equal({ name: 'Mill', items: [{ qty: 3 }] });
      expect(page.field('name').value).to.equal('Mill');
      expect([page.$('[aria-invalid]'), page.$('[novalidate]')]).to.deep.equal([null, null]);
    });
  });
}

describe('the validation of a form', () => {
  const matching = z
    .object({ a: z.string(), b: z.string() })
    .refine(({ a, b }) => a === b, { path: ['b'], message: 'Differs' });

  it('lets an issue be mended in another field', async () => {
    const page = await open(matching, field('a') + field('b', 'value="x"'));
    await page.submit();
    await type(page.field('a'), 'x');
    await press('Enter');
    expect(page.store.peek('data')).to.deep.equal({ a: 'x', b: 'x' });
  });

  it("keeps the browser's checks while an issue stands, and shows their messages", async () => {
    const page = await open(matching, field('a', 'required value="x"') + field('b'));
    await page.submit();
    fill(page.field('a'), '');
    await page.submit();
    expect(page.store.peek('data')).to.equal(undefined);
    expect(messages(page)).to.deep.equal([page.field('a').validationMessage, '']);
    expect(page.field('a').validity.valueMissing).to.equal(true);
  });

  it('shows issues of an item, of a group and of the whole form', async () => {
    const schema = z.any().superRefine((_, context) => {
      for (const path of [['tags', 0], ['address'], []]) {
        context.addIssue({ code: 'custom', path, message: `at ${path}` });
      }
    });
    const slots = '<p data-error-for="address"></p><p data-error-for></p>';
    const page = await open(schema, `${field('tags[]')}<input name="address.city">${slots}`);
    await page.submit();
    expect(messages(page)).to.deep.equal(['at tags,0', 'at address', 'at ']);
    expect(page.field('address.city').validationMessage).to.equal('at address');
    page.$('form').reset();
    await settled();
    expect(messages(page)).to.deep.equal(['', '', '']);
  });

  it('lifts an issue when the store changes its field, and no other', async () => {
    const long = z.string().min(2, 'Short');
    const page = await open(z.object({ a: long, b: long }), field('a') + field('b'), 'live');
    fill(page.field('b'), 'x');
    await page.submit();
    await page.store.write('data.a', 'long');
    await settled();
    expect(messages(page)).to.deep.equal(['', 'Short']);
  });

  it('unmarks every radio of a required group once one is picked', async () => {
    const page = await open(undefined, field('r', 'type="radio" required').repeat(2));
    await page.submit();
    expect(page.$$('[aria-invalid]')).to.have.length(2);
    page.field('r').click();
    expect([page.$$('[aria-invalid]'), messages(page)]).to.deep.equal([[], ['', '']]);
  });

  it('refuses an unreadable number, also with novalidate', async () => {
    const page = await open(undefined, field('n', 'data-type="number" lang="de"'));
    page.$('form').noValidate = true;
    await type(page.field('n'), '1.5');
    expect(messages(page)).to.deep.equal(['']);
    await press('Enter');
    expect(messages(page)[0]).to.include('“1.5”');
    expect(page.store.peek('data')).to.equal(undefined);
    fill(page.field('n'), '1,5');
    await page.submit();
    expect([page.store.peek('data'), messages(page)]).to.deep.equal([{ n: 1.5 }, ['']]);
  });

  it('gives the schema text again after it has turned that into a number', async () => {
    const page = await open(z.object({ n: z.string().transform(Number) }), field('n', 'value="3"'));
    await page.submit();
    await page.submit();
    expect([page.store.peek('data'), page.saved.length]).to.deep.equal([{ n: 3 }, 2]);
  });

  it('stores a list whole where the schema drops rows', async () => {
    const rows = z.array(z.object({ q: z.string() })).transform((all) => all.filter(({ q }) => q));
    const data = { r: [{ q: 'a' }, { q: 'b' }] };
    const page = await open(z.object({ r: rows }), field('r[0].q') + field('r[1].q'), '', { data });
    fill(page.field('r[0].q'), '');
    await page.submit();
    expect(page.store.peek('data')).to.deep.equal({ r: [{ q: 'b' }] });
  });

  it('adds once, and keeps what is typed meanwhile, while a slow schema runs', async () => {
    const { promise, resolve } = Promise.withResolvers();
    const slow = z.object({ a: z.string(), b: z.string() }).refine(() => promise);
    const page = await open(slow, field('a') + field('b'), 'action="add"');
    await type(page.field('a'), 'one');
    await press('Enter', 'Enter');
    expect(page.$('state-form').submitting).to.equal(true);
    await type(page.field('b'), 'next');
    resolve(true);
    await until(() => page.saved.length);
    expect(page.store.peek('data').map(({ a, b }) => [a, b])).to.deep.equal([['one', '']]);
    expect([page.field('a').value, page.field('b').value]).to.deep.equal(['', 'next']);
  });

  it('reports something that is no schema, and is not stuck afterwards', async () => {
    const page = await open({}, field('a'));
    await page.submit();
    expect(page.takeErrorEvents()[0].message).to.include('Standard Schema');
    page.$('state-form').schema = undefined;
    await page.submit();
    expect(page.store.peek('data')).to.deep.equal({ a: '' });
  });
});
