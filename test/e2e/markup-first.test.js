/* global Statekeep, store */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { bundleScript } from './support/bundle.js';
import { useStoreSite } from './support/store-site.js';

const routes = async () => ({
  '/elements.js': await bundleScript('components/global.ts', { format: 'iife' }),
  '/markup.html': `<script src="/elements.js"></script>
    <state-object key="profile" persist>
      <p>{{ profile.title }}</p>
      <template data-error><p>Error: {{ status(profile).error.code }}</p></template>
    </state-object>`,
});

function declareVersion() {
  Statekeep.persistKey('profile', { version: 2, migrate: { 2: ({ name }) => ({ title: name }) } });
  return Statekeep.settled();
}

describe('markup that loads a key before a script declares its version', () => {
  const site = useStoreSite({ routes });

  async function openAfterStoring(value, options) {
    const tab = await site.openStore('profile', options);
    await tab.evaluate((profile) => store.write('profile', profile), value);
    await tab.goto(`${site.url}/markup.html`);
    await tab.evaluate(() => (Statekeep.onError(() => {}), Statekeep.settled()));
    return tab;
  }
  const textOf = async (tab) => (await tab.innerText('body')).trim();

  it('shows the migrated value once it does', async () => {
    const tab = await openAfterStoring({ name: 'Old' }, { version: 1 });
    assert.equal(await textOf(tab), '');
    await tab.evaluate(declareVersion);
    assert.equal(await textOf(tab), 'Old');
  });

  it('shows the version error until it does, and the data is untouched', async () => {
    const tab = await openAfterStoring({ title: 'New' }, { version: 2 });
    assert.equal(await textOf(tab), 'Error: version');
    await tab.evaluate(declareVersion);
    assert.equal(await textOf(tab), 'New');
    assert.equal(await tab.getAttribute('state-object', 'error'), null);
  });
});
