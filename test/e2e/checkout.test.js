import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createShop } from '../../demo/checkout/server.js';
import { until } from '../support/until.js';
import { launchProfile, makeProfileFolder, removeProfileFolder } from './support/browser.js';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible, becomes, saved } from './support/checks.js';
import { useSite } from './support/site.js';

const CARD = '1234 5678 1234 5678';

const shop = createShop();
const site = useSite(
  async () => ({
    ...(await bundleDemo('checkout/index.html')),
    ...(await bundleDemo('checkout/thanks.html')),
    '/api/session': shop,
    '/api/orders': shop,
    '/api/orders/1001': shop,
  }),
  { strict: true },
);

async function open(context = site.context) {
  const page = await context.newPage();
  await page.goto(`${site.url}/checkout/`);
  await page.waitForSelector('[name="items[0].kilos"]');
  await page.waitForSelector('[key=session][ready]', { state: 'attached' });
  return page;
}

const field = (page, name) => page.locator(`[name="${name}"]`);
const weights = (page) =>
  page.locator('[name$=kilos]').evaluateAll((inputs) => inputs.map(({ value }) => value));

async function fillIn(page) {
  await field(page, 'name').fill('Tea room');
  await field(page, 'email').fill('tea@example.com');
  await field(page, 'address.street').fill('1 Leaf Lane');
  await field(page, 'address.postcode').fill('3000');
  await field(page, 'address.city').pressSequentially('Bern');
  await field(page, 'card.number').fill(CARD);
}

test('the draft outlives the browser, without the card number', async (t) => {
  const folder = await makeProfileFolder();
  const launch = async () => site.collectErrors(await launchProfile(folder));
  let profile = await launch();
  t.after(() => profile.close().then(() => removeProfileFolder(folder)));
  let page = await open(profile);
  await fillIn(page);
  await page.getByRole('button', { name: 'Add a line' }).click();
  await field(page, 'items[2].tea').selectOption('oolong');
  await field(page, 'items[2].kilos').fill('1.5');
  await page.getByRole('button', { name: 'Remove line 1' }).click();
  await page.getByLabel('Next day').check();
  await page.getByLabel('It is a gift').check();
  await page.getByLabel('Greeting').fill('Enjoy');
  await page.getByText('Draft saved').waitFor();
  await profile.close();

  page = await open((profile = await launch()));
  await page.getByText('€148.00').waitFor();
  assert.deepEqual(await weights(page), ['0.5', '1.5']);
  const names = ['items[1].tea', 'address.city', 'greeting', 'card.number'];
  const values = await Promise.all(names.map((name) => field(page, name).inputValue()));
  assert.deepEqual(values, ['oolong', 'Bern', 'Enjoy', '']);
});

for (const colorScheme of ['light', 'dark']) {
  test(`mistakes reach a screen reader, and the page passes axe (${colorScheme})`, async () => {
    const page = await open(await site.newContext({ colorScheme }));
    await field(page, 'items[1].kilos').fill('0');
    await page.keyboard.press('Enter');
    await page.locator('[aria-live]', { hasText: 'Enter the city.' }).waitFor();

    const cdp = await page.context().newCDPSession(page);
    const { nodes } = await cdp.send('Accessibility.getFullAXTree');
    const has = (node, name) => node.properties?.find((one) => one.name === name)?.value.value;
    const focused = nodes.findLast((node) => has(node, 'focused') && node.role.value === 'textbox');
    assert.deepEqual(
      [focused.name.value.trim(), has(focused, 'invalid'), focused.description.value],
      ['Kilograms', 'true', 'The smallest bag holds 0.05 kg.'],
    );

    await assertAccessible(page);
  });
}

test('placing the order confirms it and starts afresh', async () => {
  const page = await open();
  await fillIn(page);
  await field(page, 'items[0].kilos').fill('1,5');
  await page.keyboard.press('Enter');
  await page.getByText('“1,5” has a separator out of place').waitFor();
  await field(page, 'items[0].kilos').fill('1.5');
  await page.keyboard.press('Enter');
  await page.getByRole('status').getByText('Order 1001 is on its way to Bern').waitFor();
  await assertAccessible(page);
  await saved(page);
  await page.getByRole('link', { name: 'Order more tea' }).click();
  await field(page, 'items[1].kilos').waitFor();
  assert.deepEqual(await weights(page), ['0.25', '0.5']);
  assert.equal(await field(page, 'name').inputValue(), '');
  assert.equal(await field(page, 'card.number').inputValue(), '');
});

test("the server's objections show at their fields, and the draft stays", async () => {
  const page = await open();
  await fillIn(page);
  await field(page, 'items[1].tea').selectOption('oolong');
  await field(page, 'items[1].kilos').fill('3');
  await field(page, 'card.number').fill('1234 5678 1234 0000');
  await page.keyboard.press('Enter');
  await page.getByRole('alert').getByText('Correct the marked fields').waitFor();
  const messages = await page.locator('[aria-live]:not(:empty)').allTextContents();
  assert.deepEqual(messages, ['We have only 2 kg left.', 'The card was declined.']);
  assert.deepEqual(await weights(page), ['0.25', '3']);
  // The browser logs the answer, and the store the error.
  for (const logged of site.errors.splice(0)) assert.match(logged, /422/);
});

/** Gives the test a shop of its own, whose answers to orders go through `answer`. */
function ownShop(answer = (send) => send()) {
  const own = createShop();
  site.routes['/api/session'] =
    site.routes['/api/orders/1001'] =
    site.routes['/api/orders/1002'] =
      own;
  site.routes['/api/orders'] = (request, response) =>
    answer(() => own(request, response), response);
}

test('a second try after a lost answer places no second order, and the wait shows', async () => {
  let isLost = true;
  let lose;
  ownShop((send, response) => {
    if (isLost)
      response.end = () => (lose ? response.destroy() : (lose = () => response.destroy()));
    send();
  });
  const page = await open();
  await fillIn(page);
  await page.keyboard.press('Enter');
  await page.getByRole('status').getByText('Placing your order').waitFor();
  await until(() => lose);
  lose();
  await page.getByRole('alert').getByText('you will not be charged twice').waitFor();
  isLost = false;
  await page.getByRole('button', { name: 'Place the order' }).click();
  await page.getByText('Order 1001 is on its way').waitFor();
  for (const logged of site.errors.splice(0)) assert.match(logged, /ERR_|could not be reached/);
});

test('after an order, a second tab starts afresh, and the old thanks leave a new draft alone', async () => {
  ownShop();
  const [second, page] = [await open(), await open()];
  await fillIn(page);
  await page.keyboard.press('Enter');
  await page.getByText('Order 1001').waitFor();
  await becomes(() => field(second, 'name').inputValue(), '');
  await second.getByText('€33.00').waitFor();

  await page.getByRole('link', { name: 'Order more tea' }).click();
  await field(page, 'name').fill('Next time');
  await saved(page);
  await page.goBack();
  await page.getByText('Order 1001').waitFor();
  await saved(page);
  assert.equal(await field(await open(), 'name').inputValue(), 'Next time');
});

test('two lines of one tea share its stock', async () => {
  const page = await open();
  await fillIn(page);
  for (const line of [0, 1]) {
    await field(page, `items[${line}].tea`).selectOption('oolong');
    await field(page, `items[${line}].kilos`).fill('2');
  }
  await page.keyboard.press('Enter');
  await page.getByText('for all its lines together').first().waitFor();
  assert.equal(
    await page.getByRole('alert').textContent(),
    'Correct the marked fields, and try again.',
  );
  for (const logged of site.errors.splice(0)) assert.match(logged, /422/);
});
