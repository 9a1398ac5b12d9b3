import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { until } from '../../support/until.js';

export { freePort } from '../../support/free-port.js';

export const COMMAND = fileURLToPath(new URL('../../../server/dist/command.js', import.meta.url));

const cleanups = [];

/** Runs `task` at the next `cleanUp()`. */
export function defer(task) {
  cleanups.push(task);
}

/** Ends all that the helpers have started, the latest first. */
export async function cleanUp() {
  for (const task of cleanups.splice(0).reverse()) await task();
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'statekeep-sync-'));
  defer(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a process, and waits until it has printed something that matches `ready`. */
export async function startProcess(command, args, ready, { endWith = 'SIGKILL', ...options } = {}) {
  const child = spawn(command, args, options);
  const closed = once(child, 'close');
  const started = {
    pid: child.pid,
    output: '',
    /** Gives the exit code. */
    async stop(signal = endWith) {
      child.kill(signal);
      return (await closed)[0];
    },
  };
  defer(() => started.stop());
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => (started.output += text));
  }
  await until(
    () => ready.test(started.output) || child.exitCode !== null,
    () => `${command} did not start: ${started.output}`,
  );
  if (child.exitCode !== null) throw new Error(`${command} has ended: ${started.output}`);
  return started;
}

/** Starts the sync server on a free port, with a folder of its own. */
export async function startServer(...args) {
  const server = {
    dir: join(temporaryFolder(), 'data'),
    port: 0,
    /** Starts it again, on the same port and folder. */
    async start(...more) {
      const all = [COMMAND, '--port', server.port, '--dir', server.dir, ...args, ...more];
      server.process = await startProcess(process.execPath, all.map(String), /Listening.*\n/);
      [, server.url, server.port] = /(ws:[^\s"]+:(\d+))/.exec(server.process.output);
    },
    stop: (signal) => server.process.stop(signal),
    wipe: () => rmSync(server.dir, { recursive: true }),
    async health() {
      const response = await fetch(`http://127.0.0.1:${server.port}/health`);
      return { status: response.status, ...(await response.json()) };
    },
  };
  await server.start();
  return server;
}

/** One device's line to a port on loopback. It can be cut, and it counts what passes. */
export async function openLine(port) {
  const sockets = new Set();
  const line = {
    port,
    isCut: false,
    /** The answers are dropped. Only a cut makes such a connection of use again. */
    isMuted: false,
    sent: 0,
    received: 0,
    /** Each connection stops passing data on once it has sent this many bytes. */
    uploadLimit: Infinity,
    /** What is sent through the line arrives this many milliseconds late. Answers are not held. */
    delay: 0,
    /** Changes the text of each upgrade request, if it is set. */
    rewrite: undefined,
    get connections() {
      return sockets.size;
    },
    cut() {
      line.isCut = true;
      for (const socket of sockets) socket.destroy();
    },
  };
  const proxy = createServer({ noDelay: true }, (near) => {
    if (line.isCut) return near.destroy();
    const far = connect({ port: line.port, host: '127.0.0.1', noDelay: true });
    sockets.add(near);
    near.on('data', (data) => {
      line.sent += data.length;
      if (near.bytesRead > line.uploadLimit) return;
      const text = data.toString('latin1');
      const passed = line.rewrite && text.startsWith('GET ') ? line.rewrite(text) : data;
      if (line.delay) setTimeout(() => far.writable && far.write(passed), line.delay).unref();
      else far.write(passed);
    });
    near.on('close', () => sockets.delete(near));
    far.on('data', (data) => {
      line.received += data.length;
      if (!line.isMuted) near.write(data);
    });
    far.on('end', () => near.end());
    far.on('error', () => near.destroy());
    near.on('error', () => far.destroy());
    near.on('close', () => far.end());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  defer(() => (line.cut(), proxy.close()));
  return Object.assign(line, { url: `ws://127.0.0.1:${proxy.address().port}` });
}
