/* global store */
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchProfile, makeProfileFolder, removeProfileFolder } from './browser.js';
import { serve } from './server.js';
import { storeRoutes } from './store-site.js';

const ROWS = 200;

/**
 * Runs in the page until the browser dies. Batch number n sets `count` to n and stamps row
 * n % ROWS. The stamps are large, so that about every fifteenth commit of `rows` is a compaction.
 */
function writeForever(rows) {
  let n = store.peek('count');
  const write = () => {
    const own = ++n;
    const saved = store.batch(() => {
      store.write('count', own);
      store.write(['rows', { id: own % rows }], {
        id: own % rows,
        n: own,
        text: `${own}`.padEnd(500, '.'),
      });
    });
    saved.then(() => (console.log(`saved ${own}`), write()));
  };
  for (let lane = 0; lane < 5; lane++) setTimeout(write, lane);
}

/** Runs in the page: loads both keys, which a first round fills. */
async function load(rows) {
  const errors = [];
  store.onError(({ message }) => errors.push(message));
  store.persistKey('count', 'rows');
  await store.batch(() => {
    store.init('count', 0);
    store.init(
      'rows',
      Array.from({ length: rows }, (_, id) => ({ id, n: 0 })),
    );
  });
  return { errors, count: store.peek('count'), stamps: store.peek('rows').map(({ n }) => n) };
}

/** Gives the function that kills the browser, so that nothing has to be asked at that moment. */
export async function prepareKill(context) {
  const session = await context.browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const closed = new Promise((resolve) => context.once('close', resolve));
  return () => {
    // These are the processes of the browser that this test started, the main one first.
    for (const { id } of processInfo) {
      try {
        process.kill(id, 'SIGKILL');
      } catch {
        // It went with the one before it.
      }
    }
    return closed;
  };
}

/**
 * Kills a writing browser `rounds` times at random moments, always on the same profile. After each,
 * every resolved batch must be there and none by halves.
 *
 * A kill that tears a record of Chromium's own log file makes it delete the whole database, one start
 * later. No page can prevent that, so those rounds are counted as `deletions`, and must be reported.
 */
export async function crashRounds(rounds, onRound = () => {}) {
  const [server, folder] = await Promise.all([storeRoutes().then(serve), makeProfileFolder()]);
  let resolved = 0;
  let resolvedEarlier = 0;
  let deletions = 0;
  let context;
  try {
    for (let round = 0; ; round++) {
      context = await launchProfile(folder);
      const tab = await context.newPage();
      await tab.goto(server.url);
      const { errors, count, stamps } = await tab.evaluate(load, ROWS);
      if (errors.length) {
        assert.match(errors.join(), /^The browser found the database .* corrupt, and deleted it/);
        deletions++;
        resolvedEarlier += resolved;
        resolved = 0;
      }
      assert.ok(count >= resolved, `batch ${resolved} had resolved, but disk ends at ${count}`);
      const lastStampOf = (id) => Math.max(0, count - ((((count - id) % ROWS) + ROWS) % ROWS));
      assert.deepEqual(
        stamps,
        Array.from({ length: ROWS }, (_, id) => lastStampOf(id)),
      );
      onRound(round, count);
      if (round === rounds) return { resolved: resolvedEarlier + resolved, deletions };

      const killNow = await prepareKill(context);
      tab.on('console', (message) => {
        resolved = Math.max(resolved, Number(/^saved (\d+)/.exec(message.text())?.[1] ?? 0));
      });
      await Promise.all([tab.waitForEvent('console'), tab.evaluate(writeForever, ROWS)]);
      await sleep(Math.random() * 400);
      await killNow();
    }
  } finally {
    await context?.close();
    await server.close();
    await removeProfileFolder(folder);
  }
}
