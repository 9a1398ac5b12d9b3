import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { messageOf } from '../errors.js';
import { isLoopback } from '../origins.js';
import { COMMANDS, type RoomCommand } from '../rooms/commands.js';
import type { SyncServerOptions } from '../types.js';

const TEXT = { type: 'string' } as const;
const RULES = ['validate', 'seed', 'onChange'] as const;

export interface Arguments {
  readonly host: string;
  readonly port: number;
  readonly options: SyncServerOptions;
  /** Missing where the server is to run. */
  readonly command?: RoomCommand;
}

function load(flag: string, file: string): Promise<Record<string, unknown>> {
  return import(pathToFileURL(resolve(file)).href).catch((cause: unknown) => {
    throw new Error(`--${flag}: "${file}" cannot be loaded: ${messageOf(cause)}`, { cause });
  });
}

/** The module's default export, or else the one function that it exports beside any rules. */
async function loadAuth(file: string): Promise<SyncServerOptions['auth']> {
  const exported = await load('auth', file);
  const names = Object.keys(exported).filter((name) => typeof exported[name] === 'function');
  const others =
    names.length > 1 ? names.filter((name) => !RULES.some((it) => it === name)) : names;
  const name = names.includes('default') ? 'default' : others.length === 1 && others[0];
  if (name) return exported[name] as SyncServerOptions['auth'];
  throw new Error(
    `--auth: "${file}" must export default (token, room) => 'write' | 'read' | false.`,
  );
}

async function loadRules(file: string): Promise<SyncServerOptions> {
  const exported = await load('rules', file);
  const found = RULES.map((name) => [name, exported[name] ?? Object(exported.default)[name]]);
  // A server that starts without the rules that it was meant to have would take every edit.
  if (found.some(([, rule]) => rule !== undefined)) return Object.fromEntries(found);
  throw new Error(`--rules: "${file}" must export validate, seed or onChange.`);
}

function wholeNumber(name: string, text?: string, min = 1, max = 2 ** 31 - 1): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && +text >= min && +text <= max) return +text;
  throw new Error(`--${name} must be a whole number from ${min} to ${max}, but is "${text}".`);
}

async function readCommand([name = '', ...args]: string[]): Promise<RoomCommand> {
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new Error(`There is no command "${name}". Use ${Object.keys(COMMANDS).join(', ')}.`);
  }
  const command = { name: name as RoomCommand['name'], room: args[0] };
  const wanted = COMMANDS[command.name];
  if (args.length !== wanted.length) throw new Error(`Write: ${[name, ...wanted].join(' ')}`);
  if (args[1] === undefined) return command;
  try {
    const bytes = await readFile(args[1]);
    return { ...command, backup: new TextDecoder('utf-8', { fatal: true }).decode(bytes) };
  } catch (cause) {
    throw new Error(`The backup "${args[1]}" cannot be read: ${messageOf(cause)}`, { cause });
  }
}

/** Reads the command line. Gives nothing for `--help`. */
export async function readArguments(
  args: string[],
  environment: NodeJS.ProcessEnv,
): Promise<Arguments | undefined> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      port: TEXT,
      host: TEXT,
      path: TEXT,
      dir: TEXT,
      database: TEXT,
      redis: TEXT,
      auth: TEXT,
      rules: TEXT,
      origin: { ...TEXT, multiple: true },
      'max-payload': TEXT,
      'max-document': TEXT,
      'max-cells': TEXT,
      'max-rate': TEXT,
      'max-keys': TEXT,
      'keep-sealed': TEXT,
      'log-format': TEXT,
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return undefined;
  const { host = '127.0.0.1', auth, rules } = values;
  if (auth === undefined && !isLoopback(host)) {
    throw new Error(
      `--host ${host} needs --auth. Without it, anyone could read and write every room.`,
    );
  }
  return {
    host,
    port: wholeNumber('port', values.port, 0, 65_535) ?? 1234,
    command: positionals.length ? await readCommand(positionals) : undefined,
    options: {
      path: values.path,
      dir: values.dir,
      database: values.database ?? (environment.STATEKEEP_DATABASE || undefined),
      redis: values.redis ?? (environment.STATEKEEP_REDIS || undefined),
      auth: auth === undefined ? undefined : await loadAuth(auth),
      ...(rules !== undefined && (await loadRules(rules))),
      origins: values.origin?.flatMap((origins) => origins.split(',')),
      maxPayload: wholeNumber('max-payload', values['max-payload']),
      maxDocument: wholeNumber('max-document', values['max-document']),
      maxCells: wholeNumber('max-cells', values['max-cells']),
      maxRate: wholeNumber('max-rate', values['max-rate']),
      maxKeys: wholeNumber('max-keys', values['max-keys']),
      keepSealed: wholeNumber('keep-sealed', values['keep-sealed'], 0),
      logFormat: values['log-format'] as SyncServerOptions['logFormat'],
    },
  };
}
