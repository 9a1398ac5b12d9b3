import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { dirname, join as joinPath } from 'node:path';
import { describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { findFile } from '../docs/examples.js';
import { readPage } from '../docs/pages.js';
import {
  COMMAND,
  freePort,
  startProcess,
  startServer,
  temporaryFolder,
} from '../e2e/sync/server.js';
import { PROGRAMS, skip, startRedis } from '../e2e/sync/services.js';
import { until } from '../support/until.js';
import { idOf, join, RawDevice, read, write } from './raw-device.js';
import { start } from './servers.js';

const run = promisify(execFile);
const PACKAGE = dirname(dirname(COMMAND));
const MANUAL = ['server', 'rooms', 'deploying']
  .map((page) => readPage(`docs/sync-${page}.md`))
  .join('\n');

/** An application's folder with these files of the manual, each as `change` gives it. */
function application(names, change = (text) => text) {
  const folder = temporaryFolder();
  const put = (name, text) => writeFileSync(joinPath(folder, name), text);
  put('package.json', '{ "type": "module" }');
  put('users.js', "export const findUser = (id) => id && { id, teams: ['team'] };");
  for (const name of names) put(name, change(findFile(MANUAL, name)));
  mkdirSync(joinPath(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(PACKAGE, joinPath(folder, 'node_modules/statekeep-server'));
  symlinkSync(COMMAND, joinPath(folder, 'node_modules/.bin/statekeep-server'));
  symlinkSync(joinPath(PACKAGE, 'node_modules/ioredis'), joinPath(folder, 'node_modules/ioredis'));
  return (name = '') => joinPath(folder, name);
}

describe("the manual's", () => {
  it('auth.js and rules.js keep members to their own posts, and log their edits', async () => {
    const file = application(['auth.js', 'rules.js']);
    const server = await startServer('--auth', file('auth.js'), '--rules', file('rules.js'));
    const as = (token) => ({ room: 'team', key: 'posts', token });
    await write(server, [{ id: 1, author: 'ada' }], as('ada'));
    const answer = await (await join(server, as('bob'))).edit(() => []).upload();
    assert.equal(answer.refused[0].message, 'This is not your post.');
    assert.equal((await join(server, { room: 'news', token: 'bob' })).welcome.isReadOnly, true);
    await server.stop('SIGTERM');
    const { stdout } = await run(process.execPath, [
      COMMAND,
      'export',
      'audit',
      '--dir',
      server.dir,
    ]);
    assert.deepEqual(
      JSON.parse(stdout).keys.log.value.map(({ by }) => by),
      ['ada'],
    );
  });

  it('server.js serves rooms below its path, and ends at SIGTERM', async () => {
    const port = await freePort();
    const file = application(['auth.js', 'server.js'], (text) => text.replace('8080', port));
    const server = await startProcess(process.execPath, ['server.js'], /Listening/, {
      cwd: file(),
    });
    await write({ url: `ws://127.0.0.1:${port}` }, 1, { room: 'sync/team', token: 'ada' });
    assert.equal(await server.stop('SIGTERM'), 0);
  });

  it('webhook.js writes a card, and ends', async () => {
    const file = application(['webhook.js']);
    const { stdout } = await run(process.execPath, ['webhook.js'], { cwd: file() });
    assert.equal(stdout, 'The build has failed\n');
  });

  it('storage on Redis keeps rooms through kills, compactions and purges', { skip }, async () => {
    const redis = await startRedis('--appendonly', 'yes', '--appendfsync', 'always');
    const file = application(['redis-storage.js']);
    const { redisStorage } = await import(pathToFileURL(file('redis-storage.js')));
    const first = await start({ storage: redisStorage(redis.url) });
    const device = await write(first, ['first']);
    await device.edit((list) => [...list, 'second']).upload();
    await first.sync.close();
    await redis.stop();
    await redis.start();
    const server = await start({ storage: redisStorage(redis.url) });
    assert.deepEqual(await read(server), ['first', 'second']);
    await server.compact('room');
    const held = idOf(device);
    assert.equal((await (await device.connect(server)).attach(held)).held, 'sealed');
    assert.deepEqual((await server.sync.rooms())[0].keys, ['k']);
    await server.purge('room');
    assert.deepEqual([await server.sync.rooms(), (await server.sync.health()).ok], [[], true]);
    await server.sync.close();
  });

  it('command of the service works behind its nginx, with TLS', { skip }, async () => {
    const [port, front] = [await freePort(), await freePort()];
    const file = application(['auth.js']);
    const local = (name) =>
      findFile(MANUAL, name)
        .replace(/\/opt\/statekeep|\/etc\/ssl\/app.example.com/g, file())
        .replace('/var/lib/statekeep', file('data'))
        .replace('1234', port)
        .replace('listen 443', `listen 127.0.0.1:${front}`);
    const [, ...args] = /^ExecStart=(.*)$/m.exec(local('statekeep.service'))[1].split(' ');
    await startProcess(process.execPath, args, /Listening/, { cwd: file() });

    const keys = [
      '-newkey',
      'rsa:2048',
      '-nodes',
      '-keyout',
      'privkey.pem',
      '-out',
      'fullchain.pem',
    ];
    const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
    await run('openssl', ['req', '-x509', ...keys, ...subject], { cwd: file() });
    const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
    writeFileSync(
      file('nginx.conf'),
      `daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {}
      http {
        access_log off;
        ${folders.map((name) => `${name}_temp_path ${name};`).join(' ')}
        ${local('statekeep.conf')}
      }`,
    );
    const flags = ['-p', file(), '-c', 'nginx.conf', '-e', 'stderr'];
    await startProcess(PROGRAMS.nginx, flags, /getrlimit/);

    const ca = readFileSync(file('fullchain.pem'));
    const devices = [1, 2].map(() => new RawDevice({ room: 'sync/team', token: 'ada' }));
    for (const device of devices) {
      await (await device.connect({ url: `wss://127.0.0.1:${front}` }, { ca })).attach();
      await device.catchUp();
    }
    const long = crypto.randomUUID().repeat(100_000);
    await devices[0].edit(() => long).upload();
    await until(() => devices[1].value === long);
    const response = await new Promise((resolve) =>
      get(`https://127.0.0.1:${front}/metrics`, { ca }, resolve),
    );
    assert.equal(response.resume().statusCode, 404);
  });
});
