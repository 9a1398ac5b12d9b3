/* global store */
import assert from 'node:assert/strict';
import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { it } from 'node:test';
import { launchProfile, makeProfileFolder, removeProfileFolder } from './support/browser.js';
import { crashRounds } from './support/crash.js';
import { serve } from './support/server.js';
import { storeRoutes } from './support/store-site.js';

it('a killed browser keeps every resolved write, and no half of a batch', async () => {
  assert.ok((await crashRounds(3)).resolved >= 3);
});

it('a database that the browser deletes as corrupt is reported, and works again', async (t) => {
  const [server, folder] = await Promise.all([storeRoutes().then(serve), makeProfileFolder()]);
  t.after(() => Promise.all([server.close(), removeProfileFolder(folder)]));

  async function countVisit() {
    const context = await launchProfile(folder);
    try {
      const tab = await context.newPage();
      await tab.goto(server.url);
      return await tab.evaluate(async () => {
        const errors = [];
        store.onError(({ code, message }) => errors.push(`${code}: ${message}`));
        store.persistKey('visits');
        return { visits: (await store.update('visits', (n = 0) => n + 1)).data, errors };
      });
    } finally {
      await context.close();
    }
  }

  assert.deepEqual(await countVisit(), { visits: 1, errors: [] });
  const databases = join(folder, 'Default/IndexedDB');
  const log = (await readdir(databases, { recursive: true })).find((name) => /\d\.log$/.test(name));
  if (!log) return t.skip('this Chromium does not keep IndexedDB in LevelDB');
  const file = await open(join(databases, log), 'r+');
  await file.write('not what the checksum says', 10);
  await file.close();

  const { visits, errors } = await countVisit();
  assert.equal(visits, 1);
  assert.match(
    errors.join(),
    /^storage: The browser found .* corrupt, and deleted it \(.*checksum/,
  );
  assert.deepEqual(await countVisit(), { visits: 2, errors: [] });
});
