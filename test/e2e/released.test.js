import { describe } from 'node:test';
import { testSharedPage } from './released/shared-page.js';
import { testStoredData } from './released/stored-data.js';
import { testTwoTabs } from './released/two-tabs.js';
import { BOTH_ORDERS, bothBuilds, pageWith, RELEASES } from './support/released.js';
import { useSite } from './support/site.js';

for (const [name, commit] of Object.entries(RELEASES)) {
  describe(`beside the ${name} release`, () => {
    const site = useSite(async () => ({
      ...(await bothBuilds(commit)),
      '/blank.html': pageWith(),
      '/released.html': pageWith('released'),
      '/current.html': pageWith('current'),
      '/released-current.html': pageWith('released', 'current'),
      '/current-released.html': pageWith('current', 'released'),
      '/teas.json': '["Assam", "Sencha"]',
      '/cups.json': '["Mug", "Bowl"]',
    }));

    for (const [writer, reader] of BOTH_ORDERS) {
      describe(`what the ${writer} build stores opens in the ${reader} one`, () => {
        testStoredData(site, `/${writer}.html`, `/${reader}.html`);
      });
    }

    describe('a released tab and a current tab', () => {
      testTwoTabs(site, '/released.html', '/current.html');
    });

    for (const [first, second] of BOTH_ORDERS) {
      describe(`a page that loads the ${first} build and then the ${second} one`, () => {
        testSharedPage(site, `/${first}-${second}.html`);
      });
    }
  });
}
