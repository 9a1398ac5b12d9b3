import { expect } from '@open-wc/testing';
import { local, records, session, values } from '../fixtures/database-format-1.js';
import { putRawRecords } from '../support/database.js';
import { rawRecords } from '../support/raw-records.js';
import { freshName, openStore } from '../support/stores.js';

async function openAll(name) {
  const store = openStore(name, 'count', 'todos');
  store.persistKey('prefs', { version: 2 });
  store.persistKey('draft', { scope: 'tab' });
  const keys = await store.keys();
  const read = await Promise.all(keys.map(async (key) => [key, await store.read(key)]));
  await store.close();
  return Object.fromEntries(read);
}

describe('format 1', () => {
  it('opens whole, and again after it has been written to', async () => {
    const name = freshName();
    await putRawRecords(name, records);
    // A frame's slot for the tab's id has the frame's address added.
    const frame = window === top ? '' : location.pathname;
    for (const key in local) localStorage.setItem(`statekeep:${name}${key}`, local[key]);
    for (const key in session)
      sessionStorage.setItem(`statekeep:${name}${key}${frame}`, session[key]);
    expect(await openAll(name)).to.eql(values);
    expect(await rawRecords(name)).to.not.eql(records.slice(2));
    expect(await openAll(name)).to.eql(values);
  });

  it('is what is written', async () => {
    const name = freshName();
    const store = openStore(name, 'list', { version: 4 });
    const value = [{ id: 1, text: 'x'.repeat(2000) }, { id: 2, old: 1 }, { id: 3 }];
    await store.write('list', value);
    await store.write('list', [{ id: 2, done: true }, value[0], { id: 4 }]);

    const [[[key, seq], snapshot], [second, patches]] = await rawRecords(name);
    expect([key, second]).to.eql(['list', ['list', seq + 1]]);
    expect(snapshot).to.have.keys('format', 'version', 'time', 'weight', 'value', 'linked');
    expect(snapshot).to.deep.include({ format: 1, version: 4, value, linked: [] });
    expect(patches.patches).to.eql([
      {
        op: 'list',
        path: [],
        edits: [{ from: 2 }, { from: 1, to: 0 }, { to: 2, item: { id: 4 } }],
      },
      { op: 'set', path: [0, 'done'], value: true },
      { op: 'set', path: [0, 'old'] },
    ]);
  });
});
