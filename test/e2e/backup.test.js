import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useStoreSite } from './support/store-site.js';

// On disk: an in-memory profile may go on counting an aborted write against the quota.
const site = useStoreSite();

test('an import that does not fit on the disk changes nothing, and the keys go on saving', async () => {
  const page = await site.openStore();
  const session = await site.context.newCDPSession(page);
  await session.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 500_000 });

  const outcome = await page.evaluate(async () => {
    const { store, createStore, importState } = window.Statekeep;
    const keys = ['list', 'photo', 'memory'];
    const valuesIn = (from) => Promise.all(keys.map((key) => from.read(key)));
    store.persistKey('list', 'photo');
    await store.write('list', [{ id: 1 }]);
    await store.write('memory', 'old');

    // Random bytes, since the browser compresses what it stores.
    const photo = Array.from({ length: 40 }, () => crypto.getRandomValues(new Uint8Array(65_536)));
    const { code } = await importState({ list: [{ id: 2 }], photo, memory: 'new' }).catch((e) => e);
    const afterwards = await valuesIn(store);

    await store.add('list', { id: 3 });
    const fresh = createStore({ name: 'default' });
    fresh.persistKey('list', 'photo');
    return { code, afterwards, saved: store.status('photo').saved, disk: await valuesIn(fresh) };
  });
  assert.deepEqual(outcome, {
    code: 'quota',
    afterwards: [[{ id: 1 }], undefined, 'old'],
    saved: true,
    disk: [[{ id: 1 }, { id: 3 }], undefined, undefined],
  });
});
