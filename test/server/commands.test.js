import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { describe, it } from 'node:test';
import { startServer, temporaryFolder } from '../e2e/sync/server.js';
import { query, skip, startPostgres } from '../e2e/sync/services.js';
import { until } from '../support/until.js';
import { idOf, join, read, write } from './raw-device.js';
import { command } from './servers.js';

function fileWith(name, text) {
  const file = joinPath(temporaryFolder(), name);
  writeFileSync(file, text);
  return file;
}

function folderText(dir) {
  const paths = readdirSync(dir, { recursive: true }).map((file) => joinPath(dir, file));
  return paths.map((path) => (statSync(path).isFile() ? readFileSync(path, 'latin1') : '')).join();
}

/** Goes through all commands beside a running server. `stored` gives all that it stores, as text. */
async function operate(server, where, stored) {
  const options = { room: 'sync/teams/42' };
  const run = (...args) => command(...args, ...where);
  const posts = [{ id: 'regretted id', text: 'regretted text' }, { id: 'kept' }];
  const device = await write(server, posts, options);
  assert.match(await run('rooms'), /^teams\/42 +\d+ +\d{4}-\S+ +k$/m);
  const backup = await run('export', 'teams/42');
  assert.deepEqual(JSON.parse(backup).keys, { k: { version: 1, value: posts } });

  await device.edit(() => []).upload();
  await run('restore', 'teams/42', fileWith('backup.json', backup));
  await until(() => device.value.length === 2);
  await device.edit((list) => list.slice(1)).upload();
  assert.match(await stored(), /regretted/);
  await run('compact', 'teams/42');
  await until(() => device.closed);
  assert.doesNotMatch(await stored(), /regretted/);

  const current = await join(server, options);
  assert.deepEqual(current.value, [{ id: 'kept' }]);
  await run('purge', 'teams/42');
  await until(() => current.closed);
  assert.equal((await current.attach(idOf(current))).held, 'purged');
  assert.doesNotMatch(await stored(), /kept/);
}

describe('the commands', () => {
  it('reach a running server through its folder', async () => {
    const server = await startServer('--path', '/sync');
    await operate(server, ['--dir', server.dir], () => folderText(server.dir));
  });

  it('reach a running server through its database', { skip }, async () => {
    const postgres = await startPostgres();
    const where = ['--database', postgres.url, '--path', '/sync'];
    const rows = () => query(postgres, "SELECT name, encode(data, 'escape') FROM statekeep_logs");
    await operate(await startServer(...where), where, async () => JSON.stringify(await rows()));
  });

  it('work on the folder of a killed server, and change nothing when they are wrong', async () => {
    const server = await startServer();
    const long = 'x'.repeat(300_000);
    await write(server, long);
    await server.stop('SIGKILL');
    const run = (...args) => command(...args, '--dir', server.dir);
    assert.equal(JSON.parse(await run('export', 'room')).keys.k.value, long);
    const before = folderText(server.dir);
    const refusals = [
      [['purge', 'rooom'], /There is no room "rooom"/],
      [['purge'], /Write: purge ROOM/],
      [['prge', 'room'], /There is no command "prge"/],
      [['restore', 'room', 'missing.json'], /"missing.json" cannot be read/],
      [['restore', 'room', fileWith('cut.json', '{"k": [1')], /cannot be read as JSON/],
    ];
    for (const [args, reason] of refusals) await assert.rejects(run(...args), reason);
    await assert.rejects(command('rooms', '--dir', `${server.dir}-typo`), /There is no folder/);
    assert.equal(folderText(server.dir), before);
    await run('restore', 'room', fileWith('bare.json', '{"k": "restored"}'));
    await server.start();
    assert.equal(await read(server), 'restored');
  });
});

describe('the server command', () => {
  it('takes rules from a file, logs JSON without tokens, and has metrics without names', async () => {
    const rules = fileWith(
      'rules.mjs',
      `export const access = (token) => token === 'good' && { access: 'write', user: 'ada' };
      export function validate({ user, after }) {
        if (after === 'bad') throw new Error('Not so, ' + user);
      }`,
    );
    const server = await startServer('--auth', rules, '--rules', rules, '--log-format', 'json');
    const device = await write(server, 'fine', { room: 'lobby', token: 'good' });
    assert.equal((await device.edit(() => 'bad').upload()).refused[0].message, 'Not so, ada');
    await assert.rejects(join(server, { room: 'lobby', token: 'secret' }), /refused the token/);
    const metrics = await (await fetch(`http://127.0.0.1:${server.port}/metrics`)).text();
    for (const line of ['edits_total 2', 'refused_records_total 1', 'denied_tokens_total 1']) {
      assert.ok(metrics.includes(`\nstatekeep_${line}\n`), line);
    }
    assert.doesNotMatch(metrics, /lobby|\bada\b/);
    await server.stop('SIGTERM');
    const lines = server.process.output.trim().split('\n');
    assert.match(
      lines.map((line) => JSON.parse(line).message).join(),
      /refused for the room "lobby"/,
    );
    assert.doesNotMatch(server.process.output, /secret/);
  });

  it('does not start with a file of rules that has none', async () => {
    const rules = fileWith('rules.mjs', 'export function validat() {}');
    await assert.rejects(command('--rules', rules), /must export validate, seed or onChange/);
  });
});
