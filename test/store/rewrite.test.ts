import { expect } from '@open-wc/testing';
import { changesOf, openStore } from '../support/stores.js';

describe('writing back what was read', () => {
  const rows = [1, 2, 3, 4].map((id) => ({ id, tags: [id] }));

  it('keeps the items of a reordered list, and gives one patch', async () => {
    const store = openStore();
    await store.write('rows', rows);
    const [a, b, c, d] = store.peek('rows');
    const changes = changesOf(store);
    await store.write('rows', [d, b, c, a]);
    expect(store.peek('rows')).to.have.ordered.members([d, b, c, a]);
    expect(changes.flatMap(({ patches }) => patches)).to.have.length(1);
  });

  it('keeps two places apart that were given the same item', async () => {
    const store = openStore();
    await store.write('rows', rows);
    const [first] = store.peek('rows');
    await store.write('rows', [first, first]);
    await store.add('rows.1.tags', 9);
    expect([first.tags, ...store.peek('rows').map(({ tags }) => tags)]).to.eql([[1], [1], [1, 9]]);
  });

  it('still checks and copies an item that only looks like its own', async () => {
    const store = openStore();
    await store.write('rows', rows);
    const tags = [5];
    await store.write('rows', [...store.peek('rows'), Object.freeze({ id: 5, tags })]);
    tags.push(6);
    expect(store.peek('rows.4.tags')).to.eql([5]);
    const refused = store.write('rows', [Object.freeze({ id: 1, run() {} })]);
    expect(await refused.catch(({ code }) => code)).to.equal('value');
  });
});
