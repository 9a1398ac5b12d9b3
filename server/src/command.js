#!/usr/bin/env node
/** @import { AddressInfo } from 'node:net' */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { HELP, readArguments } from './arguments.js';
import { messageOf } from './errors.js';
import { createSyncServer } from './server.js';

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
  // The listeners stay, as npm passes on a signal that the terminal has already sent.
  const stopped = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));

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
