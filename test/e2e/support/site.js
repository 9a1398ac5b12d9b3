import assert from 'node:assert/strict';
import { after, afterEach, before, beforeEach } from 'node:test';
import { launchBrowser, launchProfile, makeProfileFolder, removeProfileFolder } from './browser.js';
import { serve } from './server.js';

/**
 * Gives the tests of a file, or of a `describe`, a browser and a server for what `routes()` gives.
 * Each test starts with empty storage, and fails on any error that it leaves in `site.errors`.
 *
 * - `strict` serves under the strict policy. Logged errors then count too, as a violation is one.
 * - `onDisk` uses one on-disk profile, in place of an in-memory profile for each test.
 */
export function useSite(routes, { strict = false, onDisk = false, launchOptions } = {}) {
  const servers = [];
  const contexts = [];
  let files, browser, folder;

  const site = {
    /** The origin of the running test. */
    url: undefined,
    /** The profile of the running test. */
    context: undefined,
    /** The messages of the errors that pages have left uncaught. */
    errors: [],

    /** Opens a tab in the test's profile, or with `options` in a profile of its own. */
    async open(address = '/', options) {
      const context = options ? await newContext(options) : site.context;
      const tab = await context.newPage();
      await tab.goto(site.url + address);
      return tab;
    },
  };

  function collectErrors(context) {
    context.on('weberror', (error) => site.errors.push(error.error().message));
    context.on('console', (message) => {
      if (strict && message.type() === 'error') site.errors.push(message.text());
    });
    return context;
  }

  async function newContext(options) {
    contexts.push(collectErrors(await browser.newContext(options)));
    return contexts.at(-1);
  }

  before(async () => {
    files = await routes();
    if (onDisk) {
      folder = await makeProfileFolder();
      site.context = collectErrors(await launchProfile(folder, launchOptions));
    } else {
      browser = await launchBrowser(launchOptions);
    }
  });
  beforeEach(async () => {
    // Earlier servers stay up, so that no port, and so no origin, is used twice.
    servers.push(await serve(files, { strict }));
    site.url = servers.at(-1).url;
    if (!onDisk) site.context = await newContext();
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
