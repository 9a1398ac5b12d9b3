import { StateError, type ErrorCode } from '../errors.js';
import { findSyntaxError, type JsonSyntaxError } from './syntax-error.js';

/** Where JSON came from, for the error if it cannot be read. */
export interface JsonSource {
  /** Starts the error's message, as in `'The backup'`. */
  what: string;
  code: ErrorCode;
  path?: string;
  /** The encoding that the sender declared. It is believed only where the bytes are not Unicode. */
  charset?: string;
}

/** JSON starts with an ASCII character, so without a mark its zero byte gives UTF-16 away. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}

function decode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    // As a stream, a file that ends inside a character is found cut off and not wrongly encoded.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true });
  } catch {
    return undefined;
  }
}

function refuse(
  text: string,
  [at, why]: JsonSyntaxError,
  origin: JsonSource,
  cause?: unknown,
): never {
  const ends = /\r\n?|\n/g;
  let line = 1;
  let start = 0;
  for (; ends.test(text) && ends.lastIndex <= at; start = ends.lastIndex) line++;
  const message = `${origin.what} cannot be read as JSON: at line ${line}, column ${at - start + 1}, ${why}.`;
  throw new StateError(origin.code, message, { path: origin.path, cause });
}

function toText(bytes: Uint8Array, origin: JsonSource): string {
  const encoding = encodingOf(bytes);
  const text = decode(bytes, encoding) ?? decode(bytes, origin.charset ?? encoding);
  if (text !== undefined) return text;
  // Guessing a code page would silently store the wrong letters.
  const lossy = new TextDecoder(encoding).decode(bytes);
  const why = `the bytes are not ${encoding.toUpperCase()} text. If it is JSON, save it as UTF-8`;
  return refuse(lossy, [lossy.indexOf('\ufffd'), why], origin);
}

/**
 * Reads JSON as people and servers send it: in UTF-8 or UTF-16, with or without a byte-order mark,
 * with any line ends. Throws a StateError that gives the line and the cause.
 */
export function readJson(input: string | Uint8Array, origin: JsonSource): unknown {
  // Trimming takes byte-order marks too. Line ends stay in front, so that lines count true.
  const text = (typeof input === 'string' ? input : toText(input, origin))
    .replace(/^\s+/, (space) => space.replaceAll('\ufeff', ''))
    .trimEnd();
  try {
    return JSON.parse(text);
  } catch (cause) {
    return refuse(text, findSyntaxError(text), origin, cause);
  }
}
