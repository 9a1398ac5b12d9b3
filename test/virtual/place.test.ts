import { expect } from '@open-wc/testing';
import { sendKeys } from '@web/test-runner-commands';
import fc from 'fast-check';
import { settled } from '../support/markup.js';
import { until } from '../support/until.js';
import { frames, items, mountList, uneven } from './support.js';

afterEach(() => scrollTo(0, 0));

const prepend = (store, ...added) => store.update('list', (list) => [...added, ...list]);

describe("the reader's place in a virtual list", () => {
  for (const options of [{ shape: 'ul' }, { shape: 'tbody' }, { inWindow: true }]) {
    it(`holds when rows above are added, removed or resized, with ${JSON.stringify(options)}`, async () => {
      const page = await mountList(items(3000, uneven), options);
      await page.scrollTo(40_000);
      const [id] = page.seen();
      const offset = page.offset(id);
      for (const change of [
        () => prepend(page.store, ...items(500, (n) => ({ id: -1 - n, height: 90 }))),
        () => page.store.remove('list', (item) => item.id < 300),
        () => page.store.clear(['list', { id: id - 1 }]),
        () => page.store.write(['list', { id: id - 2 }, 'height'], 200),
        () => (page.$(`#r${id - 2}`).style.height = '15px'),
      ]) {
        change();
        await frames();
        expect(page.offset(id), String(change)).to.be.closeTo(offset, 1.5);
        expect(page.isFilled()).to.equal(true);
      }
    });
  }

  it('stays at the top, where new rows appear', async () => {
    const page = await mountList(items(1000));
    await prepend(page.store, { id: -1 });
    await frames();
    expect([page.seen()[0], page.box.scrollTop]).to.eql([-1, 0]);
  });

  it('does not follow a row that is sorted away', async () => {
    const page = await mountList(
      items(1000, (id) => ({ rank: id })),
      { attributes: 'virtual sort="item.rank"' },
    );
    await page.scrollTo(3000);
    await page.set('list[id=100].rank', -1);
    await frames();
    expect(page.offset(101)).to.be.closeTo(30, 1);
  });

  it('shows the list as it is, after any scrolling and editing', async () => {
    const page = await mountList([], { attributes: 'virtual filter="item.id % 5 >= least"' });
    let nextId = 1000;
    const STEPS = {
      jump: (n) => (page.box.scrollTop = (page.box.scrollHeight * n) / 100),
      step: (n) => (page.box.scrollTop += (n - 50) * 10),
      insert: (n) =>
        page.store.update(
          'list',
          (list) => void list.splice(n * 4, 0, { id: nextId++, ...uneven(n) }),
        ),
      remove: (n) => page.store.update('list', (list) => void list.splice(n * 3, n / 2)),
      reverse: () => page.store.update('list', (list) => list.reverse()),
      filter: (n) => page.store.write('least', n % 5),
    };
    const step = fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.integer({ min: 0, max: 100 }));
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 6, maxLength: 6 }),
      async (steps) => {
        await page.set('least', 0);
        await page.set('list', items(500, uneven));
        for (const [kind, n] of steps) {
          STEPS[kind](n);
          await frames();
          const least = page.store.peek('least');
          const all = page.store.peek('list').filter(({ id }) => id % 5 >= least);
          const texts = page.texts('.row');
          const first = +texts[0].split(':')[1];
          const wanted = all.slice(first, first + texts.length);
          expect(texts).to.eql(wanted.map(({ id }, i) => `${id}:${first + i}`));
          expect([page.isFilled(), texts.length < 40]).to.eql([true, true]);
        }
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 15, endOnFailure: true });
  }).timeout(40_000);
});

describe('the focus in a virtual list', () => {
  const content = '<input data-bind="item.name">';

  for (const [shape, from, to] of [
    ['ul', 0, 60_000],
    ['tbody', 60_000, 300],
  ]) {
    it(`keeps its row alive far away, and typing comes back to it, in a ${shape}`, async () => {
      const page = await mountList(items(5000), { shape, content });
      await page.scrollTo(from);
      const id = page.seen()[3];
      const input = page.$(`#r${id} input`);
      input.focus();
      await sendKeys({ type: 'a' });
      await page.scrollTo(to);
      expect([document.activeElement === input, page.isFilled()]).to.eql([true, true]);
      expect(page.seen()[0]).to.be.closeTo(to / 30, 1);
      expect(page.offset(id)).to.be.closeTo(id * 30 - to, 40);
      await sendKeys({ type: 'b' });
      await until(() => page.seen().includes(id));
      expect(page.store.peek(['list', id, 'name'])).to.equal('ab');

      await page.scrollTo(to);
      input.blur();
      await until(() => !input.isConnected);
      expect(page.seen()[0]).to.be.closeTo(to / 30, 1);
    });
  }

  it('goes from row to row with the Tab key', async () => {
    const page = await mountList(items(5000), { content });
    page.$('input').focus();
    for (let i = 0; i < 30; i++) await sendKeys({ press: 'Tab' });
    expect(document.activeElement.closest('.row').id).to.equal('r30');
    await page.scrollTo(90_000);
    await sendKeys({ press: 'Tab' });
    await until(() => page.seen().includes(31));
    expect(document.activeElement.closest('.row').id).to.equal('r31');
  });

  it('keeps a row that is edited out of the filter', async () => {
    const page = await mountList(items(5000), {
      content,
      attributes: 'virtual filter="!item.name"',
    });
    await page.scrollTo(3000);
    page.$('#r103 input').focus();
    await sendKeys({ type: 'abc' });
    await frames();
    expect(page.seen().slice(2, 5)).to.eql([102, 103, 104]);
    document.activeElement.blur();
    await settled();
    expect(page.seen().slice(2, 5)).to.eql([102, 104, 105]);
    expect(page.store.peek('list.103.name')).to.equal('abc');
  });
});
