import { expect } from '@open-wc/testing';
import { undoable } from '../../src/index.js';
import { asOneStep } from '../../src/plugin.js';
import { freshName, heard, openStore } from '../support/stores.js';

describe('an undo history', () => {
  it('takes back the writes of one step together, also where that goes on later', async () => {
    const store = openStore({ initial: { purse: { cash: 10, bank: 0 } } });
    const { undo, canUndo } = undoable('purse', { store });
    const step = {};
    asOneStep(() => store.write('purse.cash', 5), step);
    await store.flush();
    asOneStep(() => asOneStep(() => store.write('purse.bank', 5)), step);
    asOneStep(() => store.write('purse.cash', 0));
    await undo();
    expect(store.peek('purse')).to.eql({ cash: 5, bank: 5 });
    await undo();
    expect([store.peek('purse'), canUndo()]).to.eql([{ cash: 10, bank: 0 }, false]);
  });

  it('covers several keys, and changes them in one batch', async () => {
    const name = freshName();
    const store = openStore({ name, initial: { todo: ['card'] } }, 'todo', 'done');
    const { undo, redo } = undoable(['todo', 'done'], { store });
    await store.batch(() => [store.clear('todo.0'), store.add('done', 'card')]);
    await store.write('other', 1);
    const seen = [];
    store.sub('todo', () => seen.push(store.peek('done')));
    const others = heard(store, 'other');
    await undo();
    expect([store.peek('todo'), seen, others]).to.eql([['card'], [undefined], []]);
    await redo();
    const next = openStore(name, 'todo', 'done');
    expect([await next.read('todo'), await next.read('done')]).to.eql([[], ['card']]);
  });
});
