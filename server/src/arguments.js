/** @import { SyncServerOptions } from './index.js' */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { messageOf } from './errors.js';
import { isLoopback } from './origins.js';

export const HELP = `Usage: statekeep-server [options]

Syncs Statekeep's keys between devices. Pages connect to ws://HOST:PORT/ROOM.
GET /health answers 200, or 503 while documents cannot be saved.

  --port NUMBER         The port to listen on; 0 takes a free one. Default: 1234
  --host ADDRESS        The address to listen on. Any but loopback needs --auth.
                        Default: 127.0.0.1
  --dir FOLDER          Where the rooms are stored as files. Default: data
  --database URL        Stores the rooms in PostgreSQL instead: postgres://…
  --redis URL           Relays edits between several instances: redis://…
  --auth FILE           A module that exports (token, room) => 'write' | 'read' | false
  --origin ORIGIN       Also takes pages from this origin. May be repeated.
                        With --auth and no --origin, pages from anywhere may connect.
  --max-payload BYTES   The largest message. Default: 33554432 (32 MiB)
  --max-document BYTES  The largest document. Default: 67108864 (64 MiB)
  --help                Shows this text

STATEKEEP_DATABASE and STATEKEEP_REDIS in the environment stand in for --database and
--redis, and keep passwords out of the list of processes.`;

const TEXT = /** @type {const} */ ({ type: 'string' });

/**
 * The module's default export, or else the one function that it exports.
 *
 * @param {string} file
 * @returns {Promise<SyncServerOptions['auth']>}
 */
async function loadAuth(file) {
  const exported = await import(pathToFileURL(resolve(file)).href).catch((cause) => {
    throw new Error(`--auth: "${file}" cannot be loaded: ${messageOf(cause)}`, { cause });
  });
  if (typeof exported.default === 'function') return exported.default;
  const functions = Object.values(exported).filter((value) => typeof value === 'function');
  if (functions.length === 1) return /** @type {SyncServerOptions['auth']} */ (functions[0]);
  throw new Error(
    `--auth: "${file}" must export default (token, room) => 'write' | 'read' | false.`,
  );
}

/**
 * @param {string} name
 * @param {string | undefined} text
 * @param {number} min
 * @param {number} max
 * @returns {number | undefined}
 */
function wholeNumber(name, text, min = 1, max = 2 ** 31 - 1) {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && +text >= min && +text <= max) return +text;
  throw new Error(`--${name} must be a whole number from ${min} to ${max}, but is "${text}".`);
}

/**
 * Reads the command line. Gives nothing for `--help`.
 *
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} environment
 * @returns {Promise<{ host: string, port: number, options: SyncServerOptions } | undefined>}
 */
export async function readArguments(args, environment) {
  const { values } = parseArgs({
    args,
    options: {
      port: TEXT,
      host: TEXT,
      dir: TEXT,
      database: TEXT,
      redis: TEXT,
      auth: TEXT,
      origin: { ...TEXT, multiple: true },
      'max-payload': TEXT,
      'max-document': TEXT,
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return undefined;
  const { host = '127.0.0.1', auth } = values;
  if (auth === undefined && !isLoopback(host)) {
    throw new Error(
      `--host ${host} needs --auth. Without it, anyone could read and write every room.`,
    );
  }
  return {
    host,
    port: wholeNumber('port', values.port, 0, 65_535) ?? 1234,
    options: {
      dir: values.dir,
      database: values.database ?? (environment.STATEKEEP_DATABASE || undefined),
      redis: values.redis ?? (environment.STATEKEEP_REDIS || undefined),
      auth: auth === undefined ? undefined : await loadAuth(auth),
      origins: values.origin?.flatMap((origins) => origins.split(',')),
      maxPayload: wholeNumber('max-payload', values['max-payload']),
      maxDocument: wholeNumber('max-document', values['max-document']),
    },
  };
}
