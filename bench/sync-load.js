// One bounded load run against the sync server.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { cleanUp, startServer } from '../test/e2e/sync/server.js';
import { until } from '../test/support/until.js';
import { figure } from './report/figures.js';
import { Client } from './server/client.js';

const [ROOMS, CLIENTS] = [20, 200];
const MANUAL = new URL('../docs/performance.md', import.meta.url);

const { values: options } = parseArgs({
  options: {
    seconds: { type: 'string', default: '20' },
    // The edits that each client makes in a second.
    rate: { type: 'string', default: '1' },
  },
});
const EDITS_EACH = Math.round(options.seconds * options.rate);

const delays = [];

async function connect(server, room) {
  const client = await Client.join(server, room);
  client.onPatches = (patches) => {
    for (const { from, item } of patches.flatMap(({ edits = [] }) => edits)) {
      if (from === undefined) delays.push(performance.now() - item.at);
    }
  };
  return client;
}

async function edit(client, index) {
  const start = performance.now();
  for (let i = 0; i < EDITS_EACH; i++) {
    await sleep(
      Math.max(0, start + ((i + index / CLIENTS) * 1000) / options.rate - performance.now()),
    );
    void client.write((list) => [...list, { id: `${index}-${i}`, at: performance.now() }]);
  }
}

const megabytesOf = ({ pid }) => Number(execFileSync('ps', ['-o', 'rss=', '-p', `${pid}`])) / 1024;

async function run() {
  const server = await startServer();
  const idle = megabytesOf(server.process);
  const clients = [];
  for (let i = 0; i < CLIENTS; i++) {
    clients.push(await connect(server, `room-${i % ROOMS}`));
    if (i < ROOMS) await clients[i].write(() => []);
  }
  await until(() => clients.every(({ value }) => value));

  const perRoom = (CLIENTS / ROOMS) * EDITS_EACH;
  const isComplete = ({ value }) => new Set(value.map(({ id }) => id)).size === perRoom;
  const start = performance.now();
  await Promise.all(clients.map(edit));
  await until(
    () => clients.every(({ value }) => value.length >= perRoom),
    () => 'Edits are missing.',
  );
  const seconds = (performance.now() - start) / 1000;
  const loaded = megabytesOf(server.process);
  delays.sort((a, b) => a - b);
  const delayAt = (share) => `${figure(delays[Math.floor(share * delays.length)])} ms`;
  const [median, slowest] = [delayAt(0.5), delayAt(0.99)];

  // New clients of a restarted server can have the edits only from its files.
  await server.stop('SIGKILL');
  await server.start();
  for (let i = 0; i < ROOMS; i++) clients.push(await connect(server, `room-${i}`));
  if (!clients.every(isComplete)) throw new Error('Edits are missing.');

  return (
    `${CLIENTS} clients in ${ROOMS} rooms each added ${EDITS_EACH} items in ` +
    `${options.seconds} seconds, with the server on the same ${cpus().length} cores ` +
    `(${cpus()[0].model}). The server took ${figure((CLIENTS * EDITS_EACH) / seconds)} edits and ` +
    `delivered ${figure((CLIENTS * EDITS_EACH * (CLIENTS / ROOMS - 1)) / seconds)} a second. ` +
    `The median delay was ${median}, and the 99th percentile ${slowest}. The server's memory went ` +
    `from ${figure(idle)} MB to ${figure(loaded)} MB. No edit was missing, also after a kill.`
  );
}

try {
  const result = await run();
  console.log(result);
  if (process.argv.length === 2) {
    const lines = result.replace(/(.{1,100})(?: |$)/g, '$1\n');
    const marked = /(<!-- load -->)[^]*?(<!-- \/load -->)/;
    writeFileSync(MANUAL, readFileSync(MANUAL, 'utf8').replace(marked, `$1\n\n${lines}\n$2`));
    console.log('Rewrote that paragraph of docs/performance.md.');
  }
} finally {
  await cleanUp();
}
