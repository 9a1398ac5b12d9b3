import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, rename, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { version as viteVersion } from 'vite';
import { bundleModules, ROOT } from './bundle.js';

/** The released commits, oldest first. */
export const RELEASES = {
  first: '012271d583167d561b75960dd3f54c958a55db86',
  second: 'fa728024026eaeec715a95774cf5493440b23361',
};

const SOURCES = ['src', 'components', 'package.json', 'tsconfig.json', 'vite.config.ts'];

const MODULES = join(ROOT, 'node_modules');
const CACHE = join(MODULES, '.cache', 'statekeep');

const run = promisify(execFile);

async function checkOut(commit, folder) {
  const archive = join(folder, 'released.tar');
  try {
    await run('git', ['archive', '--output', archive, commit, ...SOURCES], { cwd: ROOT });
  } catch (cause) {
    throw new Error(
      `This test builds the released commit ${commit}, which git cannot find here. ` +
        'It needs a clone with its history. In a shallow clone, run "git fetch --unshallow".',
      { cause },
    );
  }
  await run('tar', ['-xf', archive], { cwd: folder });
}

async function buildInto(commit, target) {
  await mkdir(CACHE, { recursive: true });
  // The build runs outside node_modules, where Vite would not read tsconfig.json.
  const source = await mkdtemp(join(tmpdir(), 'statekeep-released-'));
  const staged = await mkdtemp(join(CACHE, 'staged-'));
  try {
    await checkOut(commit, source);
    await symlink(MODULES, join(source, 'node_modules'), 'junction');
    await run(process.execPath, [join(MODULES, 'vite/bin/vite.js'), 'build'], { cwd: source });
    for (const name of ['dist', 'package.json']) {
      await cp(join(source, name), join(staged, name), { recursive: true });
    }
    // One rename, so that the cache never holds half a build. Another test may have been faster.
    await rename(staged, target).catch((error) => existsSync(target) || Promise.reject(error));
  } finally {
    for (const folder of [source, staged]) await rm(folder, { recursive: true, force: true });
  }
}

/**
 * Gives the folder of the released package: its `package.json`, and `dist/` without the types.
 * It is built from git history with this checkout's tools, once.
 */
export async function releasedPackage(commit = RELEASES.first) {
  const folder = join(CACHE, `released-${commit}-vite-${viteVersion}`);
  if (!existsSync(folder)) await buildInto(commit, folder);
  return folder;
}

/** One module with the exports of `entries`, and a Lit of its own, as a second application has. */
async function bundleCopy(entries) {
  const imports = [...entries, 'lit'].map(
    (entry, i) => `import * as entry${i} from ${JSON.stringify(entry)};`,
  );
  const exports = imports.map((_, i) => `...entry${i}`);
  const copy = `${imports.join('\n')}
    (globalThis.copies ??= []).push({ ${exports} });
    globalThis.Statekeep = copies[0];
    globalThis.store = Statekeep.store;`;
  return (await bundleModules({ copy }))['/copy.js'];
}

/**
 * Gives the routes `/released.js` and `/current.js`. Each is a module that appends the store, the
 * add-ons, the elements, the Lit adapters and Lit itself, as one object, to the global `copies`.
 * The first copy in a page is also `Statekeep`, and its default store is `store`.
 */
export async function bothBuilds(commit) {
  const dist = join(await releasedPackage(commit), 'dist');
  const released = ['src', 'components/elements', 'components/lit'];
  return {
    '/released.js': await bundleCopy(released.map((entry) => join(dist, entry, 'index.js'))),
    '/current.js': await bundleCopy(['statekeep', 'statekeep/elements', 'statekeep/lit']),
  };
}

/** A page that loads these builds, `'released'` or `'current'`, in this order. */
export function pageWith(...builds) {
  const scripts = builds.map((build) => `<script type="module" src="/${build}.js"></script>`);
  return `<!doctype html><html lang="en">${scripts.join('')}<body></body></html>`;
}

/** The two builds, in both orders. */
export const BOTH_ORDERS = [
  ['released', 'current'],
  ['current', 'released'],
];
