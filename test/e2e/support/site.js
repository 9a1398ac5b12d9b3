import assert from 'node:assert/strict';
import { after, afterEach, before, beforeEach } from 'node:test';
import { launchBrowser, launchProfile, makeProfileFolder, removeProfileFolder } from './browser.js';
import { serve } from './server.js';

/**
 * Gives the tests of a file, or of a `describe`, a browser and a server for what `routes()` gives.
 * Each test starts with empty storage, and fails on any error that it leaves in `site.errors`.
 *
 * - `strict` serves under the strict policy.
 * - `logged` also counts what pages log as errors. `strict` implies it: a violation is only logged.
 * - `onDisk` uses one on-disk profile, in place of an in-memory profile for each test.
 */
export function useSite(routes, { strict, logged = strict, onDisk, launchOptions } = {}) {
  const servers = [];
  const contexts = [];
  let files, browser, folder;

  const site = {
    /** The origin of the running test. */
    url: undefined,
    /** The profile of the running test. */
    context: undefined,
    /** What the running test is served. A test may add routes of its own. */
    routes: undefined,
    /** The messages of the errors in the test's pages. */
    errors: [],

    /** Opens a tab in the test's profile, or with `options` in a profile of its own. */
    async open(address = '/', options) {
      const context = options ? await site.newContext(options) : site.context;
      const tab = await context.newPage();
      await tab.goto(site.url + address);
      return tab;
    },

    /** Makes another in-memory profile, which is closed after the test. */
    async newContext(options) {
      const context = site.collectErrors(await browser.newContext(options));
      contexts.push(context);
      return context;
    },

    /** Adds the errors of a profile's pages to `errors`, and gives the profile. */
    collectErrors(context) {
      context.on('weberror', (error) => site.errors.push(error.error().message));
      context.on('console', (message) => {
        if (logged && message.type() === 'error') site.errors.push(message.text());
      });
      return context;
    },
  };

  before(async () => {
    files = await routes();
    if (onDisk) {
      folder = await makeProfileFolder();
      site.context = site.collectErrors(await launchProfile(folder, launchOptions));
    } else {
      browser = await launchBrowser(launchOptions);
    }
  });
  beforeEach(async () => {
    site.routes = { ...files };
    // Earlier servers stay up, so that no port, and so no origin, is used twice.
    servers.push(await serve(site.routes, { strict }));
    site.url = servers.at(-1).url;
    if (!onDisk) site.context = await site.newContext();
  });
  afterEach(async () => {
    // An on-disk profile keeps its first tab, without which the browser would end.
    const opened = onDisk ? site.context.pages().slice(1) : contexts.splice(0);
    await Promise.all(opened.map((tabOrContext) => tabOrContext.close()));
    assert.deepEqual(site.errors.splice(0), []);
  });
  after(async () => {
    await (browser ?? site.context)?.close();
    await Promise.all(servers.map((server) => server.close()));
    if (folder) await removeProfileFolder(folder);
  });
  return site;
}
