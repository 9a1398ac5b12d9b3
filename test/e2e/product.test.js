import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible, recordFrames, saved, shows } from './support/checks.js';
import { useSite } from './support/site.js';

const site = useSite(() => bundleDemo('product/index.html'), { strict: true });

const alive = (page) => page.locator('state-repeat[ready]').waitFor({ state: 'attached' });

test('reads the same with scripts off', async () => {
  const [off, on] = [
    await site.open('/product/', { javaScriptEnabled: false }),
    await site.open('/product/'),
  ];
  await alive(on);
  const text = await off.innerText('main');
  assert.match(text, /Enamel kettle[^]*€48\.00\s+14 in stock/);
  assert.equal(await on.innerText('main'), text);
  await shows(on, 'blockquote', [
    'Does it whistle? And what does {{ p.finishes.moss.price }} do here?',
  ]);
});

test('comes alive without changing any text, attribute or element that shows', async () => {
  const page = await site.open('/product/');
  await page.addInitScript(() => {
    window.changes = [];
    const isVisible = ({ type, target, attributeName, addedNodes, removedNodes }) =>
      type === 'childList'
        ? [...addedNodes, ...removedNodes].some(
            ({ nodeName }) => !/^(#comment|TEMPLATE)$/.test(nodeName),
          )
        : !(target instanceof Comment) &&
          !/^(state-|template)/.test(target.localName) &&
          !/^(aria-invalid$|data-sk-)/.test(attributeName);
    const note = (records) =>
      window.changes.push(...records.filter(isVisible).map(({ target }) => target.nodeName));
    const all = { subtree: true, childList: true, attributes: true, characterData: true };
    // Module scripts run after this event.
    const observe = () => new MutationObserver(note).observe(document.querySelector('main'), all);
    document.addEventListener('readystatechange', observe, { once: true });
  });
  await page.reload();
  await alive(page);
  assert.deepEqual(await page.evaluate(() => window.changes), []);
  await page.getByLabel('Clay').click();
  assert.ok((await page.evaluate(() => window.changes)).includes('svg'));
});

test('follows the choice, and keeps the basket', async () => {
  const page = await site.open('/product/');
  await alive(page);
  await page.getByLabel('Ink').click();
  await shows(page, 'main .badge', ['Sold out']);
  assert.ok(await page.isDisabled('.primary'));
  await page.getByLabel('Clay').click();
  await page.getByLabel('Quantity').fill('2');
  await page.keyboard.press('Enter');
  await saved(page);
  await page.reload();
  await page.getByText('2 × Clay, €104.00').waitFor();
  await assertAccessible(page);
  await page.getByRole('button', { name: 'Remove' }).click();
  await shows(page, '.basket li', []);
});

test('shows the saved basket in every frame, from the first', async () => {
  const page = await site.open('/product/');
  const frames = await recordFrames(page, () => document.querySelectorAll('.basket li').length);
  for (const [index, finish] of ['Moss', 'Clay'].entries()) {
    await page.getByLabel(finish, { exact: true }).click();
    await page.click('.primary');
    await page.reload();
    await saved(page);
    assert.deepEqual(await frames(), [index + 1]);
  }
});

test('the basket never holds more than the stock', async () => {
  const page = await site.open('/product/');
  await alive(page);
  await page.getByLabel('Clay', { exact: true }).check();
  const add = page.getByRole('button', { name: 'Add to basket' });
  for (const quantity of ['2', '2', '1']) {
    await page.getByLabel('Quantity').fill(quantity);
    await add.click();
  }
  await page.getByText('3 × Clay').waitFor();
  assert.ok(await add.isDisabled());
});
