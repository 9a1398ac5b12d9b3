import { expect } from '@open-wc/testing';
import { exportState, importState } from '../../src/index.js';
import { rejection } from '../support/errors.js';
import { openStore } from '../support/stores.js';

describe('an import of bare JSON', () => {
  const open = () => openStore({ initial: { expenses: [], filter: {}, title: '' } });

  it('is refused with plain: false, which takes a real backup', async () => {
    const store = open();
    const error = await rejection(
      importState('{"expenses":[1]}', { store, plain: false }),
      'import',
    );
    expect([error.message, store.peek('expenses')]).to.eql([
      'The file is JSON, but not a backup of this application. Choose another file.',
      [],
    ]);
    await importState(await exportState({ store }), { store, plain: false });
  });

  it("must keep a list a list and an object an object, with plain: 'alike'", async () => {
    const options = { store: open(), plain: 'alike' };
    const error = await rejection(importState({ title: 'x', expenses: {} }, options), 'import');
    expect(error.message).to.include('"expenses" is an object in the file, and a list here');
    await rejection(importState({ filter: null }, options), 'import');
    expect(options.store.peek('title')).to.equal('');
    await importState({ expenses: [1], title: [], other: 1 }, options);
  });

  it('names a wrong option', () => rejection(importState({}, { plain: 'no' }), 'value'));
});
