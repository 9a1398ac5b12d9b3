import { MAX_DEPTH, StateError } from '../errors.js';
import {
  ANY,
  isId,
  isPosition,
  type Id,
  type Path,
  type Pattern,
  type Segments,
} from './segments.js';

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
const WORD = String.raw`[^[\]"'=\s]+`;

/** `.name`, `[word]`, `["name"]` or `[field=value]`. */
const SEGMENT = new RegExp(
  String.raw`\.([^.[\]]+)|\[\s*(${QUOTED}|${WORD})\s*(?:=\s*(${QUOTED}|${WORD})\s*)?\]`,
  'y',
);

/** Paths that hold ids are endless in number, so the cache starts afresh at this size. */
const CACHE_SIZE = 30_000;
const cache = new Map<string, Segments>();

function badPath(path: unknown, problem: string): StateError {
  const text = Array.isArray(path) ? path.map(String).join('.') : String(path);
  return new StateError('path', `The path "${text}" ${problem}.`, { path: text });
}

function unquote(token: string): string {
  if (token[0] !== '"' && token[0] !== "'") return token;
  try {
    return JSON.parse(token) as string;
  } catch {
    return token.slice(1, -1).replace(/\\(.)/g, '$1');
  }
}

/** A bare word is a number, boolean or null only where it is spelled exactly as one. */
function readId(token: string): Id {
  if (/^(true|false|null)$/.test(token)) return JSON.parse(token) as Id;
  const number = Number(token);
  return Number.isFinite(number) && String(number) === token ? number : unquote(token);
}

function readText(path: string): unknown[] {
  const text = path[0] === '[' ? path : `.${path}`;
  const segments: unknown[] = [];
  for (let at = 0; at < text.length; at = SEGMENT.lastIndex) {
    SEGMENT.lastIndex = at;
    const match = SEGMENT.exec(text);
    if (!match) {
      throw badPath(
        path,
        `cannot be read from character ${Math.max(1, at + 1 + path.length - text.length)} on. ` +
          'Write it like user.name, todos[0], todos[id=7] or hosts["a.example"]',
      );
    }
    const [, name, inner = '', id] = match;
    if (id !== undefined) segments.push({ [unquote(inner)]: readId(id) });
    else if ((name ?? inner) === '*') segments.push(ANY);
    else if (name !== undefined) segments.push(name);
    else if (isPosition(inner)) segments.push(Number(inner));
    else segments.push(unquote(inner));
  }
  return segments;
}

/** Checks one segment, and copies a selector so that its owner cannot change it later. */
function checkSegment(segment: unknown, index: number, path: unknown): Pattern[number] {
  let name = segment;
  if (index > 0 && segment && typeof segment === 'object' && !Array.isArray(segment)) {
    const entries = Object.entries(segment);
    if (entries.length !== 1 || !isId(entries[0]![1])) {
      throw badPath(path, 'has a bad selector. Give one field and its value, like { id: 7 }');
    }
    name = entries[0]![0];
    segment = { ...segment };
  } else if (typeof segment === 'number' && Number.isFinite(segment)) {
    if (index === 0 || !Number.isInteger(segment) || segment < 0) segment = String(segment);
  } else if (typeof segment !== 'string' && segment !== ANY) {
    throw badPath(path, `needs a name or a position as segment ${index + 1}`);
  }
  if (name === '__proto__') throw badPath(path, 'holds "__proto__". Use another name');
  return segment as Pattern[number];
}

function check(segments: unknown, path: unknown): Pattern {
  if (!Array.isArray(segments) || !segments.length || segments[0] === '') {
    throw badPath(path, 'names no key. Give a string like "user.name" or a list of segments');
  }
  if (segments.length > MAX_DEPTH) {
    const key = String(segments[0]);
    throw new StateError(
      'limit',
      `A path below "${key}" has more than ${MAX_DEPTH} levels. Flatten the data.`,
      { path: key },
    );
  }
  const checked = new Array<Pattern[number]>(segments.length);
  for (let i = 0; i < checked.length; i++) checked[i] = checkSegment(segments[i], i, path);
  return checked;
}

/** Parses a path in which `*` stands for any one segment. */
export function parsePattern(path: Path): Pattern {
  if (typeof path === 'string') return check(path && readText(path), path);
  return check(Array.isArray(path) && path.map((part) => (part === '*' ? ANY : part)), path);
}

/** Parses a path to one value. The result is shared between callers: never change it. */
export function parsePath(path: Path): Segments {
  if (typeof path !== 'string') return check(path, path) as Segments;
  let segments = cache.get(path);
  if (!segments) {
    const pattern = parsePattern(path);
    if (pattern.includes(ANY)) {
      throw badPath(path, 'holds a wildcard, which only sub() takes. For the name *, write ["*"]');
    }
    if (cache.size >= CACHE_SIZE) cache.clear();
    cache.set(path, (segments = pattern as Segments));
  }
  return segments;
}
