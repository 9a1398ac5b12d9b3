import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from './support/bundle.js';
import { becomes } from './support/checks.js';
import { useSite } from './support/site.js';

const FILES = ['statekeep', 'statekeep-virtual'].flatMap((name) => [
  `${name}.js`,
  `${name}.global.js`,
]);

const LIST = `<state-object><ul>
  <template data-repeat="range(5000)" data-virtual="18"><li>{{ item }}</li></template>
</ul></state-object>`;

const site = useSite(
  async () => {
    const read = async (name) => [`/${name}`, await readFile(join(ROOT, 'dist', name))];
    return Object.fromEntries(await Promise.all(FILES.map(read)));
  },
  { strict: true },
);

function open(...files) {
  const tag = (name) =>
    `<script ${name.includes('global') ? '' : 'type="module"'} src="/${name}"></script>`;
  site.routes['/index.html'] =
    `<!doctype html><link rel="icon" href="/statekeep.js">${files.map(tag).join('')}${LIST}`;
  return site.open();
}

async function assertVirtual(page) {
  await page.locator('li').first().waitFor();
  await page.keyboard.press('End');
  await becomes(() => page.locator('li').last().textContent(), '4999');
  assert.ok((await page.locator('li').count()) < 200);
}

for (const files of [
  ['statekeep.js', 'statekeep-virtual.js'],
  ['statekeep-virtual.js', 'statekeep.js'],
  ['statekeep.global.js', 'statekeep-virtual.global.js'],
  ['statekeep-virtual.global.js', 'statekeep.global.js'],
  ['statekeep.global.js', 'statekeep-virtual.js'],
]) {
  test(`${files.join(' and ')} make a virtual list, under the strict policy`, async () => {
    const page = await open(...files);
    await assertVirtual(page);
    const hasGlobal = files.includes('statekeep.global.js');
    assert.equal(await page.evaluate(() => !!globalThis.Statekeep?.write), hasGlobal);
  });
}

test('without the feature, a list names the import, and picks the feature up later', async () => {
  const page = await open('statekeep.js');
  await becomes(() => page.locator('li').count(), 1000);
  await becomes(() => site.errors.length, 1);
  assert.match(site.errors.pop(), /import 'statekeep\/elements\/virtual'/);
  await page.evaluate(() => import('/statekeep-virtual.js').then(() => {}));
  await assertVirtual(page);
});
