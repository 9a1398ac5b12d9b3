/** @import { SyncServerOptions } from './index.js' */

const MIB = 2 ** 20;

/** @type {(value: unknown) => boolean} `ws` takes a limit of 2 GiB or more for none at all. */
const isCount = (value) => Number.isInteger(value) && Number(value) > 0 && Number(value) < 2 ** 31;

/** @type {(type: string) => (value: unknown) => boolean} */
const isOfType = (type) => (value) => typeof value === type && value !== '';

/** @type {(scheme: RegExp) => (value: unknown) => boolean} */
const isAddress = (scheme) => (value) => typeof value === 'string' && scheme.test(value);

/** @type {Record<string, [isValid: (value: unknown) => boolean, wanted: string]>} */
const RULES = {
  dir: [isOfType('string'), 'the path of a folder'],
  database: [isAddress(/^postgres(ql)?:\/\//), 'an address that starts with postgres://'],
  redis: [
    (value) => isAddress(/^rediss?:\/\//)(value) && URL.canParse(String(value)),
    'an address that starts with redis:// or rediss://',
  ],
  auth: [isOfType('function'), "a function: (token, room) => 'write', 'read' or false"],
  origins: [Array.isArray, 'a list of origins'],
  maxPayload: [isCount, 'a number of bytes, below 2 GiB'],
  maxDocument: [isCount, 'a number of bytes, below 2 GiB'],
  recheckInterval: [isCount, 'a number of milliseconds'],
  path: [isOfType('string'), 'a path, such as /sync'],
  log: [isOfType('function'), 'a function'],
};

/** @typedef {'auth' | 'database' | 'redis'} Optional */

/**
 * Checks the options, and adds the defaults. No message quotes a value, which may hold a password.
 *
 * @param {SyncServerOptions} options
 * @returns {Required<Omit<SyncServerOptions, Optional>> & Pick<SyncServerOptions, Optional>}
 */
export function checkOptions(options) {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw new Error(`There is no option "${name}". Use ${Object.keys(RULES).join(', ')}.`);
    }
    const [isValid, wanted] = RULES[name];
    if (value !== undefined && !isValid(value)) throw new Error(`"${name}" must be ${wanted}.`);
  }
  const {
    dir = 'data',
    origins = [],
    maxPayload = 32 * MIB,
    maxDocument = Math.max(64 * MIB, maxPayload),
    recheckInterval = 60_000,
    path = '/',
    log = console.error,
  } = options;
  return { ...options, dir, origins, maxPayload, maxDocument, recheckInterval, path, log };
}
