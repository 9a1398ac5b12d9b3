// One bounded load run against the sync server. The clients are the library's own document and
// network layers in Node, without a disk.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { SharedDocument } from '../dist/src/sync/document/document.js';
import { ServerLink } from '../dist/src/sync/network/link.js';
import { applyAll } from '../dist/src/tree/apply.js';
import { WebSocket } from '../test/e2e/sync/peer.js';
import { cleanUp, startServer } from '../test/e2e/sync/server.js';
import { until } from '../test/support/until.js';
import { figure } from './report/figures.js';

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

globalThis.WebSocket = WebSocket;
const delays = [];
const links = [];

async function connect(server, name, room) {
  const document = new SharedDocument(name, { counters: [], exclude: [] });
  const client = { value: undefined };
  const link = new ServerLink({
    url: `${server.url}/${room}`,
    name: room,
    token: () => undefined,
    onFatal(problem) {
      throw new Error(problem);
    },
    onChange() {
      const patches = document.receive(link.inbox.splice(0));
      client.value = applyAll(client.value, patches);
      document.takeUpdates();
      for (const { from, item } of patches.flatMap(({ edits = [] }) => edits)) {
        if (from === undefined) delays.push(performance.now() - item.at);
      }
    },
  });
  links.push(link);
  client.write = (value) => {
    document.capture((client.value = value));
    link.send(document.takeUpdates());
  };
  link.connect();
  await until(() => link.connection?.hasRoom);
  return client;
}

async function edit(client, index) {
  const start = performance.now();
  for (let i = 0; i < EDITS_EACH; i++) {
    await sleep(
      Math.max(0, start + ((i + index / CLIENTS) * 1000) / options.rate - performance.now()),
    );
    client.write([...client.value, { id: `${index}-${i}`, at: performance.now() }]);
  }
}

const megabytesOf = ({ pid }) => Number(execFileSync('ps', ['-o', 'rss=', '-p', `${pid}`])) / 1024;

async function run() {
  const server = await startServer();
  const idle = megabytesOf(server.process);
  const clients = [];
  for (let i = 0; i < CLIENTS; i++) {
    clients.push(await connect(server, `client-${i}`, `room-${i % ROOMS}`));
    if (i < ROOMS) clients[i].write([]);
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
  for (const link of links) link.close();
  await server.stop('SIGTERM');
  await server.start();
  for (let i = 0; i < ROOMS; i++) clients.push(await connect(server, 'late', `room-${i}`));
  if (!clients.every(isComplete)) throw new Error('Edits are missing.');

  return (
    `${CLIENTS} clients in ${ROOMS} rooms each added ${EDITS_EACH} items in ` +
    `${options.seconds} seconds, with the server on the same ${cpus().length} cores ` +
    `(${cpus()[0].model}). The server took ${figure((CLIENTS * EDITS_EACH) / seconds)} edits and ` +
    `delivered ${figure((CLIENTS * EDITS_EACH * (CLIENTS / ROOMS - 1)) / seconds)} a second. ` +
    `The median delay was ${median}, and the 99th percentile ${slowest}. The server's memory went ` +
    `from ${figure(idle)} MB to ${figure(loaded)} MB. No edit was missing, also after a restart.`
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
  for (const link of links) link.close();
  await cleanUp();
}
