import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { fromSource } from '../../demo/vite.config.js';
import { ROOT } from './support/bundle.js';
import { useSite } from './support/site.js';

/* global createStore, show, hydrate, hydrateLate, release, renders, hydrationErrors, hook, store, root */

const LIBRARIES = {
  React: {},
  Preact: { 'react-dom/client': 'preact/compat/client', react: 'preact/compat' },
};

const PAGE = { rolldownOptions: { input: join(ROOT, 'test/react/page.js') } };

/** Bundles React's development build, whose warnings fail a test, or what `alias` puts for it. */
async function bundle(entry, alias = {}) {
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    root: ROOT,
    plugins: [fromSource],
    define: { 'process.env.NODE_ENV': '"development"' },
    resolve: { alias },
    ssr: { noExternal: true },
    build: { write: false, minify: false, ...entry },
  });
  return output[0].code;
}

const site = useSite(() => ({}), { logged: true });

/** Opens a page with `script` around `html`. Whatever it logs as an error fails the test. */
async function open(script, html = '') {
  Object.assign(site.routes, {
    '/index.html': `<div id="app">${html}</div><script type="module" src="page.js"></script>`,
    '/page.js': script,
  });
  const page = await site.open();
  await page.evaluate(() => void (window.store = createStore({ name: 'shop' })));
  const shows = (text) => page.getByText(text, { exact: true }).waitFor();
  const subscribed = (count) =>
    page.waitForFunction((n) => store.stats().subscriptions === n, count);
  return { page, shows, subscribed };
}

for (const [library, alias] of Object.entries(LIBRARIES)) {
  describe(`useKey with ${library}`, () => {
    let script;
    before(async () => (script = await bundle(PAGE, alias)));

    test('renders for its own value, and never for another', async () => {
      const { page, shows, subscribed } = await open(script);
      await page.evaluate(async () => {
        store.persistKey('user');
        await store.write('user', { name: 'World' });
        show('user.name', { store });
      });
      await subscribed(1);
      await page.evaluate(async () => {
        await store.write('unrelated', 1);
        await store.write('user.age', 1);
        hook.write('Moo');
        await hook.update((name) => `${name}n`);
      });
      await shows('"Moon"');
      assert.deepEqual(await page.evaluate(() => renders), ['"World"', '"Moon"']);
    });

    test('has defaults from the first render, and they overwrite nothing', async () => {
      const { page, shows, subscribed } = await open(script);
      await page.evaluate(() => {
        window.strict = true;
        store.write('prefs', { size: 2 });
        show('prefs', { store, init: { size: 1, tags: [] } });
      });
      await subscribed(1);
      assert.equal(await page.evaluate(() => renders[0]), '{"size":2,"tags":[]}');
      assert.deepEqual(await page.evaluate(() => store.read('prefs')), { size: 2, tags: [] });
      await page.evaluate(() => store.clear('prefs.tags'));
      await shows('{"size":2}');
      await page.evaluate(() => store.clear('prefs'));
      await shows('{"size":1,"tags":[]}');
      await page.evaluate(() => hook.update((prefs) => void prefs.size++));
      await shows('{"size":2,"tags":[]}');
    });

    test('follows a new path in StrictMode, and lets go on unmounting', async () => {
      const { page, shows, subscribed } = await open(script);
      await page.evaluate(() => {
        window.strict = true;
        store.write('list', [{ id: 1 }, { id: 2, n: 0 }]);
        show('list.0.id', { store });
      });
      await shows('1');
      await page.evaluate(() => show(['list', { id: 2 }, 'n'], { store }));
      await shows('0');
      await page.evaluate(() => hook.write(7));
      await shows('7');
      await subscribed(1);
      await page.evaluate(() => root.unmount());
      await subscribed(0);
    });

    test('shows a load, and then the stored value or another tab’s', async () => {
      const { page, shows } = await open(script);
      await page.evaluate(async () => {
        window.other = createStore({ name: 'shop' });
        for (const tab of [store, window.other]) tab.persistKey('clicks');
        await window.other.write('clicks', 8);
        show('clicks', { store, init: 0 }, ({ state, status }) => (status.loading ? '…' : state));
      });
      await shows('8');
      assert.equal(await page.evaluate(() => renders[0]), '…');
      await page.evaluate(() => window.other.write('clicks', 9));
      await shows('9');
    });

    test('shows a key that comes back after eviction', async () => {
      const { page, shows } = await open(script);
      await page.evaluate(async () => {
        store.persistKey('clicks');
        store.configure({ cacheSize: 0 });
        await store.write('clicks', 4);
      });
      await page.waitForFunction(() => !store.stats().resident.length);
      await page.evaluate(() =>
        show('clicks', { store }, ({ state, status }) => (status.loading ? '…' : state)),
      );
      await shows('4');
      assert.deepEqual(await page.evaluate(() => [...new Set(renders)]), ['…', 4]);
    });
  });
}

test('what Node renders hydrates without a mismatch, though the page has stored more', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'statekeep-react-'));
  t.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'server.mjs'), await bundle({ ssr: 'test/react/server.js' }));
  const { renderOnServer } = await import(pathToFileURL(join(folder, 'server.mjs')));
  const { html, stats } = renderOnServer();
  assert.equal(html, '<button>Clicks: 0…</button>');
  assert.deepEqual([stats.resident, stats.subscriptions], [['label'], 0]);

  const { page, shows } = await open(await bundle(PAGE), html);
  await page.evaluate(async () => {
    store.persistKey('clicks');
    store.write('label', 'Clicks');
    await store.write('clicks', 5);
    hydrate(store);
  });
  await shows('Clicks: 5');
  await page.click('button');
  await shows('Clicks: 6');
  assert.deepEqual(await page.evaluate(() => hydrationErrors), []);
});

test('a boundary that hydrates late starts from what the server saw', async () => {
  const html = '<p>0</p><!--$--><b>none Ada false</b><!--/$-->';
  const { page, shows, subscribed } = await open(await bundle(PAGE), html);
  await page.evaluate(() => {
    store.write('user.name', 'Ada');
    hydrateLate(store);
  });
  await subscribed(1);
  await page.evaluate(async () => {
    store.persistKey('n');
    await Promise.all([store.write('n', 3), store.write('user.name', 'Grace')]);
    release();
  });
  await shows('3 Grace true');
  assert.deepEqual(await page.evaluate(() => hydrationErrors), []);
});
