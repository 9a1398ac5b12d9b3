import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { moveIn } from '../../src/api/move.js';
import { undoable } from '../../src/index.js';
import { INTERNALS } from '../../src/interop.js';
import { rejection } from '../support/errors.js';
import { bound } from '../support/markup.js';
import { changesOf, openStore, stored } from '../support/stores.js';

const items = (ids) => [...ids].map((id) => ({ id }));
const order = (store) =>
  store
    .peek('list')
    .map(({ id }) => id)
    .join('');

describe('move', () => {
  it('does what splice does, in at most one patch, and can be undone', async () => {
    const moves = fc.tuple(
      fc.array(fc.nat(3), { minLength: 1 }),
      fc.nat(),
      fc.integer({ min: -3, max: 15 }),
    );
    const property = fc.asyncProperty(moves, async ([list, pick, to]) => {
      const store = openStore({ initial: { list } });
      const [changes, history] = [changesOf(store), undoable('list', { store })];
      const from = pick % list.length;
      const { data } = await store.move(['list', from], to);
      expect(store.peek('list')).to.eql(
        list.toSpliced(from, 1).toSpliced(Math.max(to, 0), 0, data),
      );
      expect(changes.flatMap(({ patches }) => patches).length).to.be.below(2);
      await history.undo();
      expect(store.peek('list')).to.eql(list);
    });
    await fc.assert(property, { seed: 1 });
  });

  it('follows its item when another tab has changed the list first', async () => {
    const name = await stored({ list: items('abc') });
    const [one, other] = [openStore(name, 'list'), openStore(name, 'list')];
    await Promise.all([one.read('list'), other.read('list')]);
    await other.write('list', items('xcab'));
    expect(order(one)).to.equal('abc');
    await one.move('list.1', 0);
    await other.flush();
    expect([order(one), order(other)]).to.eql(['bxca', 'bxca']);
  });

  it('works on a handle, in markup, and on a store that lacks it', async () => {
    const page = await bound(
      '<template data-repeat="list"><b data-on-click="move(item, $index + 1)">{{ item.id }}</b></template>',
      { list: items('abc') },
    );
    await page.click('b');
    expect(page.text()).to.equal('bac');
    await page.store.at('list[id=b]').move(Infinity);
    await moveIn({ [INTERNALS]: page.store[INTERNALS] }, 'list[id=c]', 0);
    expect(order(page.store)).to.equal('cab');
  });

  it('refuses what is no item or no position', async () => {
    const store = openStore({ initial: { list: items('ab'), user: { name: 'Ada' } } });
    for (const path of ['list', 'list.2', 'list.length', 'list[id=z]', 'user.name', 'none.0']) {
      expect((await rejection(store.move(path, 0))).code, path).to.equal('path');
    }
    for (const position of [0.5, NaN, '1', undefined]) {
      expect((await rejection(store.move('list.0', position))).message).to.include('whole number');
    }
    expect(order(store)).to.equal('ab');
  });
});

it('a selector of the wrong type is told from a missing item', async () => {
  const store = openStore({ initial: { notes: [{ id: '123' }, { id: 7 }] } });
  const message = async (path) => (await rejection(store.write(path, 1))).message;
  expect(await message('notes[id=123].n')).to.include('string "123". Write [id="123"]');
  expect(await message('notes[id="7"].n')).to.include('number 7. Write [id=7]');
  expect(await message('notes[id=8].n')).to.include('Add it first');
});

it('clear() forgets the steps of a history, which goes on recording', async () => {
  const store = openStore({ initial: { n: 0 } });
  const history = undoable('n', { store });
  for (const n of [1, 2]) await store.write('n', n);
  await history.undo();
  history.clear();
  expect([history.canUndo(), history.canRedo()]).to.eql([false, false]);
  await store.write('n', 5);
  await history.undo();
  expect(store.peek('n')).to.equal(1);
});
