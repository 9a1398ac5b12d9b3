/* global store, Statekeep */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { rawRecords } from '../../support/raw-records.js';
import { until } from '../../support/until.js';

/** Runs in a page. */
function declareKeys() {
  store.persistKey('rows', 'values', 'count');
  store.persistKey('profile', { version: 2, exclude: ['token'], ttl: 3_600_000 });
  store.persistKey('draft', { scope: 'tab' });
}

/** Runs in a page. `rows` is large enough for its edits to be stored as patch records. */
async function fill() {
  await store.write(
    'rows',
    Array.from({ length: 200 }, (_, id) => ({ id, name: `Row ${id}` })),
  );
  await store.write('rows[id=1].done', true);
  await store.clear('rows[id=2].name');
  await store.remove('rows', ({ id }) => id === 0);
  await store.add('rows', { id: 200, name: 'Last', due: new Date(5) });
  await store.update('rows', ([first, second, ...rest]) => [second, first, ...rest]);
  await store.write('values', {
    date: new Date(86_400_000),
    map: new Map([['a', { b: 1 }]]),
    set: new Set([1, 'two']),
    blob: new Blob(['Hello'], { type: 'text/plain' }),
    bytes: new Uint8Array([1, 2, 255]),
    floats: new Float64Array([0.5, -2]),
    plain: { big: 10n ** 20n, nothing: null, infinite: -Infinity, text: 'é😀' },
  });
  await store.write('count', 1);
  await store.write('profile', { name: 'World', token: 'secret' });
  await store.write('draft', 'Dear all');
}

/** Runs in a page. Gives every key, in a form that can leave the page. */
async function readAll() {
  const { date, map, set, blob, bytes, floats, plain } = await store.read('values');
  return {
    rows: await store.read('rows'),
    kinds: [date, map, set, blob, bytes, floats].map((value) => value.constructor.name),
    values: [+date, [...map], [...set], [blob.type, await blob.text()], [...bytes], [...floats]],
    plain,
    count: await store.read('count'),
    profile: await store.read('profile'),
    draft: await store.read('draft'),
  };
}

const FILLED = {
  rows: [
    { id: 2 },
    { id: 1, name: 'Row 1', done: true },
    ...Array.from({ length: 197 }, (_, i) => ({ id: i + 3, name: `Row ${i + 3}` })),
    { id: 200, name: 'Last', due: new Date(5) },
  ],
  kinds: ['Date', 'Map', 'Set', 'Blob', 'Uint8Array', 'Float64Array'],
  values: [
    86_400_000,
    [['a', { b: 1 }]],
    [1, 'two'],
    ['text/plain', 'Hello'],
    [1, 2, 255],
    [0.5, -2],
  ],
  plain: { big: 10n ** 20n, nothing: null, infinite: -Infinity, text: 'é😀' },
  count: 1,
  profile: { name: 'World' },
  draft: 'Dear all',
};

/** Runs in a page. */
function writeAtPagehide() {
  addEventListener('pagehide', () =>
    store.batch(() => {
      store.update('count', (count) => count + 10);
      store.write('rows[id=2].seen', new Date(7));
      store.remove('rows', ({ id }) => id === 200);
    }),
  );
}

const AFTER_PAGEHIDE = {
  ...FILLED,
  rows: [{ id: 2, seen: new Date(7) }, ...FILLED.rows.slice(1, -1)],
  count: 11,
};

/** Runs in a page. Keeps a write transaction open until `release()` is called. */
function holdDatabase() {
  return new Promise((resolve) => {
    indexedDB.open('statekeep:default').onsuccess = ({ target }) => {
      const log = target.result.transaction('log', 'readwrite').objectStore('log');
      let isHeld = true;
      window.release = () => (isHeld = false);
      const ask = () => (log.get('nothing').onsuccess = () => (resolve(), isHeld && ask()));
      ask();
    };
  });
}

/** The tests of data that the page at `writer` stores and the page at `reader` opens. */
export function testStoredData(site, writer, reader) {
  async function go(tab, address) {
    await tab.goto(site.url + address);
    await tab.evaluate(declareKeys);
  }

  async function filledTab() {
    const tab = await site.open(writer);
    await tab.evaluate(declareKeys);
    await tab.evaluate(fill);
    return tab;
  }

  const unloadRecords = async (tab) =>
    (await rawRecords('default', tab)).filter(([[, seq]]) => seq === 'parting');

  it('snapshots, patch records, a tab-scoped key and values that JSON cannot hold', async () => {
    const tab = await filledTab();
    const log = (await rawRecords('default', tab)).filter(([[key]]) => key === 'rows');
    assert.deepEqual(
      log.map(([, record]) => ('patches' in record ? 'patches' : 'snapshot')),
      ['snapshot', ...Array(5).fill('patches')],
    );

    await go(tab, reader);
    assert.deepEqual(await tab.evaluate(readAll), FILLED);

    const otherTab = await site.open(reader);
    await otherTab.evaluate(declareKeys);
    assert.deepEqual(await otherTab.evaluate(readAll), { ...FILLED, draft: undefined });
  });

  it('a version, which the reader migrates and the writer then refuses', async () => {
    const tab = await filledTab();
    await tab.goto(site.url + reader);
    const migrated = await tab.evaluate(async () => {
      const migrate = { 2: () => 'ran again', 3: ({ name }) => ({ names: [name] }) };
      store.persistKey('profile', { version: 3, migrate });
      const profile = await store.read('profile');
      await store.flush();
      return profile;
    });
    assert.deepEqual(migrated, { names: ['World'] });

    await go(tab, writer);
    assert.equal(await tab.evaluate(() => store.read('profile').catch((e) => e.code)), 'version');
  });

  it('an unload record left at pagehide, which the next commit folds into the log', async () => {
    const tab = await filledTab();
    await tab.evaluate(writeAtPagehide);
    await tab.goto(`${site.url}/blank.html`);
    await until(async () => (await unloadRecords(tab)).length === 2);

    await go(tab, reader);
    assert.deepEqual(await tab.evaluate(readAll), AFTER_PAGEHIDE);
    await tab.evaluate(() => store.update('count', (count) => count + 100));
    assert.ok((await unloadRecords(tab)).every(([[key]]) => key !== 'count'));

    await go(tab, writer);
    assert.deepEqual(await tab.evaluate(readAll), { ...AFTER_PAGEHIDE, count: 111 });
  });

  it('an unload backup in localStorage, whose transaction never ran', async () => {
    const [tab, holder] = [await filledTab(), await site.open('/blank.html')];
    await tab.evaluate(writeAtPagehide);
    await holder.evaluate(holdDatabase);
    await tab.goto(`${site.url}/blank.html`);
    await until(() => holder.evaluate(() => localStorage.length === 1));
    await holder.evaluate(() => window.release());
    assert.deepEqual(await unloadRecords(holder), []);

    await go(tab, reader);
    assert.deepEqual(await tab.evaluate(readAll), AFTER_PAGEHIDE);
    await until(() => tab.evaluate(() => localStorage.length === 0));
  });

  it('a backup, in an empty profile', async () => {
    const source = await filledTab();
    const backup = await source.evaluate(async () => (await Statekeep.exportState()).text());

    const tab = await site.open(reader, {});
    await tab.evaluate(declareKeys);
    const keys = await tab.evaluate((text) => Statekeep.importState(new Blob([text])), backup);
    assert.deepEqual(keys.sort(), ['count', 'draft', 'profile', 'rows', 'values']);
    await go(tab, reader);
    assert.deepEqual(await tab.evaluate(readAll), FILLED);
  });
}
