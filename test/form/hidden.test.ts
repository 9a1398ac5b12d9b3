import { expect } from '@open-wc/testing';
import { fill, press } from '../support/controls.js';
import { mountAlone, settled } from '../support/markup.js';

const open = (attributes, fields, state?) =>
  mountAlone(
    `<state-form key="data" ${attributes}><form>${fields}<input name="a"></form></state-form>`,
    state,
  );

describe("a widget's hidden input", () => {
  const EMPTY = '<input type="hidden" name="body">';

  for (const attributes of ['', 'action="set"', 'live']) {
    it(`keeps the stored value while it has never been filled (${attributes || 'merge'})`, async () => {
      const page = await open(attributes, EMPTY, { data: { body: 'kept' } });
      await page.submit();
      expect(page.store.peek('data')).to.eql({ body: 'kept', a: '' });
    });
  }

  it('stores that its widget has emptied it', async () => {
    const page = await open('', EMPTY, { data: { body: 'old' } });
    page.field('body').value = 'typed';
    await settled();
    page.field('body').value = '';
    await page.submit();
    expect(page.store.peek('data.body')).to.equal('');
  });

  it('reaches a draft with no event, follows the store from then on, and is reset', async () => {
    const page = await open('live', EMPTY);
    await press('x');
    page.field('body').value = 'typed';
    await settled();
    expect(page.store.peek('data')).to.eql({ body: 'typed' });
    await page.set('data.body', 'other');
    expect(page.field('body').value).to.equal('other');
    page.$('form').reset();
    await settled();
    expect([page.field('body').value, page.store.peek('data.body')]).to.eql(['', '']);
  });

  it("reaches a draft by an event, also with a server's value in it", async () => {
    const page = await open('live', '<input type="hidden" name="day" value="1">', {
      data: { day: '2' },
    });
    fill(page.field('day'), '3');
    expect(page.store.peek('data.day')).to.equal('3');
  });

  it('is an ordinary field from the start with data-store', async () => {
    const page = await open('', '<input type="hidden" name="tokens" value="1" data-store>', {
      data: { tokens: '2' },
    });
    expect(page.field('tokens').value).to.equal('2');
    page.field('tokens').value = '3';
    await settled();
    expect([page.$('state-form').dirty, page.store.peek('data.tokens')]).to.eql([true, '2']);
  });
});

describe('a hidden input that is no widget', () => {
  it('stays out of a draft when it is a token that a script fills or renews', async () => {
    const names = [
      '_csrf',
      'authenticity_token',
      'csrfmiddlewaretoken',
      'form_key',
      'g-recaptcha-response',
    ];
    const fields = names.map((name) => `<input type="hidden" name="${name}">`).join('');
    const page = await open('live', `${fields}<input type="hidden" name="sig" value="first">`);
    for (const name of names) fill(page.field(name), 'hush');
    page.field('sig').value = 'hush';
    await settled();
    await page.submit();
    expect(page.store.peek('data')).to.eql({ a: '' });
  });

  it('stores an empty value that a binding gives it', async () => {
    const page = await open('', '<input type="hidden" name="code" value="{{ code }}">', {
      code: '',
      data: { code: 'old' },
    });
    await page.submit();
    expect(page.store.peek('data.code')).to.equal('');
  });

  it('keeps what a script has put there for every item that is added', async () => {
    const page = await open('action="add"', '<input type="hidden" name="list">');
    fill(page.field('list'), 'work');
    await page.submit();
    await page.submit();
    expect(page.store.peek('data').map(({ list }) => list)).to.eql(['work', 'work']);
  });
});
