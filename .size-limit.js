import { mkdirSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { buildScript } from './dist/tools/command/script.js';
import { LEAN_PAGES } from './test/support/lean-pages.js';

const FOLDER = 'node_modules/.cache/statekeep/lean';

/** The check of what `statekeep build` makes of a page. */
async function lean(name, limit) {
  const path = `${FOLDER}/${name.replaceAll(' ', '-')}.js`;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(path, (await buildScript([LEAN_PAGES[name]], [])).code);
  return file(`${name}, lean`, path, limit);
}

/** The check of a file as it is. size-limit would otherwise bundle it again. */
function file(name, path, limit) {
  return { name, path, limit, disablePlugins: ['@size-limit/esbuild'] };
}

/** The check of what `statekeep/sync` loads before its engine. The store is there already. */
function syncBeforeItsEngine(limit) {
  const outfile = `${FOLDER}/sync.js`;
  const entryPoints = ['dist/components/features/sync/index.js'];
  const external = ['*/leader.js', '*/api/registry.js'];
  buildSync({ entryPoints, external, outfile, bundle: true, minify: true, format: 'esm' });
  return file('sync, before a stored value shows', outfile, limit);
}

const STORE = { 'dist/src/index.js': '{ read, write, update, sub, persistKey }' };

export default [
  { name: 'statekeep/core', import: { 'dist/src/core.js': '{ createStore }' }, limit: '16.6 kB' },
  { name: 'the persisted store', import: STORE, limit: '36 kB' },
  await lean('a persisted counter', '58 kB'),
  await lean('TodoMVC', '92 kB'),
  await lean('the shopping list', '85 kB'),
  syncBeforeItsEngine('13 kB'),
  file('statekeep.global.js', 'dist/statekeep.global.js', '127.5 kB'),
  file('statekeep-route.global.js', 'dist/statekeep-route.global.js', '5 kB'),
  file('statekeep-offline.global.js', 'dist/statekeep-offline.global.js', '8 kB'),
  file('statekeep-sync.js', 'dist/statekeep-sync.js', '60 kB'),
].map((check) => ({ ...check, gzip: true }));
