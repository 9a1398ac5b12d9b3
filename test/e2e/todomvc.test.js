import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible, becomes, saved, shows } from './support/checks.js';
import { useSite } from './support/site.js';

const site = useSite(() => bundleDemo('todomvc/index.html'), { strict: true });

async function openWith(...titles) {
  const page = await site.open('/todomvc/');
  await page.locator('[key=todos][persist][ready]').waitFor({ state: 'attached' });
  for (const title of titles) {
    await page.keyboard.type(title);
    await page.keyboard.press('Enter');
  }
  return page;
}

const lists = (page, ...titles) => shows(page, '.todo-list label', titles);

async function edit(page, position, text, key) {
  await page.locator('.todo-list label').nth(position).dblclick();
  await page.locator('li.editing .edit:focus').waitFor();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.press('Backspace');
  await page.keyboard.type(text);
  await page.keyboard.press(key);
  await shows(page, '.editing', []);
}

test('starts with the focus in the field, and with no list or footer', async () => {
  const page = await openWith();
  await page.locator('.new-todo:focus').waitFor();
  await shows(page, '.main, .footer', []);
});

test('adds trimmed titles, no blank ones, and counts them', async () => {
  const page = await openWith('  Milk ', '   ');
  await shows(page, '.todo-count', ['1 item left']);
  await page.keyboard.type('<b>{{ todos }}</b>\n');
  await lists(page, 'Milk', '<b>{{ todos }}</b>');
  await shows(page, '.todo-count', ['2 items left']);
  assert.equal(await page.locator('.todo-list label').first().textContent(), 'Milk');
  assert.equal(await page.inputValue('.new-todo'), '');
});

test('ticks one or all, clears the completed, and deletes', async () => {
  const page = await openWith('Milk', 'Tea', 'Rice');
  const allAreDone = (expected) => becomes(() => page.isChecked('.toggle-all'), expected);
  await shows(page, '.clear-completed', []);
  await page.click('[for=toggle-all]');
  await shows(page, 'li.completed', ['Milk', 'Tea', 'Rice']);
  await page.locator('.toggle').nth(1).click();
  await allAreDone(false);
  await page.locator('.toggle').nth(1).click();
  await allAreDone(true);
  await page.click('[for=toggle-all]');
  await shows(page, '.todo-count', ['3 items left']);
  await page.locator('.toggle').first().click();
  await assertAccessible(page);
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.evaluate(() => Promise.allSettled(document.getAnimations().map((a) => a.finished)));
  await assertAccessible(page);
  await page.click('.clear-completed');
  await lists(page, 'Tea', 'Rice');
  await page.hover('.todo-list li');
  await page.click('.destroy');
  await lists(page, 'Rice');
});

test('an edit is saved by Enter and by blur, dropped by Escape, and deletes when blank', async () => {
  const page = await openWith('Milk', 'Tea', 'Rice');
  await edit(page, 0, ' Oat milk ', 'Enter');
  await edit(page, 1, 'Green tea', 'Tab');
  await edit(page, 2, 'Never', 'Escape');
  await lists(page, 'Oat milk', 'Green tea', 'Rice');
  await edit(page, 1, ' ', 'Enter');
  await lists(page, 'Oat milk', 'Rice');
});

test('routes filter the list, with Back, and all is there after a reload', async () => {
  const page = await openWith('Milk', 'Tea', 'Rice');
  await page.click('.toggle');
  await page.click('[href="#/active"]');
  await lists(page, 'Tea', 'Rice');
  await page.click('.toggle');
  await lists(page, 'Rice');
  await page.click('[href="#/completed"]');
  await saved(page);
  await page.reload();
  await lists(page, 'Milk', 'Tea');
  await shows(page, '.selected', ['Completed']);
  await page.goBack();
  await lists(page, 'Rice');
  await page.goBack();
  await lists(page, 'Milk', 'Tea', 'Rice');
  await shows(page, '.selected', ['All']);
});
