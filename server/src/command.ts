#!/usr/bin/env node
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { readArguments, type Arguments } from './command/arguments.js';
import { HELP } from './command/help.js';
import { operate } from './command/operate.js';
import { messageOf } from './errors.js';
import { logLine } from './options.js';
import { createSyncServer } from './server.js';

function askedToStop(): Promise<unknown> {
  return new Promise((resolve) => {
    // The listeners stay, as npm passes on a signal that the terminal has already sent.
    process.on('SIGTERM', resolve).on('SIGINT', resolve);
    // npm and npx run this through a shell, which a signal can end without passing it on.
    if (!/^(server|start|npx)$/.test(process.env.npm_lifecycle_event ?? '')) return;
    const { ppid } = process;
    setInterval(() => process.ppid === ppid || resolve(undefined), 100).unref();
  });
}

async function serve({ host, port, options }: Arguments): Promise<void> {
  const say = (message: string): void => console.log(logLine(message, options.logFormat));
  const sync = await createSyncServer(options);
  const server = createServer((request, response) => {
    const route = request.url?.split('?')[0];
    if (route === '/health') return void sync.handleHealth(request, response);
    if (route === '/metrics') return void sync.handleMetrics(request, response);
    response.writeHead(404, { 'Content-Type': 'text/plain' });
    response.end('This is a Statekeep sync server. Connect to a room by WebSocket.\n');
  });
  sync.attach(server);
  const stopped = askedToStop();
  try {
    await once(server.listen(port, host), 'listening');
    const bound = server.address() as AddressInfo;
    const address = bound.family === 'IPv6' ? `[${bound.address}]` : bound.address;
    say(`Listening on ws://${address}:${bound.port}`);
    await stopped;
    server.close();
  } finally {
    await sync.close();
  }
  say('All rooms are saved.');
}

/** A pipe takes a long text bit by bit, and an exit would cut it short. */
function print(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout
      .once('error', reject)
      .write(text, (error) => (error ? reject(error) : resolve()));
  });
}

let given: Arguments | undefined;
try {
  given = await readArguments(process.argv.slice(2), process.env);
  if (!given) await print(`${HELP}\n`);
  else if (given.command) await print(await operate(given.options, given.command));
  else await serve(given);
} catch (error) {
  console.error(logLine(`statekeep-server: ${messageOf(error)}`, given?.options.logFormat));
  process.exitCode = 1;
}
// The --auth module may hold connections or timers of its own.
process.exit();
