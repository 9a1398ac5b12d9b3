import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { TARBALL } from '../../support/tarball.js';
import { ROOT } from '../support/bundle.js';

const NOT_COMMITTED = ['.git', 'node_modules', 'dist', 'output'];

// The settings of the `npm test` that started this must not reach the consumer's npm.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local)/.test(name),
  ),
);

/** Runs a command to its end, and gives what it printed. */
export async function run(cwd, command, ...args) {
  const shell = process.platform === 'win32' && command === 'npm';
  try {
    return await promisify(execFile)(command, args, { cwd, env, shell, timeout: 600_000 });
  } catch (error) {
    error.message += error.stdout;
    throw error;
  }
}

/** Each way to get the package may fill a folder, and gives what `npm install` takes. */
export const SOURCES = {
  'npm pack'() {
    if (!existsSync(TARBALL)) throw new Error('There is no packed package. Run "npm run pack".');
    return TARBALL;
  },

  // A repository of its own, so that the files as they are now get tested, committed or not.
  async 'a git URL'(folder) {
    const filter = (path) => path === ROOT || !NOT_COMMITTED.includes(basename(path));
    cpSync(ROOT, folder, { recursive: true, filter });
    const settings = ['user.name=test', 'user.email=test@example.com', 'commit.gpgsign=false'];
    const git = (...args) =>
      run(folder, 'git', ...settings.flatMap((pair) => ['-c', pair]), ...args);
    await git('init');
    await git('add', '.');
    await git('commit', '--no-verify', '--message', 'The package');
    return `git+${pathToFileURL(folder)}`;
  },
};

/** Makes a project outside the checkout and installs the package into it from `source`. */
export async function createConsumer(source) {
  const scratch = mkdtempSync(join(tmpdir(), 'statekeep-package-'));
  const [origin, folder] = ['origin', 'consumer'].map((name) => join(scratch, name));
  const consumer = {
    folder,
    write(file, text) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), text);
    },
    install: (...names) =>
      run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', ...names),
    remove: () => rmSync(scratch, { recursive: true, force: true }),
  };
  try {
    mkdirSync(origin);
    mkdirSync(folder);
    consumer.write('package.json', '{ "private": true, "type": "module" }');
    await consumer.install(await SOURCES[source](origin));
    return consumer;
  } catch (error) {
    consumer.remove();
    throw error;
  }
}
