import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sampleParts } from '../../demo/table/parts.js';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible, becomes, saved, shows } from './support/checks.js';
import { useSite } from './support/site.js';

const site = useSite(() => bundleDemo('table/index.html'), { strict: true });
const parts = sampleParts(10_000);

const press = (page, name) => page.locator('main').getByRole('button', { name }).click();

function showsPage(page, all, number = 0) {
  const ids = all.slice(number * 15, number * 15 + 15).map(({ id }) => String(id));
  return shows(page, 'td.id', ids);
}

test('pages, sorts and filters 10,000 rows', async () => {
  const page = await site.open('/table/');
  await shows(page, 'main [role=status]', ['10,000 parts, page 1']);
  await press(page, 'Next');
  await showsPage(page, parts, 1);
  await press(page, 'Price');
  await showsPage(
    page,
    parts.toSorted((a, b) => a.price - b.price),
  );
  await press(page, 'Price');
  const dearest = parts.toSorted((a, b) => b.price - a.price);
  await showsPage(page, dearest);
  await assertAccessible(page);

  await press(page, 'Next');
  await page.getByRole('searchbox').pressSequentially('brass bolt');
  const bolts = dearest.filter(({ name }) => name.startsWith('Brass bolt'));
  await showsPage(page, bolts);
  await page.getByLabel('Low stock only').click();
  await showsPage(
    page,
    bolts.filter(({ count }) => count < 20),
  );
  assert.ok(await page.getByRole('button', { name: 'Next' }).isDisabled());
});

test('an edit in a sorted view lands on its row, in a second tab and after a reload', async () => {
  const page = await site.open('/table/');
  await press(page, 'No.');
  await page.getByLabel('Name of part 9999').fill('Golden pin');
  await page.keyboard.press('Tab');
  await page.keyboard.type('7\n');
  await saved(page);

  const other = await site.open('/table/');
  await other.getByRole('searchbox').fill('golden');
  await shows(other, '.low td.id', ['9999']);
  await other.getByLabel('Part 9999 is on order').click();
  await becomes(() => page.getByLabel('Part 9999 is on order').isChecked(), true);

  await page.reload();
  await page.getByRole('searchbox').fill('golden');
  assert.equal(await page.getByLabel('Stock of part 9999').inputValue(), '7');
});
