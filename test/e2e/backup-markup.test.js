/* global Statekeep */
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { describe, it } from 'node:test';
import { bundleScript } from './support/bundle.js';
import { useSite } from './support/site.js';

const PAGE = `<!doctype html><html lang="en"><script src="/statekeep.js"></script>
<state-object store="trips" init='{ "city": "Oslo", "theme": "dark" }' persist>
  <p>{{ city }} {{ theme }}</p>
  <button id="all" data-on-click="download('trips.json')">Export</button>
  <button id="some" data-on-click="download('city.json', ['city'])">Export the city</button>
  <button id="nameless" data-on-click="download()">Export</button>
  <button id="change" data-on-click="city = 'Rome'; theme = 'light'">Change</button>
  <input id="open" type="file" data-on-change="restore($event.target.files[0])">
  <input id="open-some" type="file" data-on-change="restore($value, ['theme'])">
</state-object>`;

const site = useSite(
  async () => ({
    '/statekeep.js': await bundleScript('components/global.ts', { format: 'iife' }),
    '/index.html': PAGE,
  }),
  { strict: true },
);

const shows = (tab, text) => tab.getByText(text, { exact: true }).waitFor();

async function open() {
  const tab = await site.open();
  await shows(tab, 'Oslo dark');
  return tab;
}

async function download(tab, button) {
  const [file] = await Promise.all([tab.waitForEvent('download'), tab.click(button)]);
  return { name: file.suggestedFilename(), path: await file.path() };
}

async function pick(tab, input, file) {
  const [chooser] = await Promise.all([tab.waitForEvent('filechooser'), tab.click(input)]);
  await chooser.setFiles(file);
}

async function change(tab) {
  await tab.click('#change');
  await shows(tab, 'Rome light');
}

/** The error that `act` makes the element fire. */
async function errorOf(tab, act) {
  await tab.evaluate(() => {
    window.failure = new Promise((resolve) =>
      addEventListener('state-error', (event) => {
        event.preventDefault();
        resolve({ code: event.detail.code, message: event.detail.message });
      }),
    );
  });
  await act();
  return tab.evaluate(() => window.failure);
}

describe('download() and restore()', () => {
  it("save the element's store to a file, and restore it to disk", async () => {
    const tab = await open();
    const { name, path } = await download(tab, '#all');
    assert.equal(name, 'trips.json');
    await change(tab);
    await pick(tab, '#open', path);
    await shows(tab, 'Oslo dark');
    await tab.evaluate(() => Statekeep.settled());
    await tab.reload();
    await shows(tab, 'Oslo dark');
  });

  it('empty the picker, so that the same file restores again', async () => {
    const tab = await open();
    const { path } = await download(tab, '#all');
    for (let round = 0; round < 2; round++) {
      await change(tab);
      await pick(tab, '#open', path);
      await shows(tab, 'Oslo dark');
      assert.equal(await tab.inputValue('#open'), '');
    }
  });

  it('take only the listed keys', async () => {
    const tab = await open();
    const some = JSON.parse(await readFile((await download(tab, '#some')).path, 'utf8'));
    assert.deepEqual(Object.keys(some.keys), ['city']);
    const { path } = await download(tab, '#all');
    await change(tab);
    await pick(tab, '#open-some', path);
    await shows(tab, 'Rome dark');
  });

  it('report a damaged file, and change nothing', async () => {
    const tab = await open();
    const file = {
      name: 'cut.json',
      mimeType: 'application/json',
      buffer: Buffer.from('{"city": "Ro'),
    };
    const { code, message } = await errorOf(tab, () => pick(tab, '#open', file));
    assert.equal(code, 'import');
    assert.match(message, /cut off/);
    assert.equal(await tab.textContent('p'), 'Oslo dark');
  });

  it('ask for a file name', async () => {
    const tab = await open();
    assert.match((await errorOf(tab, () => tab.click('#nameless'))).message, /needs a file name/);
  });

  it('are refused outside a handler', async () => {
    const tab = await open();
    const show = () =>
      tab.evaluate(() => {
        const element = document.createElement('state-object');
        element.textContent = "{{ download('a.json') }}";
        document.body.append(element);
      });
    assert.match((await errorOf(tab, show)).message, /Only a data-on handler can call download/);
  });
});
