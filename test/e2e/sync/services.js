import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { findExecutable } from '../../support/executable.js';
import { skipWithout } from '../../support/programs.js';
import { COMMAND, freePort, startProcess, temporaryFolder } from './server.js';

/** Debian keeps PostgreSQL's server programs off the PATH. */
const DEBIAN = '/usr/lib/postgresql';
const inDebian = (name) =>
  (existsSync(DEBIAN) ? readdirSync(DEBIAN) : []).map((version) =>
    join(DEBIAN, version, 'bin', name),
  );

export const PROGRAMS = Object.fromEntries(
  ['redis-server', 'initdb', 'postgres', 'pgbouncer', 'nginx'].map((name) => [
    name,
    findExecutable([`/usr/sbin/${name}`, ...inDebian(name)].findLast(existsSync), [name]),
  ]),
);

/** The programs that this machine lacks. */
const MISSING = Object.keys(PROGRAMS).filter((name) => !PROGRAMS[name]);

/** The `skip` option of tests that need these programs. */
export const skip = skipWithout(...MISSING);

const pg = createRequire(COMMAND)('pg');

/** Runs statements on a connection of their own, and gives the rows of a single one. */
export async function query({ url }, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** PostgreSQL and PgBouncer refuse to run as root. Gives the options for a process in `folder`. */
function unprivileged(folder) {
  const options = { cwd: folder, env: { ...process.env, LC_ALL: 'C' } };
  if (process.getuid?.() !== 0) return options;
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  chownSync(folder, uid, gid);
  return { ...options, uid, gid };
}

/** Gives `{ url, start, stop }` for a process that can be started again. */
async function service(url, launch) {
  let running = await launch();
  return { url, start: async () => void (running = await launch()), stop: () => running.stop() };
}

export async function startRedis(...more) {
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
    ...more,
  ];
  return service(`redis://127.0.0.1:${port}`, () =>
    startProcess(PROGRAMS['redis-server'], args, /Ready to accept/),
  );
}

export async function startPostgres() {
  const folder = temporaryFolder();
  const options = unprivileged(folder);
  const data = ['-D', join(folder, 'data')];
  const setUp = ['--username=test', '--auth=trust', '--encoding=UTF8', '--no-sync'];
  execFileSync(PROGRAMS.initdb, [...data, ...setUp], { ...options, stdio: 'pipe' });
  const port = await freePort();
  const args = [...data, '-h', '127.0.0.1', '-p', `${port}`, '-k', folder];
  return service(`postgres://test@127.0.0.1:${port}/postgres`, () =>
    startProcess(PROGRAMS.postgres, args, /ready to accept/, { ...options, endWith: 'SIGINT' }),
  );
}

/** PgBouncer in front of `postgres`, with its defaults but for the mode of its pool. */
export async function startPgBouncer(postgres, mode) {
  const [folder, port] = [temporaryFolder(), await freePort()];
  writeFileSync(join(folder, 'users.txt'), '"test" ""');
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    `[databases]
postgres = host=127.0.0.1 port=${new URL(postgres.url).port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = trust
auth_file = users.txt
pool_mode = ${mode}
`,
  );
  return service(`postgres://test@127.0.0.1:${port}/postgres`, () =>
    startProcess(PROGRAMS.pgbouncer, ['pgbouncer.ini'], /process up/, unprivileged(folder)),
  );
}
