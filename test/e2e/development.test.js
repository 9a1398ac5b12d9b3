import assert from 'node:assert/strict';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { it } from 'node:test';
import { createServer } from 'vite';
import { fromSource } from '../../demo/vite.config.js';
import { findFile } from '../docs/examples.js';
import { readPage } from '../docs/pages.js';
import { launchBrowser } from './support/browser.js';
import { ROOT } from './support/bundle.js';
import { becomes } from './support/checks.js';

it("the manual's module survives a hot update, and leaves nothing behind", async (t) => {
  const root = await mkdtemp(join(tmpdir(), 'statekeep-hot-'));
  const badge = findFile(readPage('docs/development.md'), 'badge.js');
  const main = `import * as api from 'statekeep'; import './badge.js'; window.api = api;`;
  await writeFile(join(root, 'badge.js'), badge);
  await writeFile(join(root, 'index.html'), `<script type="module">${main}</script>`);
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [fromSource],
    optimizeDeps: { noDiscovery: true },
    server: { host: '127.0.0.1', port: 0, fs: { allow: [root, ROOT] } },
  });
  const browser = await launchBrowser();
  t.after(async () => {
    await Promise.all([browser.close(), server.close()]);
    await rm(root, { recursive: true });
  });
  await server.listen();

  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(server.resolvedUrls.local[0]);
  await becomes(() => page.title(), '0 in the cart');
  const subscriptions = () => page.evaluate(() => window.api.stats().subscriptions);
  await page.evaluate(() =>
    Promise.all([window.api.add('cart', 'Tea'), window.api.write('unsaved', 1)]),
  );
  const before = await subscriptions();

  await writeFile(join(root, 'badge.js'), badge.replace('in the cart', 'to buy'));
  await becomes(() => page.title(), '1 to buy');
  assert.equal(await page.evaluate(() => window.api.peek('unsaved')), 1);
  assert.equal(await subscriptions(), before);
  assert.deepEqual(errors, []);
});
