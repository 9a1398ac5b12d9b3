/* global store */
import { after, afterEach, before, beforeEach } from 'node:test';
import { launchProfile, makeProfileFolder, removeProfileFolder } from './browser.js';
import { bundleScript } from './bundle.js';
import { serve } from './server.js';

/** Serves a page that has the store's exports on `Statekeep` and the default store on `store`. */
export async function serveStore(routes = {}) {
  const page = '<script src="/store.js"></script><script>var store = Statekeep.store</script>';
  return serve({
    '/store.js': await bundleScript('src/index.ts', { format: 'iife' }),
    '/index.html': page,
    '/other.html': page,
    ...routes,
  });
}

/**
 * Gives the tests of a file one browser on an on-disk profile, and each test an origin of its own.
 * `open` makes a real tab in which `persistKey` has been called with the given arguments.
 */
export function useStoreSite({ routes = () => ({}), launchOptions } = {}) {
  const site = {
    async open(...declaration) {
      const tab = await site.context.newPage();
      tab.on('pageerror', (error) => site.errors.push(error));
      await tab.goto(site.url);
      if (declaration.length) await tab.evaluate((args) => store.persistKey(...args), declaration);
      return tab;
    },

    /** What a tab that is opened now reads. */
    async stored(key) {
      const tab = await site.open(key);
      const value = await tab.evaluate((path) => store.read(path), key);
      await tab.close();
      return value;
    },
  };
  const servers = [];
  let folder;

  before(async () => {
    folder = await makeProfileFolder();
    site.context = await launchProfile(folder, launchOptions);
  });
  beforeEach(async () => {
    // Earlier servers stay up, so that no port, and so no origin, is used twice.
    servers.push(await serveStore(await routes()));
    site.url = servers.at(-1).url;
    site.errors = [];
  });
  afterEach(async () => {
    await Promise.all(
      site.context
        .pages()
        .slice(1)
        .map((tab) => tab.close()),
    );
    if (site.errors.length) throw site.errors[0];
  });
  after(async () => {
    await site.context.close();
    await Promise.all(servers.map((server) => server.close()));
    await removeProfileFolder(folder);
  });
  return site;
}

export function dropMessages(tab) {
  return tab.evaluate(() => void (BroadcastChannel.prototype.postMessage = () => {}));
}

/** All records in the default store's database, as `[recordKey, record]`. */
export function rawRecords(tab) {
  return tab.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const connection = await result(indexedDB.open('statekeep:default'));
    const log = connection.transaction('log').objectStore('log');
    const [keys, records] = await Promise.all([log.getAllKeys(), log.getAll()].map(result));
    connection.close();
    return keys.map((key, i) => [key, records[i]]).filter(([key]) => Array.isArray(key));
  });
}
