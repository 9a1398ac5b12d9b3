import assert from 'node:assert/strict';
import { afterEach, it } from 'node:test';
import { teamServer } from '../../demo/team/server.js';
import { bundleDemo } from './support/bundle.js';
import { assertAccessible, becomes, shows } from './support/checks.js';
import { useSite } from './support/site.js';
import { serveDemo } from './sync/demo.js';
import { cleanUp } from './sync/server.js';

const site = useSite(() => ({}), { logged: true });
afterEach(cleanUp);

async function demoAddress() {
  return `${await serveDemo(await bundleDemo('team/index.html'), teamServer)}team/`;
}

it('the team board has shared text, presence, a rule, a reader and a card from the server', async () => {
  const page = await site.context.newPage();
  await page.goto(await demoAddress());
  const members = ['Ada', 'Grace', 'Linus'].map((name) => page.getByRole('region', { name }));
  const [ada, grace, linus] = members;
  const allSynced = () => shows(page, '[role=status]', ['synced', 'synced', 'synced, reads only']);
  const textOf = (member) => member.getByLabel('Description');
  const card = (member, name) => member.getByRole('listitem').filter({ hasText: name });
  await allSynced();

  // Both change the text before either has heard of the other.
  await page.evaluate(() => {
    ['Rockets', 'Boats'].forEach((text, i) => {
      const area = document.querySelectorAll('textarea')[i];
      area.value = text;
      area.dispatchEvent(new Event('input', { bubbles: true }));
    });
  });
  await becomes(
    async () => /^(RocketsBoats|BoatsRockets)$/.test(await textOf(linus).inputValue()),
    true,
  );
  assert.equal(await textOf(linus).isEditable(), false);

  await linus.getByRole('button', { name: /^Draw a logo/ }).click();
  await card(ada, 'Draw a logo').getByText('Linus').waitFor();

  await grace.getByRole('button', { name: 'Delete Draw a logo' }).click();
  await grace.getByText('Only Ada may delete “Draw a logo”.').waitFor();
  await card(grace, 'Draw a logo').waitFor();

  await grace.getByLabel('New card').fill('Book the hall');
  await grace.getByRole('button', { name: 'Add' }).click();
  await ada.getByLabel('Finish Book the hall').check();
  await card(linus, 'Review: Book the hall').waitFor();
  await allSynced();
  for (const member of members) await becomes(() => member.getByRole('listitem').count(), 4);
  await assertAccessible(page);
  await page.close();
});
