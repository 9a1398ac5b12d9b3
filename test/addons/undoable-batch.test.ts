import { expect } from '@open-wc/testing';
import { undoable } from '../../src/index.js';
import { dropMessages } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { freshName, openStore } from '../support/stores.js';

let name, store, history;

beforeEach(async () => {
  name = freshName();
  store = openStore(name, 'k', 'rows');
  await Promise.all([store.write('k', []), store.write('rows', [{ id: 1 }])]);
  history = undoable('k', { store });
  await store.add('k', 'a');
  await store.add('k', 'b');
});

describe('undo() in a batch', () => {
  const FAILURES = {
    'at its call': () => store.write('other', () => {}),
    'when it runs': () => store.write('rows[id=2].done', true),
    "on another tab's value": () => store.write('rows[id=1].done', true),
  };
  for (const [when, fail] of Object.entries(FAILURES)) {
    it(`leaves the history whole where the batch fails ${when}`, async () => {
      dropMessages();
      await openStore(name, 'rows').write('rows', []);
      let undone;
      await rejection(store.batch(() => ((undone = history.undo()), fail())));
      await rejection(undone);
      expect([store.peek('k'), history.canRedo()]).to.eql([['a', 'b'], false]);
      await history.undo();
      expect(store.peek('k')).to.eql(['a']);
      await history.undo();
      expect([store.peek('k'), history.canUndo()]).to.eql([[], false]);
    });
  }

  it('sees the calls before it', async () => {
    await store.batch(() => (history.undo(), history.undo(), history.redo()));
    expect([store.peek('k'), history.canUndo(), history.canRedo()]).to.eql([['a'], true, true]);
  });
});
