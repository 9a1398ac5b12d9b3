/* global Statekeep */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { bundleScript } from './support/bundle.js';
import { becomes, shows } from './support/checks.js';
import { useSite } from './support/site.js';

const ADDRESSES = ['', '/sites/3', '/sites/3/notes', '/list', '/nowhere', '/other'];

function pageFor(mode) {
  const to = (path) => (mode === 'hash' ? `#${path}` : `/path${path}`);
  return `<!doctype html><html lang="en"><meta charset="utf-8"><title>Start</title>
    <link rel="icon" href="data:,"><link rel="stylesheet" href="/style.css">
    <script src="/route.js"></script><script src="/statekeep.js"></script><script src="/virtual.js"></script>
    <template id="card"><h1>Site {{ $params.id }}</h1></template>
    <state-object key="route" routing="${mode}" base="/path" init='{ "query": { "page": 1, "all": false } }'>
      <nav>
        <a id="home" href="${to('/')}">Home</a> <a id="site" href="${to('/sites/3')}">Site</a>
        <a id="notes" href="${to('/sites/3/notes')}">Notes</a> <a id="to-list" href="${to('/list')}">List</a>
        <a id="skip" href="#end">Skip</a> <a id="other" href="/path/other">Other</a>
        <input aria-label="Search" data-bind="route.query.q">
      </nav>
      <main>
        <template data-route="/"><h1>Home</h1><div class="tall"></div></template>
        <template data-route="/sites/new"><h1>New site</h1></template>
        <template data-route="/sites/:id" data-title="'Site ' + $params.id">
          <template data-template="card"></template>
          <template data-route="/notes"><h2>Notes of {{ $params.id }}</h2></template>
          <div class="tall"></div>
        </template>
        <template data-route="/list"><h1>List</h1>
          <state-repeat key="rows" persist virtual><div class="box"><template><p>{{ item.id }}</p></template></div></state-repeat>
        </template>
        <template data-route="*"><h1>Not found</h1></template>
      </main>
      <footer id="end">End</footer>
    </state-object>`;
}

const site = useSite(
  async () => {
    const script = (entry) => bundleScript(`components/${entry}.ts`, { format: 'iife' });
    const html = (mode) => (_, response) =>
      response.writeHead(200, { 'Content-Type': 'text/html' }).end(pageFor(mode));
    return {
      '/statekeep.js': await script('global'),
      '/route.js': await script('features/route/global'),
      '/virtual.js': await script('features/virtual/standalone'),
      '/style.css':
        'nav { position: fixed; top: 0; right: 0 } .tall { height: 5000px } .box { height: 300px; overflow: auto } p { height: 30px; margin: 0 }',
      '/hash': html('hash'),
      '/path/index.html': html('path'),
      ...Object.fromEntries(ADDRESSES.map((path) => [`/path${path}`, html('path')])),
    };
  },
  { logged: true },
);

const screen = (page, ...headings) => shows(page, 'h1, h2', headings);
const has = (page, read, expected) => becomes(() => page.evaluate(read), expected);
const write = (page, ...args) =>
  page.evaluate((args) => Statekeep.write(...args).then(() => {}), args);

