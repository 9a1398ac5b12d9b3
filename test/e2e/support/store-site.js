/* global store */
import { bundleScript } from './bundle.js';
import { useSite } from './site.js';

/** Two pages that have the store's exports on `Statekeep` and the default store on `store`. */
export async function storeRoutes() {
  const page = '<script src="/store.js"></script><script>var store = Statekeep.store</script>';
  return {
    '/store.js': await bundleScript('src/index.ts', { format: 'iife' }),
    '/index.html': page,
    '/other.html': page,
  };
}

/** A site of the store's pages and `routes()`, on an on-disk profile. */
export function useStoreSite({ routes = () => ({}), launchOptions } = {}) {
  const allRoutes = async () => ({ ...(await storeRoutes()), ...(await routes()) });
  const site = useSite(allRoutes, { onDisk: true, launchOptions });
  return Object.assign(site, {
    /** Opens a tab, and calls `persistKey` there with these arguments, if there are any. */
    async openStore(...declaration) {
      const tab = await site.open();
      if (declaration.length) await tab.evaluate((args) => store.persistKey(...args), declaration);
      return tab;
    },

    /** What a tab that is opened now reads. */
    async stored(key) {
      const tab = await site.openStore(key);
      const value = await tab.evaluate((path) => store.read(path), key);
      await tab.close();
      return value;
    },
  });
}

export function dropMessages(tab) {
  return tab.evaluate(() => void (BroadcastChannel.prototype.postMessage = () => {}));
}
