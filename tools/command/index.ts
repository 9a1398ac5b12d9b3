#!/usr/bin/env node
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { VERSION } from '../../src/version.js';
import { checkNames } from '../features.js';
import { findContent, readText, UsageError } from '../scan/files.js';
import { buildScript, INCLUDABLE } from './script.js';

const USAGE = `Usage: statekeep build PATTERN... [--out FILE] [--include NAMES] [--watch]

Makes one script with the store and only the features that your files use.

  PATTERN          files with markup or scripts, such as 'templates/**/*.html'
  --out FILE       where the script goes: statekeep.js unless given
  --include NAMES  features or add-ons to build in anyway, such as form,derive
  --watch          builds again whenever those files change`;

/** Marks the files that this command may overwrite, and must not scan. */
const HEADER = '/*! Statekeep';

/** How often `--watch` looks at the files. Unlike a watcher, looking also finds new folders. */
const WATCH_INTERVAL = 300;

interface Job {
  patterns: string[];
  include: string[];
  out: string;
  watch: boolean;
}

function readArguments(args: string[]): Job | string {
  const options = {
    out: { type: 'string', default: 'statekeep.js' },
    include: { type: 'string', multiple: true, default: [] as string[] },
    watch: { type: 'boolean', default: false },
    help: { type: 'boolean', short: 'h' },
    version: { type: 'boolean' },
  } as const;
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message.split('. ')[0]}.\n\n${USAGE}`);
  }
  const { out, watch, help, version } = parsed.values;
  const [command, ...patterns] = parsed.positionals;
  if (help || version) return help ? USAGE : VERSION;
  if (command !== 'build') {
    throw new UsageError(
      `${command ? `There is no command "${command}".` : 'Name a command.'}\n\n${USAGE}`,
    );
  }
  if (!patterns.length) throw new UsageError(`Name the files to scan.\n\n${USAGE}`);
  const include = parsed.values.include.flatMap((names) => names.split(/[\s,]+/)).filter(Boolean);
  checkNames(include, INCLUDABLE);
  return { patterns, include, out, watch };
}

function filesOf({ patterns, out }: Job): string[] {
  const files = findContent(patterns, process.cwd());
  const target = resolve(out);
  if (files.includes(target) && !readFileSync(target, 'latin1').startsWith(HEADER)) {
    throw new UsageError(`"${out}" is one of your own files. Give --out another name.`);
  }
  return files.filter((file) => file !== target);
}

async function build(job: Job, files: string[]): Promise<void> {
  const texts = files.map(readText).filter((text) => !text.startsWith(HEADER));
  const { code, parts } = await buildScript(texts, job.include);
  const script = `${HEADER} ${VERSION}, MIT licence. With: ${parts.join(', ')}. */\n${code}`;
  if (statSync(job.out, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError(`"${job.out}" is a folder. Give --out the name of a file.`);
  }
  try {
    mkdirSync(dirname(job.out), { recursive: true });
    // One rename, so that a server never sends half a script.
    writeFileSync(`${job.out}.part`, script);
    renameSync(`${job.out}.part`, job.out);
  } catch (error) {
    throw new UsageError(`"${job.out}" cannot be written: ${(error as Error).message}`);
  }
  const inKilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;
  const zipped = inKilobytes(gzipSync(script, { level: 9 }).length);
  console.log(`Features: ${parts.join(', ') || 'none besides the core'}`);
  console.log(`Wrote ${job.out}: ${inKilobytes(Buffer.byteLength(script))}, ${zipped} gzipped.`);
}

function stateOf(files: string[]): string {
  return files.map((file) => `${file} ${statSync(file).mtimeMs}`).join();
}

/** A mistake does not end the watching, as an editor may replace a file in two steps. */
async function watch(job: Job, built: string): Promise<never> {
  console.log('Watching for changes.');
  for (let last = built; ; await pause(WATCH_INTERVAL)) {
    try {
      const files = filesOf(job);
      const state = stateOf(files);
      if (state !== last) await build(job, files);
      last = state;
    } catch (error) {
      const { message } = error as Error;
      if (message !== last) console.error(message);
      last = message;
    }
  }
}

async function run(job: Job | string): Promise<void> {
  if (typeof job === 'string') return console.log(job);
  const files = filesOf(job);
  const state = stateOf(files);
  await build(job, files);
  if (job.watch) await watch(job, state);
}

try {
  await run(readArguments(process.argv.slice(2)));
} catch (error) {
  console.error(error instanceof UsageError ? error.message : error);
  process.exitCode = 1;
}
