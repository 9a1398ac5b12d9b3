import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible } from './support/checks.js';
import { useSite } from './support/site.js';

const routes = async () => ({
  ...(await bundleDemo('index.html')),
  ...(await bundleDemo('together/index.html')),
});

const site = useSite(routes, { strict: true });
const open = (options) => site.open('/together/', options);

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

/** Waits until the markup, the Lit component and the script all show this many items. */
async function agree(page, packed, total) {
  await page.waitForFunction(
    ([packed, total]) =>
      document.querySelectorAll('#markup li').length === total &&
      document.querySelectorAll('#markup :checked').length === packed &&
      document.querySelector('#component').textContent.includes(`${packed} of ${total} packed`) &&
      document
        .querySelector('#activity p')
        ?.textContent.endsWith(`: ${total - packed} left to pack`),
    [packed, total],
  );
}

test('items are added, ticked and deleted by keyboard', async () => {
  const page = await open();
  await agree(page, 2, 5);
  await page.getByLabel('Item', { exact: true }).focus();
  await page.keyboard.type('<b>Rope</b> {{ trip }}\n');
  await agree(page, 2, 6);
  assert.equal(await page.locator('#markup li span').last().innerText(), '<b>Rope</b> {{ trip }}');
  for (const key of ['Tab', 'Tab', 'Space']) await page.keyboard.press(key);
  await agree(page, 1, 6);
  for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
  await agree(page, 1, 5);
  assert.equal(await page.title(), '(4) Packing list');
});

test('a second tab follows each of the three writers, and a reload keeps it all', async () => {
  const [first, second] = [await open(), await open()];
  await first.getByLabel('Item', { exact: true }).fill('Rope');
  await press(first, 'Add');
  await first.getByRole('checkbox', { name: 'Rope' }).check();
  await press(first, 'Delete Tent');
  await agree(second, 2, 5);
  assert.match(await second.locator('#activity p').first().innerText(), /another tab/);

  await press(second, 'Pack all');
  await agree(first, 5, 5);
  await first.reload();
  await agree(first, 5, 5);
  assert.equal(await first.locator('#markup li span').last().innerText(), 'Rope');

  await press(first, 'Start over');
  await agree(second, 2, 5);
});

test('the inspector edits the page, steps back, exports and imports', async () => {
  const page = await open();
  await agree(page, 2, 5);
  await press(page, 'Inspector');
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Export')]);
  const backup = readFileSync(await download.path());

  await page.locator('[data-path="trip.items"]').press('Delete');
  await agree(page, 0, 0);
  await press(page, 'Step back');
  await agree(page, 2, 5);
  await press(page, 'Step forward');
  await agree(page, 0, 0);

  const choose = async (buffer) => {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Import')]);
    await chooser.setFiles({ name: 'backup.json', mimeType: 'application/json', buffer });
  };
  await choose(backup.subarray(0, -9));
  await page.getByRole('status').getByText('cannot be read as JSON').waitFor();
  await choose(backup);
  await page.getByText('Imported 1 key.').waitFor();
  await agree(page, 2, 5);
});

for (const colorScheme of ['light', 'dark']) {
  test(`the index, the demo and both panels pass axe in ${colorScheme}`, async () => {
    const page = await site.open('/', { colorScheme, viewport: { width: 1440, height: 900 } });
    await assertAccessible(page);
    await page.getByRole('link', { name: 'Packing list' }).click();
    await agree(page, 2, 5);
    await page.locator('pre', { hasText: '<state-repeat key="trip.items"' }).waitFor();
    await assertAccessible(page);

    await press(page, 'Inspector');
    await page.locator('[data-path="trip.items"]').click();
    await press(page, 'Pack all');
    await press(page, 'Step back');
    await page.locator('[data-path="trip.items[id=1]"]').press('F2');
    await assertAccessible(page);
  });
}

test('nothing is wider than a phone, and the frame leads back to the index', async () => {
  const page = await open({ viewport: { width: 320, height: 640 } });
  const width = () => page.evaluate(() => document.documentElement.scrollWidth);
  await agree(page, 2, 5);
  assert.equal(await width(), 320);
  await page.getByRole('link', { name: 'Statekeep demos' }).click();
  await page.getByRole('link', { name: 'Kanban' }).waitFor();
  assert.equal(await width(), 320);
});
