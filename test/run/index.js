// Runs one set of jobs side by side: `node test/run/index.js main|rest [part of a job's name…]`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { JOBS } from './jobs.js';

/** A job that hangs must not take the results of the others with it. */
const TIME_LIMIT = 25 * 60_000;

/** Runs a job, and prints all its output at its end, so that no two jobs' lines mix. */
async function run({ name, command: [program, ...args], env }) {
  const start = Date.now();
  const child = spawn(program === 'node' ? process.execPath : program, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    shell: process.platform === 'win32' && program === 'npm',
    timeout: TIME_LIMIT,
  });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => output.push(data));
  const [code] = await once(child, 'close');
  const seconds = Math.round((Date.now() - start) / 1000);
  const result = { name, seconds, passed: code === 0 && !child.killed };
  console.log(`\n== ${lineOf(result)}\n${Buffer.concat(output)}`);
  return result;
}

function lineOf({ name, seconds, passed }) {
  return `${passed ? 'passed' : 'FAILED'}  ${String(seconds).padStart(4)} s  ${name}`;
}

const [set, ...filters] = process.argv.slice(2);
if (!Object.hasOwn(JOBS, set)) throw new Error(`Name a set: ${Object.keys(JOBS).join(' or ')}.`);
const isChosen = ({ name }) => !filters.length || filters.some((part) => name.includes(part));
const waiting = JOBS[set]().filter(isChosen);
if (!waiting.length) throw new Error(`No job of "${set}" has ${filters.join(' or ')} in its name.`);

const results = [];
async function work() {
  while (waiting.length) results.push(await run(waiting.shift()));
}
const width = Number(process.env.TEST_JOBS) || Math.min(availableParallelism(), 4);
console.log(`Running ${waiting.length} jobs, ${width} at a time. Each prints when it ends.`);
await Promise.all(Array.from({ length: width }, work));

const failed = results.filter(({ passed }) => !passed).length;
console.log(`\n${results.map(lineOf).join('\n')}`);
console.log(`jobs: ${results.length - failed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
