import type { SyncServerOptions } from './types.js';

const MIB = 2 ** 20;

type Test = (value: unknown) => boolean;

/** `ws` takes a limit of 2 GiB or more for none at all. */
const isCount: Test = (value) =>
  Number.isInteger(value) && Number(value) > 0 && Number(value) < 2 ** 31;
const isText: Test = (value) => typeof value === 'string' && value !== '';
const isFunction: Test = (value) => typeof value === 'function';

function isAddress(scheme: RegExp): Test {
  return (value) => typeof value === 'string' && scheme.test(value);
}

const STORAGE_METHODS = ['read', 'append', 'replace', 'remove', 'list', 'check', 'close'];

const RULES: Record<keyof SyncServerOptions, [isValid: Test, wanted: string]> = {
  dir: [isText, 'the path of a folder'],
  database: [isAddress(/^postgres(ql)?:\/\//), 'an address that starts with postgres://'],
  storage: [
    (value) => STORAGE_METHODS.every((name) => isFunction(Object(value)[name])),
    `an object with the methods ${STORAGE_METHODS.join(', ')}`,
  ],
  redis: [
    (value) => isAddress(/^rediss?:\/\//)(value) && URL.canParse(String(value)),
    'an address that starts with redis:// or rediss://',
  ],
  auth: [isFunction, "a function: (token, room) => 'write', 'read' or false"],
  validate: [isFunction, 'a function that throws to refuse a change'],
  seed: [isFunction, 'a function that gives true or false'],
  onChange: [isFunction, 'a function'],
  origins: [Array.isArray, 'a list of origins'],
  maxPayload: [isCount, 'a number of bytes, below 2 GiB'],
  maxDocument: [isCount, 'a number of bytes, below 2 GiB'],
  maxCells: [isCount, 'a number of cells'],
  maxRate: [isCount, 'a number of messages'],
  maxKeys: [isCount, 'a number of keys'],
  keepSealed: [(value) => typeof value === 'number' && value >= 0, 'a number of days'],
  recheckInterval: [isCount, 'a number of milliseconds'],
  path: [isText, 'a path, such as /sync'],
  log: [isFunction, 'a function'],
  logFormat: [(value) => value === 'text' || value === 'json', "'text' or 'json'"],
};

type Optional = 'auth' | 'database' | 'storage' | 'redis' | 'validate' | 'seed' | 'onChange';

export type Options = Required<Omit<SyncServerOptions, Optional>> &
  Pick<SyncServerOptions, Optional>;

/** One line of the log. */
export function logLine(message: string, format: SyncServerOptions['logFormat']): string {
  return format === 'json' ? JSON.stringify({ time: new Date(), message }) : message;
}

/** Checks the options, and adds the defaults. No message quotes a value, which may hold a password. */
export function checkOptions(options: SyncServerOptions): Options {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw new Error(`There is no option "${name}". Use ${Object.keys(RULES).join(', ')}.`);
    }
    const [isValid, wanted] = RULES[name as keyof SyncServerOptions];
    if (value !== undefined && !isValid(value)) throw new Error(`"${name}" must be ${wanted}.`);
  }
  const { maxPayload = 32 * MIB, log = console.error, logFormat = 'text' } = options;
  return {
    ...options,
    dir: options.dir ?? 'data',
    origins: options.origins ?? [],
    maxPayload,
    maxDocument: options.maxDocument ?? Math.max(64 * MIB, maxPayload),
    maxCells: options.maxCells ?? 600_000,
    maxRate: options.maxRate ?? 2000,
    maxKeys: options.maxKeys ?? 1000,
    keepSealed: options.keepSealed ?? 90,
    recheckInterval: options.recheckInterval ?? 60_000,
    path: options.path ?? '/',
    log: (message) => log(logLine(message, logFormat)),
    logFormat,
  };
}
