import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import { frames, HEIGHT, items, mountList, uneven } from './support.js';

describe('scrollToItem', () => {
  for (const attributes of ['virtual', '']) {
    const kind = attributes ? 'a virtual list' : 'a plain list';

    it(`scrolls no further than needed for "nearest", in ${kind}`, async () => {
      const page = await mountList(items(1000), { attributes });
      await page.scrollTo(3000);
      const last = HEIGHT - 30;
      for (const [key, offset] of [
        [104, 120],
        [110, last],
        [900, last],
        [50, 0],
      ]) {
        page.repeat.scrollToItem(key, { block: 'nearest' });
        await frames();
        expect(page.offset(key), `item ${key}`).to.be.closeTo(offset, 1);
      }
    });

    it(`finds an item that moves before the render, in ${kind}`, async () => {
      const page = await mountList(items(1000), { attributes });
      page.repeat.scrollToItem(500);
      page.store.remove('list', ({ id }) => id < 100);
      await frames();
      expect(page.seen()[0]).to.equal(500);
    });

    it(`reaches a row that is a state element, in ${kind}`, async () => {
      const page = await mountList(items(500), {
        attributes,
        markup: `<template><state-object>
          <div class="row" id="r{{ item.id }}" style="height: 30px"></div></state-object></template>`,
      });
      page.repeat.scrollToItem(300, { block: 'end' });
      await frames();
      expect(page.seen().at(-1)).to.equal(300);
    });
  }

  it('waits until a hidden virtual list is shown', async () => {
    const page = await mountList(items(1000));
    page.box.hidden = true;
    page.repeat.scrollToItem(500);
    await frames();
    page.box.hidden = false;
    await frames(3);
    expect([page.seen()[0], page.isFilled()]).to.eql([500, true]);
  });

  it('waits for a box that grows from nothing', async () => {
    const page = await mountList(items(1000));
    page.root.insertAdjacentHTML(
      'beforeend',
      '<style>@keyframes grow { from { scale: 0 } } #box { animation: grow 0.5s }</style>',
    );
    page.repeat.scrollToItem(500);
    await page.box.getAnimations()[0].finished;
    await frames(3);
    const top = (element) => element.getBoundingClientRect().top;
    expect(top(page.$('#r500')) - top(page.box)).to.be.closeTo(page.box.clientTop, 1);
    expect(page.isFilled()).to.equal(true);
  });
});

describe('a focused row of a scaled list', () => {
  it('comes back into sight with the first key', async () => {
    const page = await mountList(items(1_000_000, uneven), { content: '<input>' });
    page.repeat.scrollToItem(400_000);
    await frames();
    page.$('#r400002 input').focus();
    for (const leave of [
      () => page.scrollTo(1e9),
      () => page.scrollTo(1e6),
      () => page.repeat.scrollToItem(400_020),
      () => page.repeat.scrollToItem(399_975),
    ]) {
      await leave();
      await frames();
      await sendKeys({ press: 'a' });
      await frames(3);
      expect(page.seen(), String(leave)).to.include(400_002);
      expect(page.isFilled()).to.equal(true);
    }
  });
});
