import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible, becomes, recordFrames, saved, shows } from './support/checks.js';
import { useSite } from './support/site.js';

const site = useSite(() => bundleDemo('expenses/index.html'), { strict: true });

const button = (page, name) => page.locator('main').getByRole('button', { name, exact: true });
const valuesOf = (page, selector) => page.$$eval(selector, (all) => all.map(({ value }) => value));
const rows = (page, texts) => becomes(() => valuesOf(page, 'td:nth-child(2) input'), texts);
const total = (page, text) => shows(page, '#totals', [text]);

async function open(options) {
  const page = await site.open('/expenses/', options);
  page.on('console', (message) => message.type() === 'warning' && site.errors.push(message.text()));
  await page.getByText('No expenses yet').waitFor();
  return page;
}

async function add(page, text, amount, category, day) {
  const form = page.locator('.entry');
  if (day) await form.getByLabel('Date').fill(day);
  await form.getByLabel('What for').fill(text);
  await form.getByLabel('Category').selectOption({ label: category });
  await form.getByLabel('Amount').fill(String(amount));
  await page.keyboard.press('Enter');
  await becomes(() => form.getByLabel('What for').inputValue(), '');
}

async function openWithThree(options) {
  const page = await open(options);
  await add(page, 'Café', 4.5, 'Food', '2020-01-05');
  await add(page, 'Bus', 2, 'Travel', '2020-02-01');
  await add(page, '<b>Bread</b>', 3, 'Food');
  await rows(page, ['<b>Bread</b>', 'Bus', 'Café']);
  return page;
}

test('has no script of its own, and says no expression twice', async () => {
  const html = await readFile(new URL('../../demo/expenses/index.html', import.meta.url), 'utf8');
  const scripts = [
    ...html.matchAll(/<script(?! type="application\/json")[^>]*?(?:src="(.*?)")?>/g),
  ];
  assert.deepEqual(
    scripts.map(([, src]) => src),
    ['../statekeep.global.js', '../shared/frame.js'],
  );
  const found = html.matchAll(
    /\{\{(.*?)\}\}|\s(?:data-[\w-]+|filter|sort|order|offset)="([^"{]*)"/gs,
  );
  const expressions = [...found].map(([, hole, whole]) => (hole ?? whole).trim());
  const computed = expressions.filter((text) => !/^[\w.]+$/.test(text));
  assert.ok(computed.length > 30);
  assert.deepEqual(computed, [...new Set(computed)]);
});

test('adds on today, totals by category, filters, sorts and edits in place', async () => {
  const page = await openWithThree();
  const today = await page.evaluate(() => new Date().toLocaleDateString('sv'));
  assert.deepEqual(await valuesOf(page, '[type=date]'), [today, today, '2020-02-01', '2020-01-05']);
  await total(page, '€9.50 in 3 expenses');
  await shows(page, '.bars .number', ['€7.50', '€2.00']);

  await page.getByLabel('Search').fill('CAFE');
  await total(page, '€4.50 in 1 expense');
  await page.getByLabel('Month').fill('2020-02');
  await page.getByText('No expense matches.').waitFor();
  await page.getByLabel('Search').clear();
  await rows(page, ['Bus']);
  await page.getByLabel('Month').clear();

  await button(page, 'Amount').click();
  await rows(page, ['Bus', '<b>Bread</b>', 'Café']);
  await button(page, 'Amount').click();
  await rows(page, ['Café', '<b>Bread</b>', 'Bus']);
  await page.locator('td [type=number]').last().fill('20');
  await page.keyboard.press('Enter');
  await rows(page, ['Bus', 'Café', '<b>Bread</b>']);
  await page.locator('td [type=date]').first().fill('2019-01-01');
  await button(page, 'Date').click();
  await saved(page);
  await page.reload();
  await total(page, '€27.50 in 3 expenses');
  await rows(page, ['<b>Bread</b>', 'Café', 'Bus']);
});

test('deletes only after a confirmation, and undoes that', async () => {
  const page = await openWithThree();
  page.once('dialog', (dialog) => dialog.dismiss());
  await button(page, 'Delete Bus').click();
  page.once('dialog', (dialog) => dialog.accept());
  await button(page, 'Delete Café').click();
  await rows(page, ['<b>Bread</b>', 'Bus']);
  await button(page, 'Undo').click();
  await rows(page, ['<b>Bread</b>', 'Bus', 'Café']);
});

