import assert from 'node:assert/strict';
import { beforeEach, test } from 'node:test';
import { createOffice } from '../../demo/inspections/server.js';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible, saved, shows } from './support/checks.js';
import { useSite } from './support/site.js';
import { until } from '../support/until.js';

const PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==';
const PHOTO = { name: 'wall.png', mimeType: 'image/png', buffer: Buffer.from(PNG, 'base64') };

const site = useSite(() => bundleDemo('inspections/index.html'), { strict: true, onDisk: true });

beforeEach(() => {
  const office = createOffice();
  for (const path of ['line', 'sites', 'sites/mill/reports'])
    site.routes[`/api/office/${path}`] = office;
});

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

async function report(page, damp, photo) {
  await page.getByRole('link', { name: 'Inspect Old Mill' }).click();
  await page.getByLabel(damp, { exact: true }).check();
  await press(page, 'Next');
  if (photo) {
    await page.getByLabel('Photo', { exact: true }).setInputFiles(photo);
    await page.getByAltText('The chosen photo').waitFor();
    await saved(page);
    await page.reload();
    await page.waitForFunction(() => document.querySelector('.photo')?.naturalWidth === 1);
  }
  await assertAccessible(page);
  await press(page, 'Finish');
  await page.getByRole('heading', { name: 'Sites' }).waitFor();
}

/** The browser logs each request that fails. */
function takeNetworkErrors(pattern) {
  for (const logged of site.errors.splice(0)) assert.match(logged, pattern);
}

test('a report with a photo waits while the line is cut, and then reaches the office', async () => {
  const page = await site.open('/inspections/');
  await page.getByText('Old Mill').waitFor();
  await page.getByRole('switch').click();
  await page.getByText('The office cannot be reached').waitFor();
  await report(page, 'Damp', PHOTO);
  await page.reload();
  await shows(page, '.badge', ['waiting']);
  await assertAccessible(page);
  await page.getByRole('switch').click();
  await page.getByText('1 report at the office').waitFor();
  await page.getByText('Every report has reached the office.').waitFor();
  const [mill] = await (await fetch(`${site.url}/api/office/sites`)).json();
  assert.deepEqual(
    mill.reports.map(({ damp, hasPhoto }) => [damp, hasPhoto]),
    [['damp', true]],
  );
  takeNetworkErrors(/ERR_|could not be reached/);
});

test('a refused report says why, and can be corrected', async () => {
  const page = await site.open('/inspections/');
  await report(page, 'Flooded');
  await page.getByText('A flooded basement needs a note.').waitFor();
  await press(page, 'Correct');
  await page.getByLabel('Note').fill('Ankle deep');
  await press(page, 'Finish');
  await page.getByText('1 report at the office').waitFor();
  takeNetworkErrors(/422/);
});

test('it has no script of its own, can be installed, and opens with no server', async () => {
  const page = await site.open('/inspections/');
  const session = await site.context.newCDPSession(page);
  await page.getByText('Old Mill').waitFor();
  assert.deepEqual((await session.send('Page.getInstallabilityErrors')).installabilityErrors, []);
  assert.equal(await page.locator('script:not([src])').count(), 0);
  await until(() =>
    page.evaluate(async () => {
      const addresses = [...document.querySelectorAll('script, [rel=stylesheet]')].map(
        (one) => one.src ?? one.href,
      );
      return (await Promise.all(['./', ...addresses].map((url) => caches.match(url)))).every(
        Boolean,
      );
    }),
  );
  await saved(page);
  for (const address of Object.keys(site.routes))
    site.routes[address] = (request) => request.socket.destroy();
  await page.reload();
  await page.getByText('These are the sites as they last were').waitFor();
  await report(page, 'Dry');
  await shows(page, '.badge', ['waiting']);
  await page.close();
  takeNetworkErrors(/ERR_|could not be reached|fetching the script/);
});
