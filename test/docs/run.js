import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../e2e/support/bundle.js';
import { buildRoutes } from './routes.js';

const DIST = join(ROOT, 'dist');
const TIMEOUT = 60_000;

/** The routes that all examples share: the single files, as they were last built. */
export function singleFiles() {
  const names = readdirSync(DIST).filter((name) => /^statekeep.*\.js$/.test(name));
  return Object.fromEntries(names.map((name) => [`/${name}`, readFileSync(join(DIST, name))]));
}

/** Runs one example on the test's site. Rejects with the first thing that goes wrong. */
export async function runExample(site, example, library) {
  Object.assign(site.routes, await buildRoutes(example, library));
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
