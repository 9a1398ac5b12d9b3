import { bundleScript } from '../e2e/support/bundle.js';
import { buildRoutes } from './routes.js';

const TIMEOUT = 60_000;

/** The routes that all examples share. */
export async function bundleSingleFiles() {
  return {
    '/statekeep.js': await bundleScript('components/standalone.ts'),
    '/statekeep-sync.js': await bundleScript('components/features/sync/standalone.ts'),
    '/statekeep-sync.global.js': await bundleScript('components/features/sync/global.ts', {
      format: 'iife',
    }),
    '/statekeep.global.js': await bundleScript('components/global.ts', { format: 'iife' }),
  };
}

/** Runs one example on the test's site. Rejects with the first thing that goes wrong. */
export async function runExample(site, example) {
  Object.assign(site.routes, await buildRoutes(example));
  const page = await site.context.newPage();
  let timer;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error('The example did not finish.')), TIMEOUT);
      page.on('pageerror', reject);
      page.on('console', (message) => {
        if (message.type() !== 'error' || example.errors) return;
        reject(new Error(`${message.text()} (${message.location().url})`));
      });
      // Sample addresses in the manual are never contacted.
      const elsewhere = (url) => url.origin !== site.url;
      Promise.all([
        page.route(elsewhere, (route) => route.fulfill({ status: 204 })),
        page.exposeFunction('reportFinished', resolve),
        page.exposeFunction('drag', (from, to) => page.dragAndDrop(from, to)),
      ])
        .then(() => page.goto(site.url))
        .catch(reject);
    });
  } finally {
    clearTimeout(timer);
    await page.close();
  }
}
