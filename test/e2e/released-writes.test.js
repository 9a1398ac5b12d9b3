/* global copies, store, tabsModel */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { bundleModules } from './support/bundle.js';
import { bothBuilds, pageWith } from './support/released.js';
import { useSite } from './support/site.js';

const site = useSite(async () => ({
  ...(await bothBuilds()),
  ...(await bundleModules({
    model: `import * as tabsModel from './support/tabs-model.js'; Object.assign(globalThis, { tabsModel });`,
  })),
  '/index.html': pageWith('released', 'model'),
  '/current.html': pageWith('current'),
}));

it('the model of several tabs finds the writes that the released build loses', async () => {
  const page = await site.open();
  const failure = await page.evaluate(() =>
    tabsModel
      .checkTabsModel(copies[0].createStore, { hasFaults: false, numRuns: 15 })
      .catch(({ message }) => message),
  );
  assert.match(failure, /No order of \[.+\] takes/);
});

it('a released tab reads what a new page left for a key that it had not loaded', async () => {
  const released = await site.open();
  await released.evaluate(() => {
    store.persistKey('k');
    return store.write('k', { list: [1], tags: ['a'], user: { name: 'a', old: 1 }, gone: 1 });
  });
  const leaving = await site.open('/current.html');
  await leaving.evaluate(() => {
    store.persistKey('k');
    addEventListener('pagehide', () => {
      store.add('k.list', 2);
      store.write('k.tags', ['b']);
      store.merge('k.user', { name: 'b', old: undefined });
      store.clear('k.gone');
    });
  });
  await leaving.reload();
  await released.waitForFunction(() => store.peek('k.list.length') > 1);
  const value = await released.evaluate(() => store.peek('k'));
  assert.deepEqual(value, { list: [1, 2], tags: ['b'], user: { name: 'b' } });
});
