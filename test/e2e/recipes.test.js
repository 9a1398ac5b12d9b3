import assert from 'node:assert/strict';
import { it } from 'node:test';
import { findExamples } from '../docs/examples.js';
import { readPage } from '../docs/pages.js';
import { bundleScript } from './support/bundle.js';
import { assertAccessible, becomes, shows } from './support/checks.js';
import { useSite } from './support/site.js';

// The recipes for widgets, used by keyboard alone and checked with axe.

const site = useSite(async () => ({
  '/statekeep.js': await bundleScript('components/global.ts', { format: 'iife' }),
  '/texts/en.json': '{ "due": "Due on" }',
  '/texts/de.json': '{ "due": "Fällig am" }',
}));

/** Opens the recipe whose markup has `sign` in it. */
async function open(sign) {
  const { html } = findExamples(readPage('docs/recipes.md')).find(({ html }) =>
    html?.includes(sign),
  );
  site.routes['/index.html'] = `<!doctype html><html lang="en"><title>Recipe</title>
    <script src="/statekeep.js"></script><main><h1>Recipe</h1>${html}</main>`;
  const page = await site.open('/');
  await page.evaluate(() => globalThis.Statekeep.settled());
  assert.equal(await page.locator(':focus').count(), 0);
  await assertAccessible(page);
  return page;
}

/** Presses each key, and waits for the focus to be on the element with that text. */
async function walk(page, ...steps) {
  for (const [key, text] of steps) {
    await page.keyboard.press(key);
    await becomes(() => page.evaluate(() => document.activeElement.textContent), text);
  }
  await assertAccessible(page);
}

it('tabs', async () => {
  const page = await open('role="tablist"');
  await walk(
    page,
    ['Tab', 'Care'],
    ['ArrowRight', 'Harvest'],
    ['ArrowRight', 'Care'],
    ['End', 'Harvest'],
  );
  await walk(page, ['Tab', 'Pick in July.']);
});

it('a dropdown', async () => {
  const page = await open('popovertarget');
  await walk(page, ['Tab', 'Sort by name'], ['Enter', 'Sort by name'], ['Tab', 'name']);
  await walk(page, ['Escape', 'Sort by name'], ['Enter', 'Sort by name'], ['Tab', 'name']);
  await walk(page, ['Tab', 'date'], ['Enter', 'Sort by date']);
});

it('a dialog', async () => {
  const page = await open('<dialog');
  await walk(page, ['Tab', 'Empty the cart'], ['Enter', 'Keep']);
  await walk(page, ['Escape', 'Empty the cart']);
});

it('a toast', async () => {
  const page = await open('data-on-toast');
  await walk(page, ['Tab', 'Save'], ['Enter', 'Save']);
  await page.keyboard.press('Enter');
  await shows(page, '[role=status] p', ['Saved']);
});

it('translations', async () => {
  const page = await open('/texts/');
  await page.keyboard.press('Tab');
  await page.keyboard.press('ArrowDown');
  await shows(page, 'p', ['Fällig am 7. März 2026']);
  await assertAccessible(page);
});
