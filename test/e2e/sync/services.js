import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findExecutable } from '../../support/executable.js';
import { freePort, startProcess, temporaryFolder } from './server.js';

/** Debian keeps PostgreSQL's server programs off the PATH. */
const DEBIAN = '/usr/lib/postgresql';
const inDebian = (name) =>
  (existsSync(DEBIAN) ? readdirSync(DEBIAN) : []).map((version) =>
    join(DEBIAN, version, 'bin', name),
  );

const PROGRAMS = Object.fromEntries(
  ['redis-server', 'initdb', 'postgres'].map((name) => [
    name,
    findExecutable(inDebian(name).findLast(existsSync), [name]),
  ]),
);

/** The programs that this machine lacks. */
export const MISSING = Object.keys(PROGRAMS).filter((name) => !PROGRAMS[name]);

/** Gives `{ url, start, stop }` for a process that can be started again. */
async function service(url, launch) {
  let running = await launch();
  return { url, start: async () => void (running = await launch()), stop: () => running.stop() };
}

export async function startRedis() {
  const port = await freePort();
  const args = [
    '--bind',
    '127.0.0.1',
    '--port',
    `${port}`,
    '--save',
    '',
    '--dir',
    temporaryFolder(),
  ];
  return service(`redis://127.0.0.1:${port}`, () =>
    startProcess(PROGRAMS['redis-server'], args, /Ready to accept/),
  );
}

export async function startPostgres() {
  const folder = temporaryFolder();
  const options = { cwd: folder, env: { ...process.env, LC_ALL: 'C' } };
  // PostgreSQL refuses to run as root.
  if (process.getuid?.() === 0) {
    const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
    chownSync(folder, uid, gid);
    Object.assign(options, { uid, gid });
  }
  const data = ['-D', join(folder, 'data')];
  const setUp = ['--username=test', '--auth=trust', '--encoding=UTF8', '--no-sync'];
  execFileSync(PROGRAMS.initdb, [...data, ...setUp], { ...options, stdio: 'pipe' });
  const port = await freePort();
  const args = [...data, '-h', '127.0.0.1', '-p', `${port}`, '-k', folder];
  return service(`postgres://test@127.0.0.1:${port}/postgres`, () =>
    startProcess(PROGRAMS.postgres, args, /ready to accept/, { ...options, endWith: 'SIGINT' }),
  );
}