for (const [mode, prefix] of [
  ['hash', '/hash#'],
  ['path', '/path'],
]) {
  describe(`routing="${mode}"`, () => {
    it('follows links with no page load, and Back, Forward and a reload', async () => {
      const page = await site.open(prefix);
      await page.evaluate(() => (window.isSamePage = true));
      await page.click('#site');
      await screen(page, 'Site 3');
      await has(page, () => [document.title, document.activeElement.localName], ['Site 3', 'h1']);
      await shows(page, '[aria-current=page]', ['Site']);
      await page.click('#notes');
      await screen(page, 'Site 3', 'Notes of 3');
      await has(page, () => history.go(-2), undefined);
      await screen(page, 'Home');
      await has(page, () => [document.title, window.isSamePage], ['Start', true]);
      await page.goForward();
      await screen(page, 'Site 3');
      await page.reload();
      await screen(page, 'Site 3');
      assert.equal(page.url(), `${site.url}${prefix}/sites/3`);
    });

    it('shows the first route that matches, and keeps a parameter as text', async () => {
      const page = await site.open(`${prefix}/nowhere`);
      await screen(page, 'Not found');
      for (const [path, heading] of [
        ['/sites/new', 'New site'],
        ['/sites/<b>{{ route }}', 'Site <b>{{ route }}'],
        ['/sites/a%2Fb', 'Site a/b'],
        ['/sites/%E0%A4%A', 'Site %E0%A4%A'],
        ['/sites/3/more', 'Not found'],
      ]) {
        await write(page, 'route.path', path);
        await screen(page, heading);
      }
    });

    it('starts a new screen at the top, and returns to the old place', async () => {
      const page = await site.open(prefix);
      await screen(page, 'Home');
      await page.evaluate(() => scrollTo(0, 2000));
      await page.click('#site');
      await has(page, () => scrollY, 0);
      await page.evaluate(() => scrollTo(0, 700));
      await page.reload();
      await has(page, () => scrollY, 700);
      await page.goBack();
      await screen(page, 'Home');
      await has(page, () => scrollY, 2000);
    });

    it('returns to the same row of a virtual list', async () => {
      const page = await site.open(`${prefix}/list`);
      await write(
        page,
        'rows',
        Array.from({ length: 2000 }, (_, id) => ({ id })),
      );
      await page.locator('.box p').first().waitFor();
      await page.evaluate(() => (document.querySelector('.box').scrollTop = 36_010));
      const topRow = () => {
        const { left, top } = document.querySelector('.box')?.getBoundingClientRect() ?? {
          left: 0,
          top: 0,
        };
        return [15, 25].map((down) => document.elementFromPoint(left + 5, top + down).textContent);
      };
      await has(page, topRow, ['1200', '1201']);
      await page.click('#home');
      await screen(page, 'Home');
      await page.goBack();
      await has(page, topRow, ['1200', '1201']);
      await page.reload();
      await has(page, topRow, ['1200', '1201']);
    });

    it('lets an anchor scroll, and keeps the route through a reload', async () => {
      const page = await site.open(`${prefix}/sites/3`);
      await screen(page, 'Site 3');
      await page.click('#skip');
      await has(page, () => scrollY > 4000, true);
      await page.reload();
      await screen(page, 'Site 3');
    });

    it('types the query by its defaults, and leaves those out of the address', async () => {
      const page = await site.open(`${prefix}/list?page=3&all=what`);
      await has(page, () => Statekeep.peek('route.query'), { page: 3, all: false });
      await write(page, 'route.query', { all: true });
      await has(page, () => Statekeep.peek('route.query'), { page: 1, all: true });
      assert.equal(page.url(), `${site.url}${prefix}/list?all=true`);
    });

    it('adds one entry for a composed word', async () => {
      const page = await site.open(`${prefix}/list`);
      await screen(page, 'List');
      const before = await page.evaluate(() => history.length);
      await page.focus('input');
      const session = await page.context().newCDPSession(page);
      for (const text of ['n', 'な', 'なら']) {
        await session.send('Input.imeSetComposition', { text, selectionStart: 1, selectionEnd: 1 });
      }
      await session.send('Input.insertText', { text: '奈良' });
      await has(page, () => decodeURI(location.href).endsWith('?q=奈良'), true);
      await has(page, () => history.length, before + 1);
    });
  });
}

describe('in path mode, the browser keeps', () => {
  for (const [what, prepare, options] of [
    ['a link with a target', (link) => (link.target = '_blank')],
    ['a download', (link) => (link.download = 'site.html')],
    ['an address that no route is meant for', (link) => (link.href = '/path/other')],
    ['an address outside the base', (link) => (link.href = '/sites/3')],
    ['a modified click', () => {}, { modifiers: ['Shift'] }],
  ]) {
    it(what, async () => {
      const page = await site.open('/path');
      await screen(page, 'Home');
      await page.$eval('#site', prepare);
      await page.evaluate(() =>
        addEventListener('click', (event) => {
          window.wasTaken = event.defaultPrevented;
          event.preventDefault();
        }),
      );
      await page.click('#site', options);
      await has(page, () => [window.wasTaken, location.pathname], [false, '/path']);
    });
  }
});
