import { expect } from '@open-wc/testing';
import { derive } from '../../src/index.js';
import { rejection } from '../support/errors.js';
import { heard, openStore } from '../support/stores.js';

const issues = [
  { id: 1, open: false },
  { id: 2, open: true, comments: [{ id: 3, text: 'Seen' }] },
];

describe('a derived key', () => {
  it("holds its sources' own nodes, at any depth and after edits", async () => {
    const store = openStore({ initial: { issues } });
    derive('shown', (get) => get('issues').filter(({ open }) => open), { store });
    derive('view', (get) => ({ latest: get('shown')[0].comments[0] }), { store });
    const notices = heard(store, 'shown[id=2].comments.0.text');
    for (const text of ['Seen', 'Done']) {
      await store.write('issues.1.comments.0.text', text);
      expect(store.peek('shown.0')).to.equal(store.peek('issues.1'));
      expect(store.peek('view.latest')).to.equal(store.peek('issues.1.comments.0'));
    }
    expect(notices.map(({ previous, data }) => [previous, data])).to.eql([['Seen', 'Done']]);
  });

  it('leaves its source alone when it is stopped and then written', async () => {
    const store = openStore({ initial: { issues } });
    derive('all', (get) => get('issues'), { store })();
    await store.write('all.0.open', true);
    expect(store.peek('issues.0.open')).to.equal(false);
  });

  it('still checks what its function has frozen itself', async () => {
    const store = openStore({ initial: { issues } });
    derive('bad', (get) => [get('issues')[0], Object.freeze({ run() {} })], { store });
    await rejection(store.read('bad'), 'value');
  });
});
