import assert from 'node:assert/strict';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { it } from 'node:test';
import puppeteer from 'puppeteer-core';
import { FIREFOX, skipWithoutFirefox } from '../support/programs.js';
import { bundleScript } from './support/bundle.js';
import { serve } from './support/server.js';

const MANIFEST = {
  manifest_version: 2,
  name: 'Visit counter',
  version: '1',
  content_scripts: [{ matches: ['http://127.0.0.1/*'], js: ['store.js', 'count.js'] }],
};

/* global Statekeep */
async function countVisit({ add, init, persistKey, read, update } = Statekeep) {
  persistKey('visits');
  await init('visits', {
    list: [],
    seen: new Set(),
    bytes: new Uint8Array([7]),
    padding: 'x'.repeat(5000),
  });
  await add('visits.list', { at: new Date(1) });
  await update('visits.seen', (seen) => seen.add(seen.size));
  const { list, seen, bytes } = await read('visits');
  return [list.map(({ at }) => +at), [...seen], [...bytes]];
}

// A content script gets IndexedDB's answers as wrappers of the page's objects.
it(
  'a Firefox content script reads what it has stored',
  { skip: skipWithoutFirefox() },
  async (t) => {
    const folder = await mkdtemp(join(tmpdir(), 'statekeep-extension-'));
    t.after(() => rm(folder, { recursive: true }));
    const files = {
      'manifest.json': JSON.stringify(MANIFEST),
      'store.js': await bundleScript('src/index.ts', { format: 'iife' }),
      'count.js': `(${countVisit})().catch(String).then((result) => (document.title = JSON.stringify(result)));`,
    };
    for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
    const server = await serve({ '/index.html': '<!doctype html>' });
    t.after(server.close);
    const browser = await puppeteer.launch({ browser: 'firefox', executablePath: FIREFOX });
    t.after(() => browser.close());
    await browser.installExtension(folder);

    const page = await browser.newPage();
    const visit = async () => {
      await page.goto(server.url);
      await page.waitForFunction(() => document.title);
      return JSON.parse(await page.title());
    };
    assert.deepEqual(await visit(), [[1], [0], [7]]);
    assert.deepEqual(await visit(), [[1, 1], [0, 1], [7]]);
  },
);
