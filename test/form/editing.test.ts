import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { fill, press, type } from '../support/controls.js';
import { mountAlone, mountOn, settled } from '../support/markup.js';
import { openStore, stored } from '../support/stores.js';
import { until } from '../support/until.js';

const FIELDS = '<input name="a" value="A"><input name="b"><button type="reset"></button>';
const form = (attributes = '', fields = FIELDS) =>
  `<state-form key="data" ${attributes}><form>${fields}</form></state-form>`;
const values = (page) => page.$$('input').map(({ value }) => value);
const isDirty = (page) => page.$('state-form').hasAttribute('dirty');
const data = { a: '1', b: '2' };

describe('a form that is being edited', () => {
  it('updates only the fields that the user has not edited', async () => {
    const page = await mountAlone(form(), { data });
    await type(page.field('a'), '!');
    await page.store.write('data', { a: '3', b: '4' });
    await settled();
    expect(values(page)).to.deep.equal(['1!', '4']);
    await page.submit();
    await page.store.write('data.a', '5');
    await settled();
    expect(values(page)).to.deep.equal(['5', '4']);
  });

  it('keeps a silent fill and an unreadable number through a change from elsewhere', async () => {
    const page = await mountAlone(form('', '<input name="a"><input name="b" data-type="number">'), {
      data,
    });
    page.field('a').value = 'filled';
    fill(page.field('b'), 'two');
    await page.store.write('data', { a: '3', b: 4 });
    await settled();
    expect(values(page)).to.deep.equal(['filled', 'two']);
  });

  it('is dirty from an edit until that is taken back, saved or reset', async () => {
    const page = await mountAlone(form(), { data });
    const states = [isDirty(page)];
    for (const step of [
      () => type(page.field('a'), '!'),
      () => press('Backspace'),
      () => type(page.field('a'), '!'),
      () => page.submit(),
      () => type(page.field('b'), '!'),
      () => page.$('form').reset(),
    ]) {
      await step();
      await settled();
      states.push(isDirty(page));
    }
    expect(states).to.deep.equal([false, true, false, true, false, true, false]);
  });

  it('goes back to the stored value on a real press of its reset button', async () => {
    const page = await mountAlone(form(), { data });
    await type(page.field('a'), '!');
    page.$('button').focus();
    await press('Enter');
    await until(() => values(page).join() === '1,2');
    expect(page.store.peek('data')).to.deep.equal(data);
  });

  it('keeps its edits when a reset is cancelled or it is moved', async () => {
    const page = await mountAlone(`${form()}<p></p>`, { data });
    fill(page.field('a'), 'edited');
    page.root.addEventListener('reset', (event) => event.preventDefault());
    page.$('form').reset();
    page.$('p').append(page.$('state-form'));
    await settled();
    expect([values(page), isDirty(page)]).to.deep.equal([['edited', '2'], true]);
  });

  for (const attributes of ['', 'live']) {
    it(`carries nothing over to another key (${attributes || 'not live'})`, async () => {
      const page = await mountAlone(form(attributes), { data, next: { b: 'B' } });
      fill(page.field('b'), 'edited');
      page.$('state-form').setAttribute('key', 'next');
      await settled();
      expect([values(page), isDirty(page)]).to.deep.equal([['A', 'B'], false]);
      expect(page.store.peek('next')).to.deep.equal({ b: 'B' });
    });
  }

  it('agrees with a plain model under random edits, changes, submits and resets', async () => {
    const name = fc.constantFrom('a', 'b');
    const step = fc.tuple(fc.constantFrom('edit', 'write', 'submit', 'reset'), name, fc.nat(3));
    const property = fc.asyncProperty(fc.boolean(), fc.array(step), async (live, steps) => {
      const page = await mountAlone(form(live ? 'live' : ''), { data });
      let [model, edits] = [{ ...data }, {}];
      for (const [action, field, number] of steps) {
        const text = String(number);
        if (action === 'edit' && page.field(field).value !== text) {
          fill(page.field(field), text);
          (live ? model : edits)[field] = text;
        } else if (action === 'write') {
          page.store.write(['data', field], (model[field] = text));
        } else if (action === 'submit') {
          await page.submit();
          [model, edits] = [{ ...model, ...edits }, {}];
        } else if (action === 'reset') {
          page.$('form').reset();
          [model, edits] = [live ? { a: 'A', b: '' } : model, {}];
        }
        await settled();
        expect(page.store.peek('data')).to.deep.equal(model);
        expect(values(page)).to.deep.equal(Object.values({ ...model, ...edits }));
      }
      page.root.remove();
    });
    await fc.assert(property, { seed: 5, numRuns: 60 });
  });
});

describe('a live form', () => {
  it('writes only the field that is edited, and follows later changes to it', async () => {
    const page = await mountAlone(form('live'));
    await type(page.field('b'), 'x');
    expect([page.store.peek('data'), isDirty(page)]).to.deep.equal([{ b: 'x' }, false]);
    await page.store.write('data.b', 'y');
    await settled();
    expect(values(page)).to.deep.equal(['A', 'y']);
  });

  it('keeps what is typed while its key cannot be loaded', async () => {
    const name = await stored({ data }, { version: 2 });
    const page = await mountOn(form('live'), openStore(name, 'data'));
    await type(page.field('b'), 'xy');
    page.$('form').append(document.createElement('hr'));
    await settled();
    expect(page.takeErrorEvents()[0].code).to.equal('version');
    expect([page.field('b').value, isDirty(page)]).to.deep.equal(['xy', true]);
  });

  it('takes the second row before the first', async () => {
    const page = await mountAlone(form('live', '<input name="r[0].q"><input name="r[1].q">'));
    fill(page.field('r[1].q'), 'b');
    fill(page.field('r[0].q'), 'a');
    expect(page.store.peek('data')).to.deep.equal({ r: [{ q: 'a' }, { q: 'b' }] });
  });

  it("returns controls and store to the markup's defaults on a reset", async () => {
    const page = await mountAlone(form('live'), { data: { ...data, other: 1 } });
    page.$('form').reset();
    await settled();
    expect(values(page)).to.deep.equal(['A', '']);
    expect(page.store.peek('data')).to.deep.equal({ a: 'A', b: '', other: 1 });
  });

  it('keeps no draft in the list of a form that adds', async () => {
    const page = await mountAlone(form('live action="add"'), { data: [] });
    fill(page.field('b'), 'x');
    expect(page.store.peek('data')).to.deep.equal([]);
    await page.submit();
    expect(page.store.peek('data.0.b')).to.equal('x');
  });
});
