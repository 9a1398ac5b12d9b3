import { expect } from '@open-wc/testing';
import { mount } from '../support/markup.js';
import { frames, items } from './support.js';

const list = (attribute) =>
  `<state-repeat key="list" ${attribute}><ul><template><li data-class-head="item.id % 40 === 0">{{ item.id }}</li></template></ul></state-repeat>`;

const STYLE = `ul { height: 200px; overflow: auto; margin: 0; padding: 0; list-style: none }
  li { height: 30px; flex: none; background: white }`;

/** The rows that show near the top, in the middle and near the bottom of a list. */
function seenIn(box) {
  const { left, top } = box.getBoundingClientRect();
  return [5, 105, 195].map((down) => document.elementFromPoint(left + 5, top + down).textContent);
}

describe('a virtual list shows what a plain one does', () => {
  const STEPS = [15_000, 90, 600, -4000, 30_000, -100, -30_000];
  for (const [what, css, sign = 1] of [
    [
      'under scroll snapping',
      'ul { scroll-snap-type: y mandatory } li { scroll-snap-align: start }',
    ],
    ['with sticky rows', '.head { position: sticky; top: 0 }'],
    ['in reversed flow', 'ul { display: flex; flex-direction: column-reverse }', -1],
  ]) {
    it(what, async () => {
      const page = await mount(`<style>${STYLE} ${css}</style>${list('')}${list('virtual="30"')}`, {
        list: items(800),
      });
      const [plain, virtual] = page.$$('ul');
      for (const step of [0, ...STEPS]) {
        for (const box of [plain, virtual]) box.scrollTop += sign * step;
        await frames(3);
        expect(seenIn(virtual), `after ${step}`).to.eql(seenIn(plain));
        expect(virtual.children.length).to.be.below(120);
      }
    });
  }

  for (const [what, wrap, show] of [
    [
      'a closed <details>',
      (html) => `<details id="around">${html}</details>`,
      (box) => (box.open = true),
    ],
    [
      'a hidden element',
      (html) => `<div id="around" hidden>${html}</div>`,
      (box) => (box.hidden = false),
    ],
  ]) {
    it(`after scrollToItem in ${what}`, async () => {
      const page = await mount(`<style>${STYLE}</style>${wrap(list('virtual'))}${list('')}`, {
        list: items(800),
      });
      await frames();
      for (const repeat of page.$$('state-repeat')) repeat.scrollToItem(500);
      await frames();
      show(page.$('#around'));
      await frames(4);
      const [virtual, plain] = page.$$('ul').map(seenIn);
      expect(virtual).to.eql(plain);
    });
  }
});
