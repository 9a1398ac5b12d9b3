// What the sync server spends on edits, joins and rooms. Names of cases may follow the command.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as Y from 'yjs';
import { cleanUp, COMMAND, defer, startServer, temporaryFolder } from '../test/e2e/sync/server.js';
import { startPostgres, startRedis } from '../test/e2e/sync/services.js';
import { until } from '../test/support/until.js';
import { figure } from './report/figures.js';
import { Client } from './server/client.js';

const PROBE = fileURLToPath(new URL('server/probe.js', import.meta.url));
const MB = 1e6;

const start = (...args) => startServer('--auth', PROBE, ...args);

function startWithRules(source) {
  const file = join(temporaryFolder(), 'rules.mjs');
  writeFileSync(file, source);
  return start('--rules', file);
}

/** Its milliseconds on the processor, and its bytes of memory after a collection. */
async function usageOf({ process: server }) {
  const from = server.output.length;
  process.kill(server.pid, 'SIGUSR2');
  const found = () => /USAGE (.*)\n/.exec(server.output.slice(from));
  await until(found);
  return JSON.parse(found()[1]);
}

const record = (n) => ({
  id: crypto.randomUUID(),
  title: `Record ${n}`,
  author: `user-${n % 50}`,
  column: ['open', 'doing', 'done'][n % 3],
  rank: n,
  isUrgent: n % 7 === 0,
  createdAt: 1.7e12 + n * 60_000,
  text: `What is to be done for record ${n}, in a sentence.`,
  votes: 0,
});
const records = (length) => Array.from({ length }, (_, n) => record(n));

/** Two fields take turns, as Yjs would fold a run of overwrites of one into a single remainder. */
async function overwrite(client, times) {
  for (let n = 0; n < times; n++) {
    const field = n % 2 ? 'votes' : 'rank';
    await client.write((list) => list.with(0, { ...list[0], [field]: Math.random() }));
  }
}

async function filled(server, room, value) {
  const client = await Client.join(server, room);
  await client.write(() => value);
  return client;
}

