import { expect } from '@open-wc/testing';
import { defineFunctions } from '../../components/elements/index.js';
import { bound, mount, settled } from '../support/markup.js';
import { nextTask } from '../support/until.js';

const failure = () => Promise.reject(new Error('No luck'));
defineFunctions({
  later: async (value) => value,
  failing: failure,
  plain: (value) => value,
  stopped: () => Object.assign(Promise.resolve(), { succeeded: Promise.resolve(false) }),
});

async function run(handler) {
  const page = await bound(`<button data-on-click="${handler}"></button>`, { log: [] });
  page.$('button').click();
  const atOnce = page.store.peek('log');
  await nextTask();
  return { page, atOnce, log: page.store.peek('log') };
}

describe('a handler that waits', () => {
  for (const [handler, atOnce, log] of [
    ['add(log, 1); await later(); add(log, 2)', [1], [1, 2]],
    ['add(log, await later(2) + await later(3))', [], [5]],
    ['n = await later(4); add(log, n)', [], [4]],
    ['later() && add(log, 1)', [], [1]],
    ['later(false) || add(log, 1)', [], [1]],
    ['true && later(0) ? add(log, 1) : add(log, 2)', [], [2]],
    ['!stopped() && add(log, 1)', [], [1]],
    ['await stopped(); add(log, 1)', [], []],
    ['false && await later(); add(log, 1)', [1], [1]],
    ['plain(1) && add(log, 1)', [1], [1]],
    ['true && later(); add(log, 1)', [1], [1]],
    ['await = 3; add(log, await)', [3], [3]],
  ]) {
    it(handler, async () => {
      const outcome = await run(handler);
      expect([outcome.atOnce, outcome.log]).to.eql([atOnce, log]);
    });
  }

  for (const [handler, log] of [
    ['await failing(); add(log, 1)', []],
    ['failing() ? add(log, 1) : add(log, 2)', [2]],
  ]) {
    it(`reports the failure of ${handler} once`, async () => {
      const outcome = await run(handler);
      expect([outcome.log, outcome.page.takeError().message.includes('No luck')]).to.eql([
        log,
        true,
      ]);
    });
  }

  it('is the only place for await', async () => {
    expect((await bound('{{ await later() }}')).takeError().message).to.include(
      'Only a data-on handler',
    );
  });
});

describe('one step of undo', () => {
  const UNDO = '<b data-on-click="undo(done)"></b>';

  it('is all that a handler wrote to the keys of a history, also after waiting', async () => {
    const page = await mount(
      `<state-object key="todo" undoable undoable-keys="done"><i data-on-click="clear(todo); await later(); done = 'a'"></i>${UNDO}</state-object>`,
      { todo: 'a' },
    );
    await page.click('i');
    await nextTask();
    expect(page.store.peek('done')).to.equal('a');
    await page.click('b');
    expect([page.store.peek('todo'), page.store.peek('done')]).to.eql(['a', undefined]);
  });

  it('is a whole composed word', async () => {
    const page = await mount(
      `<state-object key="done" undoable><input data-bind="done">${UNDO}</state-object>`,
      { done: '' },
    );
    for (const steps of [
      ['n', 'な', '奈良'],
      ['奈良s', '奈良市'],
    ]) {
      for (const text of steps) {
        page.$('input').value = text;
        page.$('input').dispatchEvent(new InputEvent('input', { isComposing: true }));
        await settled();
      }
      page.$('input').dispatchEvent(new CompositionEvent('compositionend'));
    }
    await page.click('b');
    expect(page.store.peek('done')).to.equal('奈良');
    await page.click('b');
    expect(page.store.peek('done')).to.equal('');
  });
});
