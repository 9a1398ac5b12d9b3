import { writeFileSync } from 'node:fs';
import { cpus, totalmem, type } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT } from '../test/e2e/support/bundle.js';
import { releasedPackage } from '../test/e2e/support/released.js';
import { CASES } from './cases.js';
import { openArena, OUTPUT } from './harness/arena.js';
import { runContest } from './harness/contest.js';
import { reportProfile } from './harness/profile.js';
import { measureSizes } from './harness/sizes.js';
import manifest from './package.json' with { type: 'json' };
import { printResult, printTableMeans, printTargets } from './report/console.js';
import { rewriteManual } from './report/manual.js';

const USAGE = `Usage: node bench/run.js [case or group ...] [options]

With no arguments, runs everything and rewrites the figures in the manual.

  --only a,b   only these contestants
  --rounds n   this many samples of each, however long that takes
  --profile    records a CPU profile of the timed parts, of Statekeep unless --only is given
  --released   also runs the released build, in turn with the others
  --beside dir the same for the build in another checkout, to judge a change
  --source     runs the source instead of the build in dist/

Cases: ${CASES.map(({ id }) => id).join(' ')} size`;

const { values: options, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    rounds: { type: 'string' },
    profile: { type: 'boolean' },
    released: { type: 'boolean' },
    beside: { type: 'string' },
    source: { type: 'boolean' },
    help: { type: 'boolean' },
  },
});

const isWanted = ({ id }) =>
  !wanted.length || wanted.some((name) => id === name || id.startsWith(`${name}/`));

/** What the second build of Statekeep is called in the results, if there is one. */
const otherBuild = options.released ? 'released' : options.beside && 'beside';

function withOtherBuild(entrant) {
  if ((entrant.contestant ?? 'statekeep') !== 'statekeep') return entrant;
  const name = entrant.name === 'statekeep' ? otherBuild : `${otherBuild} ${entrant.name}`;
  return [{ ...entrant, name, isOtherBuild: true }, entrant];
}

function narrow(contest) {
  const only = options.only?.split(',') ?? (options.profile && ['statekeep']);
  return {
    ...contest,
    profile: options.profile,
    ...(options.rounds && { rounds: Number(options.rounds), seconds: Infinity }),
    entrants: contest.entrants
      .filter(({ contestant = 'statekeep' }) => !only || only.includes(contestant))
      .flatMap(otherBuild ? withOtherBuild : (entrant) => entrant),
  };
}

function describeSetting(browser) {
  const peers = Object.entries(manifest.dependencies).map((entry) => entry.join(' '));
  const machine = `${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GiB`;
  const day = new Date().toISOString().slice(0, 10);
  return `Measured on ${day} in headless Chromium ${browser.version()} on ${type()} with ${machine}. Peers: ${peers.join(', ')}.`;
}

async function measure(arena, contests) {
  const results = [];
  for (const [index, contest] of contests.entries()) {
    const { id, title, unit } = contest;
    const seconds = Math.round(performance.now() / 1000);
    console.log(`[${index + 1}/${contests.length}, ${seconds} s] ${id}: ${title}`);
    const { samples, profiles } = await runContest(arena, contest, (round, rounds) => {
      if (process.stdout.isTTY) process.stdout.write(`  round ${round} of ${rounds}\r`);
    });
    results.push({ id, title, unit, samples });
    printResult(results.at(-1));
    for (const [name, recorded] of Object.entries(profiles)) {
      if (recorded.length) reportProfile(`${id}-${name}`, recorded);
    }
  }
  return results;
}

const contests = CASES.filter(isWanted)
  .map(narrow)
  .filter(({ entrants }) => entrants.length);
const sizes = options.help ? [] : await measureSizes(isWanted, options.source);
if (options.help || !(contests.length || sizes.length)) {
  console.log(USAGE);
  process.exit(options.help ? 0 : 1);
}
for (const size of sizes) {
  console.log(`${size.id}: ${size.title}`);
  printResult(size);
}

if (contests.length) {
  const otherFolder = options.released ? await releasedPackage() : options.beside;
  const arena = await openArena(options.source, otherFolder && resolve(otherFolder));
  const setting = describeSetting(arena.context.browser());
  const results = await measure(arena, contests).finally(arena.close);
  printTableMeans(results);

  const run = { setting, results: [...results, ...sizes] };
  writeFileSync(join(OUTPUT, 'results.json'), JSON.stringify(run));
  if (process.argv.length === 2) {
    printTargets(run.results);
    await rewriteManual(ROOT, run);
    console.log('Rewrote the figures in README.md, docs/performance.md and docs/performance.svg.');
  }
}
