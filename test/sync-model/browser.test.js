// `SEEDS=1-40 node --test test/sync-model/browser.test.js` is the long form.
/* global agent */
import { describe, it } from 'node:test';
import { useSite } from '../e2e/support/site.js';
import { openLine } from '../e2e/sync/server.js';
import { until } from '../support/until.js';
import { createAgent, hasSyncState, wipe } from './agent.js';
import { builds } from './node-world.js';
import { seeds } from './story.js';
import { runSeed, startWorld } from './world.js';

const site = useSite(async () => {
  const { released, current } = await builds();
  const page = (name) => `<!doctype html><script src="/${name}.js"></script>`;
  const pages = { '/released.html': page('released'), '/current.html': page('current') };
  return { ...pages, '/released.js': released, '/current.js': current };
});

/** Each device is a browser profile, with a line of its own to the server. */
async function browserWorld() {
  const world = await startWorld();
  const contexts = [];
  const setClock = (page) => page.evaluate((passed) => (globalThis.passed = passed), world.passed);
  world.letTimePass = (milliseconds) => {
    world.passed += milliseconds;
    return Promise.all(contexts.flatMap((context) => context.pages()).map(setClock));
  };
  world.device = async (number) => {
    const [line, context] = [await openLine(world.server.port), await site.newContext()];
    contexts.push(context);
    await context.addInitScript((skew) => {
      const { now } = Date;
      Date.now = () => now() + skew + (globalThis.passed ?? 0);
    }, world.skewOf(number));
    // A profile that is kept in memory drops its storage with its last page.
    const keeper = await context.newPage();
    await keeper.goto(`${site.url}/current.js`);
    return {
      line,
      wipe: () => keeper.evaluate(wipe),
      isRestored: () => until(() => keeper.evaluate(hasSyncState)),
      async open({ isReleased, version }) {
        const page = await context.newPage();
        await page.goto(`${site.url}/${isReleased ? 'released' : 'current'}.html`);
        await setClock(page);
        const options = JSON.stringify({
          url: `${line.url}/room`,
          version,
          timeout: world.timeout,
        });
        await page.evaluate(`void (globalThis.agent = (${createAgent})(Statekeep, ${options}))`);
        return {
          call: (...call) => page.evaluate(([name, argument]) => agent[name](argument), call),
          fire: (type) => page.evaluate((name) => void dispatchEvent(new Event(name)), type),
          close: () => page.close(),
        };
      },
    };
  };
  world.closeDevices = () => Promise.all(contexts.map((context) => context.close()));
  return world;
}

describe('devices, tabs and faults, in a browser', () => {
  for (const seed of seeds(3)) {
    it(`lose no write, and agree (seed ${seed})`, async () => runSeed(seed, await browserWorld()));
  }
});
