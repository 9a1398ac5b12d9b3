import { expect } from '@open-wc/testing';
import { fill } from '../support/controls.js';
import { mount } from '../support/markup.js';
import { frames, items } from './support.js';

async function mountForm(attributes, list, control, data) {
  const page = await mount(
    `<state-form key="data" ${attributes}><form><div id="box" style="height: 300px; overflow: auto">
       <template data-repeat="${list}" data-virtual="30"><p id="r{{ $index }}" style="height: 30px; margin: 0">${control}</p></template>
     </div></form></state-form>`,
    { data },
  );
  await frames();
  return Object.assign(page, {
    at: (index) => page.$(`#r${index} input`),
    async scrollTo(index) {
      document.activeElement.blur();
      page.$('#box').scrollTop = index * 30;
      await frames(3);
    },
  });
}

const bins = () => items(400, () => ({ note: 'old' }));
const edited = (list, edit) => list.map((item, at) => (at === 1 || at === 300 ? edit(item) : item));

describe('a form around a virtual list', () => {
  const texts = () => items(400).map(({ id }) => `t${id}`);
  for (const attributes of ['', 'action="set"', 'live']) {
    for (const [name, data, expected] of [
      [
        'bins[{{ $index }}].note',
        () => ({ bins: bins().map(({ note }) => ({ note })) }),
        () => ({ note: 'new' }),
      ],
      [
        'bins[][note]',
        () => ({ bins: bins().map(({ note }) => ({ note })) }),
        () => ({ note: 'new' }),
      ],
      ['bins[]', () => ({ bins: texts() }), () => 'new'],
    ]) {
      it(`${attributes} keeps every row and every edit of name="${name}"`, async () => {
        const page = await mountForm(attributes, 'data.bins', `<input name="${name}">`, data());
        fill(page.at(1), 'new');
        await page.scrollTo(299);
        expect(page.at(1)).to.equal(null);
        expect(page.at(301).value).to.match(/^(old|t301)$/);
        fill(page.at(300), 'new');
        await page.scrollTo(0);
        expect(page.at(1).value).to.equal('new');
        await page.scrollTo(150);
        expect(page.$('state-form').dirty).to.equal(attributes !== 'live');
        await page.submit();
        await frames();
        expect(page.store.peek('data.bins')).to.eql(edited(data().bins, expected));
        expect([
          page.$('state-form').dirty,
          page.$('#box').scrollTop,
          page.$$('p').length < 50,
        ]).to.eql([false, 4500, true]);
      });
    }
  }

  for (const attributes of ['', 'live']) {
    it(`${attributes} keeps the ticks and the pick of rows that are not rendered`, async () => {
      const controls =
        '<input type="checkbox" name="to[]" value="{{ item }}"><input type="radio" name="main" value="{{ item }}">';
      const page = await mountForm(attributes, 'range(400)', controls, { to: [2, 200], main: 200 });
      for (const index of [1, 2, 300]) {
        await page.scrollTo(index);
        page.at(index).click();
        page.at(index).nextSibling.click();
      }
      await page.scrollTo(100);
      await page.submit();
      const { to, main } = page.store.peek('data');
      expect([to.toSorted(), main]).to.eql([[1, 200, 300], 300]);
    });
  }

  it('gives an edit back to its own item after a row above has gone', async () => {
    const page = await mountForm('', 'data.bins', '<input name="bins[{{ $index }}].note">', {
      bins: bins(),
    });
    fill(page.at(2), 'new');
    await page.scrollTo(300);
    await page.store.clear('data.bins[id=0]');
    await page.submit();
    expect(page.store.peek('data.bins').filter(({ note }) => note === 'new')).to.eql([
      { id: 2, note: 'new' },
    ]);
  });

  it('refuses an invalid row that is not rendered, and shows it', async () => {
    const page = await mountForm(
      '',
      'data.bins',
      '<input required name="bins[{{ $index }}].note">',
      { bins: bins() },
    );
    fill(page.at(1), '');
    await page.scrollTo(300);
    await page.submit();
    expect([page.saved, document.activeElement === page.at(1)]).to.eql([[], true]);
  });
});
