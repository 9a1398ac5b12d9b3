import { recordProfiles } from './profile.js';

/** An entrant gets this many samples however long they take, unless it is extremely slow. */
const FEWEST_SAMPLES = 3;
const GIVE_UP_MS = 15_000;

/** Lets the page ask how much CPU time its thread has used. `script` leaves out style and layout. */
async function offerBusyTime(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  await page.exposeFunction('readBusyTime', async () => {
    const { metrics } = await session.send('Performance.getMetrics');
    const spent = (name) =>
      1000 * metrics.find((metric) => metric.name === `${name}Duration`).value;
    return { total: spent('Task'), script: spent('Task') - spent('Layout') - spent('RecalcStyle') };
  });
}

async function enter(arena, entrant, { fresh, profile }) {
  const page = await arena.context.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  if (entrant.suite === 'virtual') await offerBusyTime(page);
  const profiles = profile ? await recordProfiles(page) : [];

  async function call(name, argument) {
    const result = await page
      .evaluate(([name, argument]) => globalThis[name](argument), [name, argument])
      .catch((error) => errors.push(error.message));
    if (errors.length) throw new Error(`${entrant.name}: ${errors.join('\n')}`);
    return result;
  }

  async function load() {
    await page.goto(entrant.isOtherBuild ? arena.otherUrl : arena.url);
    await call('begin', entrant);
  }

  if (!fresh) await load();
  return {
    name: entrant.name,
    samples: [],
    spent: 0,
    profiles,
    async sample(profiling) {
      await page.bringToFront();
      if (fresh) await load();
      await page.evaluate((on) => (globalThis.profiling = on), profiling);
      return call('sample');
    },
    async leave() {
      await call('finish');
      await page.close();
    },
  };
}

/**
 * Samples a case's entrants in turn, each in its own tab, starting with another one each round so
 * that drift in the machine's speed falls on all alike. Gives `{ samples, profiles }` by entrant.
 */
export async function runContest(arena, contest, onRound) {
  const { entrants, rounds, warmUps, seconds, profile } = contest;
  const tabs = [];
  for (const entrant of entrants) tabs.push(await enter(arena, entrant, contest));

  const hasTime = ({ spent, samples }) =>
    !samples.length || spent < (samples.length < FEWEST_SAMPLES ? GIVE_UP_MS : seconds * 1000);

  for (let round = 0; round < warmUps + rounds; round++) {
    onRound(round + 1, warmUps + rounds);
    const counts = round >= warmUps;
    const first = round % tabs.length;
    for (const tab of [...tabs.slice(first), ...tabs.slice(0, first)].filter(hasTime)) {
      const start = performance.now();
      const sample = await tab.sample(profile && counts);
      if (!counts) continue;
      tab.samples.push(sample);
      tab.spent += performance.now() - start;
    }
  }

  for (const tab of tabs) await tab.leave();
  const byName = (field) => Object.fromEntries(tabs.map((tab) => [tab.name, tab[field]]));
  return { samples: byName('samples'), profiles: byName('profiles') };
}
