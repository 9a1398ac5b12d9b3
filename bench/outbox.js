// How long an outbox takes to drain, by its length: `node bench/outbox.js`, after a build.
/* global Statekeep */
import { singleFiles } from '../test/docs/run.js';
import { pageOf } from '../test/e2e/offline/pages.js';
import {
  launchProfile,
  makeProfileFolder,
  removeProfileFolder,
} from '../test/e2e/support/browser.js';
import { serve } from '../test/e2e/support/server.js';

/** Gives the milliseconds for each item, from the moment when the server starts to accept them. */
async function drain(length) {
  let isOpen = false;
  let received = 0;
  const api = (request, response) => {
    received += +isOpen;
    request.resume().on('end', () => response.writeHead(isOpen ? 204 : 401).end());
  };
  const server = await serve({ ...singleFiles(), '/index.html': pageOf(''), '/api': api });
  const folder = await makeProfileFolder();
  const profile = await launchProfile(folder);
  try {
    const page = await profile.newPage();
    await page.goto(server.url);
    await page.evaluate(async (length) => {
      const enqueue = (_, n) =>
        Statekeep.request('answer', '/api', { body: { n }, outbox: 'unsent' });
      await Promise.all(Array.from({ length }, enqueue));
    }, length);
    await page.waitForFunction(() => Statekeep.peek('unsent.0.error'));
    isOpen = true;
    const time = await page.evaluate(async () => {
      const start = performance.now();
      const isEmpty = new Promise((resolve) =>
        Statekeep.sub('unsent.length', ({ data }) => data || resolve()),
      );
      await Statekeep.retry(Statekeep.peek('unsent.0'));
      await isEmpty;
      return performance.now() - start;
    });
    if (received !== length) throw new Error(`The server got ${received} of ${length} items.`);
    return time / length;
  } finally {
    await profile.close();
    await Promise.all([server.close(), removeProfileFolder(folder)]);
  }
}

const [short, long] = [await drain(1000), await drain(10_000)];
console.log(`Each of 1,000 items: ${short.toFixed(2)} ms. Each of 10,000: ${long.toFixed(2)} ms.`);
console.log(`Ratio: ${(long / short).toFixed(2)}`);
