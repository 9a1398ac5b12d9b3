#!/usr/bin/env node
/** @import { AddressInfo } from 'node:net' */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { HELP, readArguments } from './arguments.js';
import { messageOf } from './errors.js';
import { createSyncServer } from './server.js';

/** @returns {Promise<unknown>} */
function askedToStop() {
  return new Promise((resolve) => {
    // The listeners stay, as npm passes on a signal that the terminal has already sent.
    process.on('SIGTERM', resolve).on('SIGINT', resolve);
    // npm and npx run this through a shell, which a signal can end without passing it on.
    if (!/^(server|start|npx)$/.test(process.env.npm_lifecycle_event ?? '')) return;
    const { ppid } = process;
    setInterval(() => process.ppid === ppid || resolve(undefined), 100).unref();
  });
}

/** @returns {Promise<void>} */
async function run() {
  const given = await readArguments(process.argv.slice(2), process.env);
  if (!given) return console.log(HELP);
  const sync = await createSyncServer(given.options);
  const server = createServer((request, response) => {
    if (request.url?.split('?')[0] === '/health') return void sync.handleHealth(request, response);
    response.writeHead(404, { 'Content-Type': 'text/plain' });
    response.end('This is a Statekeep sync server. Connect to a room by WebSocket.\n');
  });
  sync.attach(server);
  const stopped = askedToStop();

  await once(server.listen(given.port, given.host), 'listening');
  const { address, family, port } = /** @type {AddressInfo} */ (server.address());
  console.log(`Listening on ws://${family === 'IPv6' ? `[${address}]` : address}:${port}`);

  await stopped;
  server.close();
  await sync.close();
  console.log('All rooms are saved.');
}

try {
  await run();
} catch (error) {
  console.error(`statekeep-server: ${messageOf(error)}`);
  process.exitCode = 1;
}
// The --auth module may hold connections or timers of its own.
process.exit();
