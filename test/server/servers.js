import { execFile } from 'node:child_process';
import { afterEach } from 'node:test';
import { promisify } from 'node:util';
import { cleanUp, COMMAND, defer } from '../e2e/sync/server.js';
import { startInProcess } from './in-process.js';

afterEach(cleanUp);

/** A server in this process, which ends with the test. */
export async function start(options) {
  const server = await startInProcess(options);
  defer(server.close);
  return server;
}

/** Gives a promise, and the function that resolves it. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { opened, open };
}

/** Whether any stored log, or its name, holds this text. */
export function stores(server, text) {
  return [...server.logs].some(
    ([name, entries]) =>
      name.includes(text) || entries.some(({ data }) => Buffer.from(data).includes(text)),
  );
}

/** Runs `statekeep-server`, and gives what it prints. It rejects with its error. */
export async function command(...args) {
  const options = { timeout: 60_000, maxBuffer: 2 ** 26 };
  return (await promisify(execFile)(process.execPath, [COMMAND, ...args], options)).stdout;
}
