import { expect } from '@open-wc/testing';
import { rejection } from '../support/errors.js';
import { openStore } from '../support/stores.js';

describe('a handle that is given a bad path', () => {
  it('rejects, and leaves its own value alone', async () => {
    const store = openStore({ initial: { list: ['a', 'b'] } });
    for (const list of [store.at('list'), store.at(['list'])]) {
      for (const path of [0, { id: 1 }, null, 'a..b']) {
        await rejection(list.clear(path), 'path');
        await rejection(list.reset(path), 'path');
        await rejection(list.write(path, 'x'), 'path');
      }
      await rejection(list.write(undefined, 'x'), 'path');
    }
    expect(store.peek('list')).to.deep.equal(['a', 'b']);
  });
});
