/* global Statekeep */
// OUTBOX_SEEDS=50 runs more seeds.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { singleFiles } from '../docs/run.js';
import { createApi } from './offline/api.js';
import { JOBS, pageOf, read, submit } from './offline/pages.js';
import { launchProfile, makeProfileFolder, removeProfileFolder } from './support/browser.js';
import { prepareKill } from './support/crash.js';
import { serve } from './support/server.js';
import { until } from '../support/until.js';

const STEPS = ['submit', 'submit', 'submit', 'submit', 'online', 'online', 'reopen', 'kill'];
const FAULTS = ['before', 'after', 'after', 429, 500, 503, 401, undefined, undefined, undefined];

const choices = (values, seed, count) =>
  fc.sample(fc.constantFrom(...values), { seed, numRuns: count });

for (let seed = 1; seed <= (process.env.OUTBOX_SEEDS ?? 3); seed++) {
  it(`every submit takes effect once and in order, or stands as failed (seed ${seed})`, async (t) => {
    const api = createApi();
    const faults = choices(FAULTS, seed, 40);
    api.fault = ({ body }) => {
      const fault = faults.shift();
      return body.note.startsWith('bad') && (!fault || fault === 'after') ? 422 : fault;
    };
    const server = await serve({
      ...singleFiles(),
      '/index.html': pageOf(JOBS),
      '/api/jobs': api.handle,
    });
    const folder = await makeProfileFolder();
    let profile, tabs;
    const open = async () => {
      const tab = await profile.newPage();
      await tab.goto(server.url);
      return tab;
    };
    async function start() {
      profile = await launchProfile(folder);
      tabs = [await open(), await open()];
    }
    t.after(() =>
      profile.close().then(() => Promise.all([server.close(), removeProfileFolder(folder)])),
    );
    const comeOnline = (tab) => tab.evaluate(() => void dispatchEvent(new Event('online')));

    await start();
    const submitted = [];
    const picks = choices([0, 1], seed, 30);
    for (const [index, step] of choices(STEPS, seed, 30).entries()) {
      const pick = picks[index];
      if (step === 'submit') {
        submitted.push(`${index % 7 ? 'note' : 'bad'} ${index}`);
        await submit(tabs[pick], submitted.at(-1));
      } else if (step === 'online') await comeOnline(tabs[pick]);
      else if (step === 'reopen') tabs[pick] = await tabs[pick].close().then(open);
      else
        await prepareKill(profile)
          .then((kill) => kill())
          .then(start);
    }

    const unsent = async () => (
      await tabs[0].evaluate(() => Statekeep.flush()),
      read(tabs[0], 'unsent')
    );
    while (faults.length && (await unsent()).some(({ state }) => state !== 'failed'))
      await comeOnline(tabs[0]);
    await until(
      async () => (
        await comeOnline(tabs[0]),
        (await unsent()).every(({ state }) => state === 'failed')
      ),
    );
    const isBad = (note) => note.startsWith('bad');
    const failed = (await unsent()).map(({ body }) => body.note);
    const effects = api.effects.map(({ note }) => note);
    assert.deepEqual(
      effects,
      submitted.filter((note) => !isBad(note)),
    );
    assert.deepEqual(failed, submitted.filter(isBad));
    assert.deepEqual(
      (await read(tabs[0], 'jobs')).map(({ note }) => note),
      submitted,
    );
    assert.ok(api.tries.length > submitted.length);
  });
}
