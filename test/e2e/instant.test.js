/* global Statekeep, store */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bundleScript } from './support/bundle.js';
import { becomes, recordFrames, saved, shows } from './support/checks.js';
import { bothBuilds, pageWith } from './support/released.js';
import { useSite } from './support/site.js';

const HEAD = '<!doctype html><html lang="en"><script src="/global.js"></script><body>';
const BADGE = `<state-object key="count" persist="instant" init="0">
  <b data-bind="count">0</b> <a href="/other.html" data-on-click="count++">Add</a>
</state-object>`;

const site = useSite(
  async () => ({
    ...(await bothBuilds()),
    '/global.js': await bundleScript('components/global.ts', { format: 'iife' }),
    '/index.html': HEAD + BADGE,
    '/other.html': HEAD + BADGE.replace('other', 'index'),
    '/idle.html': HEAD,
    '/released.html': pageWith('released'),
  }),
  { strict: true },
);

async function open() {
  const page = await site.open();
  page.on('console', (message) => message.type() === 'warning' && site.errors.push(message.text()));
  await saved(page);
  const frames = await recordFrames(page, () => document.querySelector('b')?.textContent);
  return { page, framesOnceLoaded: () => saved(page).then(frames) };
}

test('a write made on the way out shows in every frame of the next page', async () => {
  const { page, framesOnceLoaded } = await open();
  for (let count = 1; count <= 5; count++) {
    await page.click('a');
    await page.waitForURL(count % 2 ? '**/other.html' : '**/index.html');
    assert.deepEqual(await framesOnceLoaded(), [String(count)]);
  }
  await page.evaluate(() => addEventListener('pagehide', () => Statekeep.write('count', 40)));
  await page.reload();
  assert.deepEqual(await framesOnceLoaded(), ['40']);
});

test('no frame shows the markup of a page that arrives in pieces', async () => {
  const { page, framesOnceLoaded } = await open();
  await page.evaluate(() => Statekeep.write('count', 3));
  let answer;
  site.routes['/slow.html'] = (_, response) => {
    // With no charset, the script is also read as Windows-1252.
    answer = response.writeHead(200, { 'Content-Type': 'text/html' });
    answer.write(HEAD + BADGE + '<p>Text</p>'.repeat(500));
  };
  await page.goto(`${site.url}/slow.html`, { waitUntil: 'commit' });
  await becomes(() => page.evaluate(() => document.querySelectorAll('p').length), 500);
  answer.end();
  await page.waitForLoadState();
  assert.deepEqual(await framesOnceLoaded(), ['3']);
});

test('a write at pagehide to a key that has not loaded leaves no old copy', async () => {
  const { page, framesOnceLoaded } = await open();
  await page.evaluate(() => Statekeep.write('count', 3));
  await page.goto(`${site.url}/idle.html`);
  await page.evaluate(() => {
    Statekeep.persistKey('count');
    addEventListener('pagehide', () => Statekeep.write('count', 8));
  });
  await page.goto(site.url);
  await shows(page, 'b', ['8']);
  assert.ok(!(await framesOnceLoaded()).includes('3'));
});

test('what a released tab writes wins over the copy, which an open tab keeps up', async () => {
  const { page, framesOnceLoaded } = await open();
  await page.goto(`${site.url}/idle.html`);
  const released = await site.open('/released.html');
  const writeReleased = (count) =>
    released.evaluate((n) => (store.persistKey('count'), store.write('count', n)), count);

  await writeReleased(5);
  await page.goto(site.url);
  await page.evaluate(() => Statekeep.update('count', (count) => count + 1));
  await shows(page, 'b', ['6']);

  await page.goto(`${site.url}/idle.html`);
  await page.evaluate(() => Statekeep.persistKey('count', { instant: true }));
  await writeReleased(9);
  await becomes(
    () => page.evaluate(() => Object.values(localStorage).map((text) => JSON.parse(text).value)),
    [9],
  );
  await page.goto(site.url);
  assert.deepEqual(await framesOnceLoaded(), ['9']);
});