test('lets the user add, rename and delete categories', async () => {
  const page = await openWithThree();
  await button(page, 'Categories').click();
  await page.getByLabel('New category').fill('Pets');
  await page.keyboard.press('Enter');
  await page.getByLabel('Name').first().fill('Meals');
  page.once('dialog', (dialog) => dialog.accept());
  await button(page, 'Delete Travel').click();
  await assertAccessible(page);
  await page.keyboard.press('Escape');
  await add(page, 'Hay', 1, 'Pets');
  await shows(page, '.bars li > :first-child', ['No category', 'Meals', 'Pets']);
});

test('exports to another profile, and says why a wrong file changes nothing', async () => {
  const page = await openWithThree();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Export').click(),
  ]);
  const other = await open({ viewport: { width: 360, height: 640 } });
  for (const answer of ['dismiss', 'accept']) {
    const asked = other.waitForEvent('dialog');
    await other.getByLabel('Import').setInputFiles(await download.path());
    await (await asked)[answer]();
    if (answer === 'dismiss') await total(other, '€0.00 in 0 expenses');
  }
  await other.getByRole('status').getByText('There are now 3 expenses').waitFor();
  const wrong = { name: 'a.json', mimeType: 'text/plain', buffer: Buffer.from('{"expenses": [') };
  await other.getByLabel('Import').setInputFiles(wrong);
  await other.getByRole('alert').getByText('cut off').waitFor();
  await other
    .getByLabel('Import')
    .setInputFiles({ ...wrong, buffer: Buffer.from('{"expenses": [1]}') });
  const reason = other.getByRole('alert').getByText('not a backup of this application');
  const { y, height } = await reason.boundingBox();
  assert.ok(y > 0 && y + height < 640);
  await total(other, '€9.50 in 3 expenses');
  assert.equal(site.errors.splice(0).length, 2);
});

test('rows show cents, and refuse an empty date or amount', async () => {
  const page = await openWithThree();
  assert.deepEqual(await valuesOf(page, 'td [type=number]'), ['3.00', '2.00', '4.50']);
  for (const [type, name] of [
    ['number', 'Amount'],
    ['date', 'Date'],
  ]) {
    await page.locator(`td [type=${type}]`).last().fill('');
    await page.getByLabel('Search').focus();
    await page.getByRole('alert').getByText(`${name} was not changed`).waitFor();
  }
  await saved(page);
  await page.reload();
  await total(page, '€9.50 in 3 expenses');
  assert.equal((await valuesOf(page, 'td [type=date]')).at(-1), '2020-01-05');
});

test('undoes the deletion of a category', async () => {
  const page = await openWithThree();
  await button(page, 'Categories').click();
  page.once('dialog', (dialog) => dialog.accept());
  await button(page, 'Delete Travel').click();
  await button(page, 'Done').click();
  await button(page, 'Undo').click();
  await shows(page, '.bars li > :first-child', ['Food', 'Travel']);
  await total(page, '€9.50 in 3 expenses');
});

test('pages through 20,000 samples, and a search starts again at the first page', async () => {
  const page = await open();
  await button(page, 'Load 20,000 samples').click();
  await button(page, 'Next').click();
  await shows(page, '.pager span', ['Page 2 of 2,000']);
  await page.getByLabel('Search').fill('cafe');
  await shows(page, '.pager span', ['Page 1 of 286']);
});

test('is dark in every frame once that is chosen', async () => {
  const page = await open({ colorScheme: 'light' });
  const frames = await recordFrames(
    page,
    () => getComputedStyle(document.documentElement).colorScheme,
  );
  await page.getByLabel('Theme').selectOption('dark');
  await page.reload();
  await page.getByText('No expenses yet').waitFor();
  assert.deepEqual(await frames(), ['dark']);
});

for (const [colorScheme, width] of [
  ['light', 1280],
  ['dark', 360],
]) {
  test(`passes axe, and fits, in ${colorScheme} at ${width}px`, async () => {
    const page = await openWithThree({ colorScheme, viewport: { width, height: 800 } });
    await assertAccessible(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
  });
}
