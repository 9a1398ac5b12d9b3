import { expect } from '@open-wc/testing';
import { press, type, WAYS } from '../support/controls.js';
import { bound, mount, settled } from '../support/markup.js';

describe('text whose event has not come yet', () => {
  for (const [way, wrap] of Object.entries(WAYS)) {
    it(`with ${way} is stored before a handler of Enter, and when the page is hidden`, async () => {
      const page = await mount(
        wrap(
          '<input @ data-bind-event="change" data-on-keydown.enter.prevent="heard = data.value">',
        ),
      );
      await type(page.$('input'), 'a');
      expect(page.store.peek('data.value')).to.equal(undefined);
      await press('Enter');
      await type(page.$('input'), 'b');
      document.dispatchEvent(new Event('visibilitychange'));
      expect([page.store.peek('heard'), page.store.peek('data.value')]).to.eql(['a', 'ab']);
    });

    it(`with ${way} is not stored if it is a secret`, async () => {
      const page = await mount(wrap('<input @ type="password" data-bind-event="never">'));
      await type(page.$('input'), 'a');
      document.dispatchEvent(new Event('visibilitychange'));
      expect(page.store.peek('data.value')).to.equal(undefined);
    });
  }

  it('gives way to a button that empties the field in mid-composition', async () => {
    const page = await bound(
      `<input data-bind="text"><button data-on-click="add(sent, text); text = ''"></button>`,
    );
    page.$('input').focus();
    page.$('input').value = '네';
    page.$('input').dispatchEvent(new InputEvent('input', { isComposing: true }));
    await page.click('button');
    expect([page.store.peek('sent'), page.$('input').value]).to.eql([['네'], '']);
  });
});

describe('validation', () => {
  for (const [attributes, typed, stored] of [
    ['required', '   ', undefined],
    ['minlength="3"', 'a   ', undefined],
    ['required pattern="\\d+"', ' 12 ', '12'],
  ]) {
    it(`of ${attributes} sees the trimmed text`, async () => {
      const page = await mount(
        `<state-form key="data"><input name="a" data-trim ${attributes}></state-form>`,
      );
      await type(page.$('input'), typed);
      await press('Enter');
      await settled();
      expect(page.store.peek('data.a')).to.equal(stored);
      await type(page.$('input'), '345');
      expect(page.$('input').validity.valid).to.equal(true);
    });
  }

  it('with data-bind-valid stores a value only while it meets the constraints', async () => {
    const page = await bound(
      '<input type="number" min="0" max="50" data-bind="n" data-bind-valid>',
      { n: 4 },
    );
    const state = () => [page.store.peek('n'), page.$('input').value, page.$('input').ariaInvalid];
    await type(page.$('input'), '44');
    expect(state()).to.eql([4, '444', 'true']);
    await press('Backspace');
    expect(state()).to.eql([44, '44', null]);
  });
});
