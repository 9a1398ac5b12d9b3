import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sampleParts } from '../../demo/table/parts.js';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible, becomes, saved, shows } from './support/checks.js';
import { useSite } from './support/site.js';

const site = useSite(() => bundleDemo('table/index.html'), { strict: true });
const parts = sampleParts(100_000);

const press = (page, name) => page.locator('main').getByRole('button', { name }).click();

/** The ids of the rows that can be seen below the sticky head, and whether they fill that space. */
const inSight = (page) =>
  page.evaluate(() => {
    const top = document.querySelector('th').getBoundingClientRect().bottom;
    const { bottom } = document.querySelector('.scroll').getBoundingClientRect();
    const rows = [...document.querySelectorAll('tbody tr')]
      .map((row) => ({ id: +row.cells[0].textContent, box: row.getBoundingClientRect() }))
      .filter(({ box }) => box.bottom > top + 2 && box.top < bottom - 2);
    const isFilled = rows[0]?.box.top <= top + 2 && rows.at(-1).box.bottom >= bottom - 2;
    return { ids: rows.map(({ id }) => id), isFilled };
  });

function startsWith(page, all) {
  const ids = all.slice(0, 5).map(({ id }) => id);
  return becomes(async () => (await inSight(page)).ids.slice(0, 5), ids);
}

test('scrolls through 100,000 rows by wheel and keys', async () => {
  const page = await site.open('/table/');
  await shows(page, 'main [role=status]', ['100,000 parts']);
  const { height } = await page.locator('tbody tr').nth(1).boundingBox();
  await page.getByRole('region', { name: 'Parts' }).hover();
  for (const row of [10, 20, 5020]) {
    const [first] = (await inSight(page)).ids;
    await page.mouse.wheel(0, (row - first + 1) * height);
    await startsWith(page, parts.slice(row));
    assert.ok((await inSight(page)).isFilled);
  }
  assert.ok((await page.locator('tbody tr').count()) < 60);
  await assertAccessible(page);

  await page.getByRole('region', { name: 'Parts' }).focus();
  await page.keyboard.press('End');
  await becomes(async () => (await inSight(page)).ids.at(-1), 100_000);
  await page.keyboard.press('PageUp');
  await becomes(async () => (await inSight(page)).ids.at(-1) < 99_997, true);
  await page.keyboard.press('Home');
  await startsWith(page, parts);
});

test('sorts and filters them', async () => {
  const page = await site.open('/table/');
  await press(page, 'Price');
  await startsWith(
    page,
    parts.toSorted((a, b) => a.price - b.price),
  );
  await press(page, 'Price');
  const dearest = parts.toSorted((a, b) => b.price - a.price);
  await startsWith(page, dearest);

  await page.getByRole('searchbox').pressSequentially('brass bolt');
  const bolts = dearest.filter(({ name }) => name.startsWith('Brass bolt'));
  await startsWith(page, bolts);
  await page.getByLabel('Low stock only').click();
  const low = bolts.filter(({ count }) => count < 20);
  await startsWith(page, low);
  await shows(page, 'main [role=status]', [`${low.length} parts`]);
  await page.getByRole('searchbox').fill('gold');
  await shows(page, 'main p.muted', ['No part matches.']);
});

test('an edit in a sorted view lands on its row, in a second tab and after a reload', async () => {
  const page = await site.open('/table/');
  await press(page, 'No.');
  await page.getByLabel('Name of part 99999').fill('Golden pin');
  await page.keyboard.press('Tab');
  await page.keyboard.type('7\n');
  await saved(page);

  const other = await site.open('/table/');
  await other.getByRole('searchbox').fill('golden');
  await shows(other, '.low td.id', ['99999']);
  await other.getByLabel('Part 99999 is on order').click();
  await becomes(() => page.getByLabel('Part 99999 is on order').isChecked(), true);

  await page.reload();
  await page.getByRole('searchbox').fill('golden');
  assert.equal(await page.getByLabel('Stock of part 99999').inputValue(), '7');
});

test('a phone shows the longest name whole, with its size', async () => {
  const page = await site.open('/table/', { viewport: { width: 360, height: 740 } });
  await page.getByRole('searchbox').fill('titanium bushing 60');
  const name = page.locator('td.name input').first();
  await becomes(() => name.inputValue(), 'Titanium bushing, 60 mm');
  assert.ok(await name.evaluate((input) => input.scrollWidth <= input.clientWidth));
});

test('on a phone, finds a part by its number, shows all of it, and refuses a bad count', async () => {
  const page = await site.open('/table/', { viewport: { width: 360, height: 740 } });
  await page.getByLabel('Search').fill('4711');
  await shows(page, 'td.id', ['4711']);
  await page.getByLabel('Part 4711 is on order').check();
  const count = page.getByLabel('Stock of part 4711');
  for (const wrong of ['-5', '2.5', '']) {
    await count.fill(wrong);
    await page.keyboard.press('Enter');
    await page.getByRole('alert').getByText('Stock of part 4711 was not changed').waitFor();
  }
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await saved(page);
  await page.reload();
  await page.getByLabel('Search').fill('4711');
  assert.equal(await count.inputValue(), String(parts[4710].count));
});
