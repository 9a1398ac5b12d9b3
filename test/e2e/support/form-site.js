import { bundleScript } from './bundle.js';
import { useSite } from './site.js';

const HEAD = '<!doctype html><html lang="en"><script src="/statekeep.js"></script>';

/** A site of `pages`, given as `{ name: markup }`, beside other `routes`. */
export function useFormSite(pages, routes = {}) {
  const site = useSite(async () => ({
    '/statekeep.js': await bundleScript('components/standalone.ts', { format: 'iife' }),
    ...Object.fromEntries(
      Object.entries(pages).map(([name, markup]) => [`/${name}.html`, HEAD + markup]),
    ),
    ...routes,
  }));
  return Object.assign(site, {
    /** Opens one of `pages` as `open` does, and waits for it to render. */
    async openPage(name, options) {
      const page = await site.open(`/${name}.html`, options);
      await site.settled(page);
      return page;
    },
    settled: (page) => page.evaluate(() => window.Statekeep.settled()),
    read: (page, path) => page.evaluate((path) => window.Statekeep.read(path), path),
    async reload(page) {
      await page.evaluate(() => window.Statekeep.flush());
      await page.reload();
      await site.settled(page);
    },
  });
}
