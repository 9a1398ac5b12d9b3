import { expect } from '@open-wc/testing';
import * as v from 'valibot';
import { validate } from '../../src/index.js';
import { fill } from '../support/controls.js';
import { mount } from '../support/markup.js';
import { until } from '../support/until.js';

const FIELD = '<input name="name"><p data-error-for="name"></p>';

describe('a value that validate() refuses', () => {
  for (const [where, html] of Object.entries({
    'a bound control': '<state-object><input data-bind="pets[0].name"></state-object>',
    'a form': `<state-form key="pets[id=1]">${FIELD}</state-form>`,
    'a form that adds': `<state-form key="pets" action="add">${FIELD}</state-form>`,
    'a live form': `<state-form key="pets[0]" live>${FIELD}</state-form>`,
  })) {
    it(`stays in ${where}, which says why`, async () => {
      const page = await mount(html, { pets: [{ id: 1, name: 'Rex' }] });
      validate('pets.*', v.object({ name: v.pipe(v.string(), v.minLength(2, 'Too short.')) }));
      const input = page.$('input');
      fill(input, 'R');
      if (page.$('state-form:not([live])')) await page.submit();
      await until(() => input.validationMessage === 'Too short.');
      await page.set('pets.0.age', 3);
      await until(() => input.validationMessage === 'Too short.');
      expect([input.value, page.store.peek('pets')]).to.eql([
        'R',
        [{ id: 1, name: 'Rex', age: 3 }],
      ]);
      expect(page.errors.splice(0)[0].issues[0].message).to.equal('Too short.');
      fill(input, 'Ra');
      expect(input.validationMessage).to.equal('');
    });
  }
});