/** Each case gives rows of a name, a figure, its unit, and the most that it may be. */
const CASES = {
  async churn() {
    const server = await start();
    await overwrite(await filled(server, 'warm-up', records(1)), 500);
    const before = await usageOf(server);
    const item = () => ({ id: crypto.randomUUID(), text: 'job', n: 0 });
    const client = await filled(server, 'churn', Array.from({ length: 50 }, item));
    let [heap, bytes] = [0, 0];
    for (let done = 0; done < 100_000; done += 10) {
      await client.write((list) => [...list.slice(10), ...Array.from({ length: 10 }, item)]);
      // Both figures fall at each compaction, so the highest of the last stretch is taken.
      if (done < 98_000 || done % 50) continue;
      const joiner = await Client.join(server, 'churn');
      joiner.close();
      bytes = Math.max(bytes, joiner.bytesRead);
      heap = Math.max(heap, (await usageOf(server)).heap - before.heap);
    }
    return [
      ['a join, after 100,000 adds and removes on a list of 50', bytes / 1000, 'kB', 300],
      ["that room's heap on the server", heap / MB, 'MB', 5],
    ];
  },

  async rooms() {
    const server = await startWithRules(`export const onChange = async ({ room, key }, server) => {
      if (room !== 'open') return;
      const store = await server.open(room);
      store.sub(key, () => {});
      console.log('OPEN', await store.read(key + '.length'));
    };`);
    const before = await usageOf(server);
    const value = records(10_000);
    await filled(server, 'open', value);
    await until(() => server.process.output.includes('OPEN 10000'));
    const open = (await usageOf(server)).heap - before.heap;

    const plain = await start();
    const usages = [await usageOf(plain)];
    await filled(plain, 'large', value);
    usages.push(await usageOf(plain));
    const { bytesRead } = await Client.join(plain, 'large');
    for (let n = 0; n < 200; n++) await filled(plain, `small-${n}`, records(100));
    usages.push(await usageOf(plain));
    for (let n = 0; n < 500; n++) await Client.join(plain, 'empty');
    usages.push(await usageOf(plain));
    const [large, small, sockets] = [1, 2, 3].map((i) => usages[i].heap - usages[i - 1].heap);
    return [
      ['a room of 10,000 records that is open as a store', open / MB, 'MB', 100],
      ['the same room, only relayed', large / MB, 'MB'],
      ['a join to it', bytesRead / 1000, 'kB', JSON.stringify(value).length / 1000],
      ['a room of 100 records, with one device', small / 200 / 1000, 'kB'],
      ['a further device', sockets / 500 / 1000, 'kB'],
    ];
  },

  async validate() {
    const server = await startWithRules(`export function validate({ after }) {
      if (!after.author) throw new Error('A record needs an author.');
    }`);
    const costIn = async (length) => {
      const client = await filled(server, `of-${length}`, records(length));
      await overwrite(client, 1500);
      const before = await usageOf(server);
      await overwrite(client, 1500);
      return ((await usageOf(server)).cpu - before.cpu) / 1500;
    };
    const [small, large] = [await costIn(250), await costIn(25_000)];
    return [
      ['processor time of a validated edit, among 250 records', small, 'ms'],
      ['among 25,000', large, 'ms', 2 * small],
    ];
  },

  async instances() {
    const [redis, postgres] = await Promise.all([startRedis(), startPostgres()]);
    const admin = new (createRequire(COMMAND)('ioredis').Redis)(redis.url);
    defer(() => admin.disconnect());
    const args = ['--redis', redis.url, '--database', postgres.url];
    const servers = await Promise.all([1, 2, 3, 4].map(() => start(...args)));
    const totals = async () => {
      const cpu = (await Promise.all(servers.map(usageOf))).reduce((sum, one) => sum + one.cpu, 0);
      return [cpu, Number(/total_net_output_bytes:(\d+)/.exec(await admin.info('stats'))[1])];
    };
    const costAfter = async (history) => {
      const room = `after-${history}`;
      const writer = await filled(servers[0], room, records(250));
      // One update that leaves the remainders of this many overwrites. They are too few for a compaction.
      const doc = new Y.Doc();
      for (let n = 0; n < history; n++) doc.getMap('values').set(`/.${n % 2}`, n);
      const ballast = 'x'.repeat(history * 20);
      await writer.write((list) => list.with(1, { ...list[1], ballast }));
      if (history) await writer.send({ type: 'upload', data: Y.encodeStateAsUpdate(doc) });
      for (const server of servers.slice(1)) await Client.join(server, room);
      await overwrite(writer, 300);
      const before = await totals();
      await overwrite(writer, 500);
      return (await totals()).map((total, i) => (total - before[i]) / 500);
    };
    await costAfter(1);
    const [fresh, old] = [await costAfter(0), await costAfter(20_000)];
    return [
      ['bytes out of Redis for an edit, with 4 instances', fresh[1], 'B'],
      ['after 20,000 overwrites', old[1], 'B', 1.1 * fresh[1]],
      ['processor time of all 4 for an edit', fresh[0], 'ms'],
      ['after 20,000 overwrites', old[0], 'ms', 1.5 * fresh[0]],
    ];
  },

  async refusal() {
    const server = await start();
    const client = await Client.join(server, 'flood');
    const rows = [];
    for (const cells of [400_000, 1_000_000]) {
      const doc = new Y.Doc();
      const text = 'x'.repeat(Math.max(0, 19e6 / cells - 21));
      doc.transact(() => {
        for (let n = 0; n < cells; n++) doc.getMap('values').set(`/.${n}`, text);
      });
      const [data, before] = [Y.encodeStateAsUpdate(doc), await usageOf(server)];
      const { reason } = await client.send({ type: 'upload', data });
      if (reason !== 'too-large') throw new Error('The update was not refused.');
      const name = `refusing an update of ${figure(data.length / MB)} MB with ${figure(cells)} cells`;
      rows.push([name, (await usageOf(server)).cpu - before.cpu, 'ms']);
    }
    return rows;
  },
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES);
console.log(`Node ${process.versions.node}, ${cpus().length} cores (${cpus()[0].model})`);
for (const name of names) {
  if (!CASES[name]) throw new Error(`There is no case "${name}". Use ${Object.keys(CASES)}.`);
  for (const [what, value, unit, limit] of await CASES[name]().finally(cleanUp)) {
    const verdict = limit ? ` (${value <= limit ? 'within' : 'OVER'} ${figure(limit)})` : '';
    if (value > limit) process.exitCode = 1;
    console.log(`${what}: ${figure(value)} ${unit}${verdict}`);
  }
}
