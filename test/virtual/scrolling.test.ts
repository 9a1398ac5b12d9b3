import { expect } from '@open-wc/testing';
import { resetMouse, sendKeys, sendMouse } from '@web/test-runner-commands';
import { mount, settled } from '../support/markup.js';
import { until } from '../support/until.js';
import { frames, HEIGHT, items, mountList, SHAPES, uneven } from './support.js';

afterEach(() => scrollTo(0, 0));

describe('a virtual list', () => {
  for (const shape of Object.keys(SHAPES)) {
    it(`renders only the rows near the viewport, in a ${shape}`, async () => {
      const page = await mountList(items(10_000), { shape });
      const head = page.offset(0);
      expect(page.box.scrollHeight).to.be.closeTo(300_000 + head, 2);
      await page.scrollTo(head + 30 * 5000);
      expect([page.seen()[0], page.isFilled()]).to.eql([5000, true]);
      expect(page.offset(5000)).to.be.closeTo(0, 1);
      expect(page.$$('.row').length).to.be.within(10, 30);
      expect(page.text('#r5000')).to.equal('5000:5000');
      await page.scrollTo(1e9);
      expect([page.seen().at(-1), page.isFilled()]).to.eql([9999, true]);
    });
  }

  it('scrolls with the window, also inside a box that only scrolls sideways', async () => {
    const page = await mountList(items(10_000), { inWindow: true });
    page.$('#plain').style.overflowX = 'auto';
    await page.scrollTo(page.offset(0) + 30 * 700);
    expect([page.seen()[0], page.isFilled()]).to.eql([700, true]);
    expect(page.$$('.row').length).to.be.below(innerHeight / 10);
  });

  for (const length of [2000, 1_000_000]) {
    it(`moves by exactly what is scrolled, and reaches both ends of ${length} uneven rows`, async () => {
      const page = await mountList(items(length, uneven), { attributes: 'virtual="10"' });
      expect(page.box.scrollHeight).to.be.below(9e6);
      for (const [start, step] of [
        [0, 170],
        [page.box.scrollHeight / 2, -170],
        [1e9, -170],
      ]) {
        await page.scrollTo(start);
        if (start === 1e9) expect(page.seen().at(-1)).to.equal(length - 1);
        else expect(page.seen()[0]).to.be.closeTo(start && length / 2, length / 20);
        for (let i = 0; i < 8; i++) {
          const id = page.seen().at(step > 0 ? -1 : 0);
          const before = page.offset(id);
          await page.scrollTo(page.box.scrollTop + step);
          expect(page.offset(id)).to.be.closeTo(before - step, 2);
          expect(page.isFilled()).to.equal(true);
        }
      }
      await page.scrollTo(900);
      for (let i = 0; i < 20 && page.box.scrollTop; i++)
        await page.scrollTo(page.box.scrollTop - 170);
      expect([page.box.scrollTop, page.offset(0)]).to.eql([0, 0]);
    }).timeout(30_000);
  }

  it('follows the End, Home and Page Down keys', async () => {
    const page = await mountList(items(5000, uneven));
    page.box.focus();
    await sendKeys({ press: 'End' });
    const isAtEnd = () => page.box.scrollTop + HEIGHT >= page.box.scrollHeight - 1;
    await until(() => page.seen().at(-1) === 4999 && isAtEnd());
    await sendKeys({ press: 'Home' });
    await until(() => page.seen()[0] === 0 && page.box.scrollTop === 0);
    await sendKeys({ press: 'PageDown' });
    await until(() => page.seen()[0] > 2 && page.isFilled());
  });

  it('scrolls to an item by its key', async () => {
    const page = await mountList(items(300_000, uneven), { attributes: 'virtual order="desc"' });
    expect(page.repeat.scrollToItem(123_456)).to.equal(true);
    await settled();
    expect(page.offset(123_456)).to.be.closeTo(0, 1);
    await frames();
    expect([page.seen()[0], page.isFilled()]).to.eql([123_456, true]);
    page.repeat.scrollToItem('7777', { block: 'end' });
    await frames();
    expect([page.seen().at(-1), page.isFilled()]).to.eql([7777, true]);
    for (const [key, end] of [
      [0, -1],
      [299_999, 0],
    ]) {
      page.repeat.scrollToItem(key);
      await frames();
      expect([page.seen().at(end), page.isFilled()]).to.eql([key, true]);
    }
    expect(page.repeat.scrollToItem(-1)).to.equal(false);
  }).timeout(20_000);

  it('filters and sorts, and counts $index over all matches', async () => {
    const page = await mountList(items(9000), {
      attributes: 'virtual filter="item.id % step === 0" sort="-item.id"',
      state: { step: 3 },
    });
    await page.scrollTo(30 * 1000);
    expect(page.text(`#r${page.seen()[0]}`)).to.equal('5997:1000');
    await page.set('step', 4000);
    await frames();
    expect(page.texts('.row')).to.eql(['8000:0', '4000:1', '0:2']);
    expect(page.box.scrollHeight).to.equal(HEIGHT);
    await page.set('list', []);
    await page.set('list', items(9000));
    await page.set('step', 1);
    await frames();
    expect([page.seen()[0], page.isFilled()]).to.eql([8999, true]);
  });

  it('tells assistive technology where its rows stand', async () => {
    const list = await mountList(items(500));
    await list.scrollTo(3000);
    const read = (page, id, name) => page.$(id).getAttribute(`aria-${name}`);
    expect([read(list, '#r100', 'posinset'), read(list, '#r100', 'setsize')]).to.eql([
      '101',
      '500',
    ]);
    list.root.remove();
    const table = await mountList(items(500), { shape: 'tbody' });
    await table.scrollTo(3000);
    expect([read(table, '#r100', 'rowindex'), read(table, 'table', 'rowcount')]).to.eql([
      '102',
      '501',
    ]);
  });

  it('fills a box that is shown late, or grows', async () => {
    const page = await mountList([]);
    page.box.hidden = true;
    await page.set(
      'list',
      items(1000, () => ({ height: 14 })),
    );
    await frames();
    page.box.hidden = false;
    await until(() => page.isFilled() && Math.abs(page.box.scrollHeight - 14_000) < 2);
    page.box.style.height = '1500px';
    await until(page.isFilled);
  });

  it('fills its box after a move in the page, which scrolls it back with no event', async () => {
    const page = await mountList(items(1000));
    await page.scrollTo(9000);
    page.root.prepend(page.box);
    await until(page.isFilled);
  });

  it('measures rows of several nodes, with gaps and conditions', async () => {
    const page = await mount(
      `<div style="height: 200px; overflow: auto"><state-repeat key="list" virtual>
        <dl style="display: flex; flex-direction: column; gap: 5px; margin: 0"><template>
          <state-object><dt style="height: 20px" id="t{{ item.id }}"></dt></state-object>
          <template data-if="true"><dd style="height: 20px"></dd></template>
        </template></dl></state-repeat></div>`,
      { list: items(1000) },
    );
    const box = page.$('div');
    expect(box.scrollHeight).to.be.closeTo(50_000, 20);
    box.scrollTop = 25_000;
    await frames();
    const top = page.$('#t500').getBoundingClientRect().top - box.getBoundingClientRect().top;
    expect(top).to.be.closeTo(0, 15);
  });

  it('can be turned off and on, and comes alive in a copy', async () => {
    const page = await mountList(items(200));
    await page.scrollTo(3000);
    page.repeat.virtual = false;
    await frames();
    expect(page.$('ul').children).to.have.length(200);
    expect([page.text('#r100'), page.$$('[aria-posinset]')]).to.eql(['100:100', []]);
    page.repeat.virtual = true;
    await frames();
    page.box.innerHTML = page.box.innerHTML + '';
    await frames();
    expect(page.$$('.row').length).to.be.below(30);
    expect(page.box.scrollHeight).to.be.closeTo(6000, 2);
  });

  it('lets a click land on its row', async () => {
    const page = await mountList(items(1000), {
      content: '<button data-on-click="clicked = item.id">Go</button>',
    });
    await page.scrollTo(6000);
    const { x, y } = page.$('#r203 button').getBoundingClientRect();
    await sendMouse({ type: 'click', position: [Math.round(x + 4), Math.round(y + 4)] });
    await resetMouse();
    expect(page.store.peek('clicked')).to.equal(203);
  });
});
