import { expect } from '@open-wc/testing';
import { frames, items, mountList, uneven } from './support.js';

describe('a virtual list', () => {
  it('fires near-end once for each length, and only near its end', async () => {
    const page = await mountList(items(200), { attributes: 'virtual data-on-near-end="asked++"' });
    expect(page.store.peek('asked')).to.equal(undefined);
    for (const top of [5600, 5700]) await page.scrollTo(top);
    expect(page.store.peek('asked')).to.equal(1);
    await page.set('list', items(400));
    await frames();
    expect(page.store.peek('asked')).to.equal(1);
    await page.scrollTo(12_000);
    expect(page.store.peek('asked')).to.equal(2);
  });

  it('with follow-end stays at its end, until the reader scrolls away', async () => {
    const page = await mountList(items(500, uneven), { attributes: 'virtual follow-end' });
    const gap = () => page.box.scrollHeight - page.box.scrollTop - page.box.clientHeight;
    for (const change of [
      () => {},
      () => page.set('list', items(530, uneven)),
      () => page.set('list.529.height', 200),
    ]) {
      await change();
      await frames();
      expect(gap()).to.be.below(2);
    }
    await page.scrollTo(page.box.scrollTop - 400);
    const seen = page.seen();
    await page.set('list', items(540, uneven));
    await frames();
    expect(page.seen()).to.eql(seen);
  });

  for (const [attributes, key, value, first] of [
    ['filter="item.id >= least"', 'least', 10, 10],
    ['sort="item.id * least"', 'least', -1, 999],
    ['order="way"', 'way', 'desc', 999],
  ]) {
    it(`returns to the top when ${attributes} changes`, async () => {
      const page = await mountList(items(1000), {
        attributes: `virtual ${attributes}`,
        state: { least: 1, way: 'asc' },
      });
      await page.scrollTo(9000);
      await page.set(key, value);
      await frames();
      expect([page.box.scrollTop, page.seen()[0]]).to.eql([0, first]);
    });
  }

  it('keeps its place when one item leaves the filter', async () => {
    const page = await mountList(items(1000), {
      attributes: 'virtual filter="!done[item.id]"',
      state: { done: {} },
    });
    await page.scrollTo(9000);
    await page.set('done', { 302: true });
    await frames();
    expect(page.seen().slice(0, 3)).to.eql([300, 301, 303]);
  });
});
