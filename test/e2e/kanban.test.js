import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible, becomes, saved } from './support/checks.js';
import { useSite } from './support/site.js';

const START = ['seeds gate barrel', 'bed', 'compost'];

const site = useSite(() => bundleDemo('kanban/index.html'), { strict: true });

/** Opens a window on the test's profile, or with `options` on a profile of its own. */
async function open(options) {
  const page = await site.open('/kanban/', options);
  await shows(page, START);
  return page;
}

const card = (page, id) => page.locator(`[data-card="${id}"]`);
const button = (page, name) => page.locator('main').getByRole('button', { name, exact: true });

/** The cards of each column, with a mark where the count disagrees. */
const columnsOf = (page) =>
  page.$$eval('[data-column]', (columns) =>
    columns.map((column) => {
      const ids = [...column.querySelectorAll('[data-card]')].map(({ dataset }) => dataset.card);
      const count = column.querySelector('.badge').textContent;
      return ids.join(' ') + (count === String(ids.length) ? '' : ` (counted ${count})`);
    }),
  );

const shows = (page, columns) => becomes(() => columnsOf(page), columns);

const choose = (page, buffer) =>
  page.getByLabel('Import').setInputFiles({ name: 'board.json', mimeType: 'text/plain', buffer });

test('cards are dragged between and within columns', async () => {
  const page = await open();
  const topOfCard = { targetPosition: { x: 40, y: 5 } };
  await card(page, 'gate').dragTo(card(page, 'bed'), topOfCard);
  await shows(page, ['seeds barrel', 'gate bed', 'compost']);
  await card(page, 'barrel').dragTo(card(page, 'seeds'), topOfCard);
  await card(page, 'bed').dragTo(page.locator('[data-column="done"]'));
  await shows(page, ['barrel seeds', 'gate', 'compost bed']);
  await page.getByText('2 of 5 done').waitFor();
  assert.equal(await page.locator('[data-drop]').count(), 0);
});

test('arrow keys move a card, which keeps the focus, and the move is announced', async () => {
  const page = await open();
  await card(page, 'seeds').focus();
  for (const [key, columns] of [
    ['ArrowUp', START],
    ['ArrowLeft', START],
    ['ArrowDown', ['gate seeds barrel', 'bed', 'compost']],
    ['ArrowRight', ['gate barrel', 'bed seeds', 'compost']],
    ['ArrowUp', ['gate barrel', 'seeds bed', 'compost']],
    ['ArrowRight', ['gate barrel', 'bed', 'seeds compost']],
    ['Control+z', ['gate barrel', 'seeds bed', 'compost']],
    ['Control+Shift+z', ['gate barrel', 'bed', 'seeds compost']],
  ]) {
    await page.keyboard.press(key);
    await shows(page, columns);
    await page.locator('[data-card="seeds"]:focus').waitFor();
  }
  await page.getByRole('status').getByText('Order tomato seeds: Done, 1 of 2').waitFor();
});

test('the buttons add, delete, undo and redo, and the first cards are no step', async () => {
  const page = await open();
  assert.equal(await button(page, 'Undo').isDisabled(), true);
  await page.getByLabel('New card').fill(' <b>Rake</b> ');
  await page.keyboard.press('Enter');
  await button(page, 'Move <b>Rake</b> on').click();
  await page.getByRole('region', { name: 'Doing' }).getByText('<b>Rake</b>').waitFor();
  await button(page, 'Delete Turn the compost').click();
  await page.getByText('0 of 5 done').waitFor();
  for (let step = 0; step < 3; step++) await button(page, 'Undo').click();
  await shows(page, START);
  assert.equal(await button(page, 'Undo').isDisabled(), true);
  await button(page, 'Redo').click();
  await page.getByText('1 of 6 done').waitFor();
});

test('two windows follow each other, undo only their own, and survive a reload', async () => {
  const [left, right] = [await open(), await open()];
  await card(left, 'seeds').press('ArrowRight');
  await shows(right, ['gate barrel', 'seeds bed', 'compost']);
  assert.equal(await button(right, 'Undo').isDisabled(), true);
  await card(right, 'bed').press('ArrowRight');
  await shows(left, ['gate barrel', 'seeds', 'compost bed']);
  await button(left, 'Undo').click();
  const outcome = ['seeds gate barrel', '', 'compost bed'];
  await shows(right, outcome);
  await left.reload();
  await shows(left, outcome);
});

test('two windows that move cards without hearing of each other lose and double none', async () => {
  const [left, right] = [await open(), await open()];
  await left.evaluate(() => void (BroadcastChannel.prototype.postMessage = () => {}));
  for (const id of ['seeds', 'gate']) await card(left, id).press('ArrowRight');
  await saved(left);
  await card(right, 'gate').dragTo(right.locator('[data-column="done"]'));
  for (const page of [left, right]) await shows(page, ['barrel', 'seeds bed', 'compost gate']);
});

test('an export restores the board in another profile, also after a trip through Windows', async () => {
  const page = await open();
  await card(page, 'bed').press('ArrowRight');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Export').click(),
  ]);
  const text = await readFile(await download.path(), 'utf8');

  const other = await open({});
  await choose(other, Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
  await shows(other, ['seeds gate barrel', '', 'bed compost']);
  await button(other, 'Undo').click();
  await shows(other, START);
});

test('a wrong file changes nothing and says why', async () => {
  const page = await open();
  for (const [text, says] of [
    ['{"kanban": [', 'cut off'],
    ['{"name": "left-pad"}', 'none of the keys'],
    ['{"kanban": [null]}', 'does not hold a list of cards'],
  ]) {
    await choose(page, Buffer.from(text));
    await page.getByRole('alert').getByText(says).waitFor();
    await shows(page, START);
  }
});

for (const [colorScheme, width] of [
  ['light', 1280],
  ['dark', 360],
]) {
  test(`passes axe, and fits, in ${colorScheme} at ${width}px`, async () => {
    const page = await open({ colorScheme, viewport: { width, height: 800 } });
    await assertAccessible(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
  });
}

test('a double click deletes one card, and the focus stays on the board', async () => {
  const page = await open();
  const hasFocus = () => page.evaluate(() => !!document.activeElement.closest('.board'));
  await button(page, 'Delete Order tomato seeds').dblclick({ delay: 50 });
  await shows(page, ['gate barrel', 'bed', 'compost']);
  await becomes(hasFocus, true);
  await button(page, 'Delete Build the raised bed').press('Enter');
  await shows(page, ['gate barrel', '', 'compost']);
  await becomes(hasFocus, true);
});
