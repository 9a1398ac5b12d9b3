/* global Statekeep, store */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { findChromium } from '../support/chromium.js';
import { skipInShell } from '../support/programs.js';
import { until } from '../support/until.js';
import { bundleModules, bundleScript } from './support/bundle.js';
import { becomes, recordFrames, saved, shows } from './support/checks.js';
import { bothBuilds, pageWith, releasedPackage } from './support/released.js';
import { useSite } from './support/site.js';

const HEAD = '<!doctype html><html lang="en"><script src="/global.js"></script><body>';
const BADGE = `<state-object key="count" persist="instant" init="0">
  <b data-bind="count">0</b> <a href="/other.html" data-on-click="count++">Add</a>
</state-object>`;

const routes = async () => ({
  ...(await bothBuilds()),
  '/global.js': await bundleScript('components/global.ts', { format: 'iife' }),
  '/index.html': HEAD + BADGE,
  '/other.html': HEAD + BADGE.replace('other', 'index'),
  '/idle.html': HEAD,
  '/released.html': pageWith('released'),
  '/two-copies.html': `<!doctype html><script type="module" src="/released-store.js"></script>
      <script defer src="/global.js"></script>${BADGE}`,
  '/released-store.js': (
    await bundleModules({
      store: `import { getStore } from ${JSON.stringify(join(await releasedPackage(), 'dist/src/index.js'))}; getStore();`,
    })
  )['/store.js'],
});

describe('an instant key', () => {
  const site = useSite(routes, { strict: true });

  async function open() {
    const page = await site.open();
    page.on(
      'console',
      (message) => message.type() === 'warning' && site.errors.push(message.text()),
    );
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

  test('is an ordinary persisted key on a store of the released build', async () => {
    const page = await site.open('/two-copies.html');
    await page.waitForSelector('state-object[ready]', { state: 'attached' });
    await page.evaluate(() => Statekeep.write('count', 4));
    await page.reload();
    await shows(page, 'b', ['4']);
    assert.equal(await page.evaluate(() => localStorage.length), 0);
  });
});

const { shell } = await findChromium();

describe('a page in the back/forward cache', { skip: skipInShell(shell) }, () => {
  const launchOptions = { ignoreDefaultArgs: ['--disable-back-forward-cache'] };
  const site = useSite(routes, { strict: true, onDisk: true, launchOptions });

  test('shows what another page has written from its first frame back', async () => {
    const page = await site.open();
    await saved(page);
    // Playwright loses track of a restored page, so this speaks to it directly.
    const session = await site.context.newCDPSession(page);
    const framesSinceReturn = async () => {
      const options = { expression: 'window.framesBack', returnByValue: true };
      return (await session.send('Runtime.evaluate', options).catch(() => ({}))).result?.value;
    };
    await page.evaluate(() => {
      const note = () => {
        window.framesBack.push(document.querySelector('b').textContent);
        if (window.framesBack.length < 5) requestAnimationFrame(note);
      };
      addEventListener('pageshow', ({ persisted }) => {
        window.framesBack = [persisted];
        requestAnimationFrame(note);
      });
    });
    await page.goto(`${site.url}/other.html`);
    await page.evaluate(() => Statekeep.write('count', 7).then(() => history.back()));
    await until(async () => (await framesSinceReturn())?.length === 5);
    assert.deepEqual(await framesSinceReturn(), [true, '7', '7', '7', '7']);
  });
});
