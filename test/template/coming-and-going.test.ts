import { expect } from '@open-wc/testing';
import { press } from '../support/controls.js';
import { bound, mount, settled } from '../support/markup.js';
import { until } from '../support/until.js';

const FADE =
  '<style>[data-leaving] { animation: out 60s } @keyframes out { to { opacity: 0 } }</style>';
const finish = (element) => element.getAnimations().forEach((animation) => animation.finish());

describe('what leaves', () => {
  it('a condition with data-animate is inert, and goes when its animation ends', async () => {
    const page = await bound(
      `${FADE}<template data-if="on" data-animate><p>A</p></template><template data-else><p>B</p></template>`,
      { on: true },
    );
    await page.set('on', false);
    const old = page.$('p');
    expect([page.texts('p'), old.inert, old.matches('[data-leaving]')]).to.eql([
      ['A', 'B'],
      true,
      true,
    ]);
    await page.set('on', true);
    expect(page.texts('p')).to.eql(['A', 'A']);
    finish(old);
    await until(() => !old.isConnected);
    expect(page.texts('p:not([inert])')).to.eql(['A']);
  });

  it('data-show with data-bind-animate hides after the animation, unless it returns', async () => {
    const page = await bound(`${FADE}<p data-show="on" data-bind-animate>A</p>`);
    const state = () =>
      ['hidden', 'inert', 'data-leaving'].filter((name) => page.$('p').hasAttribute(name));
    expect(state()).to.eql(['hidden']);
    for (const on of [true, false, true]) await page.set('on', on);
    await new Promise(requestAnimationFrame);
    expect(state()).to.eql([]);
    await page.set('on', false);
    expect(state()).to.eql(['inert', 'data-leaving']);
    finish(page.$('p'));
    await until(() => state().join() === 'hidden');
  });

  it('a removed dialog counts as closed', async () => {
    const page = await bound(
      '<template data-if="on"><dialog data-bind-open="asking"></dialog></template>',
      { on: true, asking: true },
    );
    await page.set('on', false);
    await page.set('on', true);
    expect([page.store.peek('asking'), page.$('dialog').open]).to.eql([false, false]);
  });
});

describe('the focus of a removed element', () => {
  const rows = () => [{ id: 'a' }, { id: 'b' }, { id: 'c' }];

  for (const attribute of ['', 'animate']) {
    it(`goes to the same place in the next row, the row before, and then the list ${attribute}`, async () => {
      const page = await mount(
        `${FADE}<state-repeat key="rows" ${attribute}><ul><template><li><input type="checkbox"><button id="{{ item.id }}" data-on-click="remove(item)">x</button></li></template></ul></state-repeat>`,
        { rows: rows() },
      );
      page.$('#b').focus();
      const seen = [];
      for (let i = 0; i < 3; i++) {
        await press('Enter');
        await settled();
        seen.push(document.activeElement.id || document.activeElement.localName);
      }
      expect(seen).to.eql(['c', 'a', 'ul']);
    });
  }

  it('waits for the end of the key press that removed it', async () => {
    const page = await bound(
      '<template data-if="on"><input data-on-keydown.enter="on = false"></template><button data-on-click="pressed = true">x</button>',
      { on: true },
    );
    page.$('input').focus();
    await press('Enter');
    await until(() => document.activeElement === page.$('button'));
    expect(page.store.peek('pressed')).to.equal(undefined);
  });

  it('is left to data-focus', async () => {
    const page = await bound(
      '<template data-if="on"><input></template><template data-else><input><input id="it" data-focus="true"></template>',
      { on: true },
    );
    page.$('input').focus();
    await page.set('on', false);
    expect(document.activeElement.id).to.equal('it');
  });

  it('data-focus waits for an element that is hidden until it has loaded', async () => {
    await mount(
      '<style>state-object:not([ready]) { visibility: hidden }</style><state-object key="late" src="data:,1"><input data-focus="true"></state-object>',
    );
    await until(() => document.activeElement.localName === 'input');
  });
});
