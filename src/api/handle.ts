import { formatPath } from '../path/format.js';
import { parsePath, parsePattern } from '../path/parse.js';
import type { Path, Segment } from '../path/segments.js';
import { internalsOf } from '../interop.js';
import type { Handle, UntypedStore } from '../store/types.js';

/** How many arguments each operation needs after its path. With no more, the path was left out. */
const ARGUMENTS = {
  read: 0,
  write: 1,
  update: 1,
  merge: 1,
  add: 1,
  remove: 1,
  move: 1,
  where: 1,
  clear: 0,
  init: 1,
  reset: 0,
  has: 0,
  keys: 0,
  peek: 0,
  status: 0,
  onStatus: 1,
  sub: 1,
  at: 0,
} as const;

type Name = keyof typeof ARGUMENTS;

function isPath(value: unknown): value is Path {
  return typeof value === 'string' || Array.isArray(value);
}

/** Whether the first argument stands in the place of a path, be it a good one or not. */
function startsWithPath(name: Name, args: unknown[]): boolean {
  if (args.length <= ARGUMENTS[name]) return false;
  // These two take further items or options, so only the type can tell.
  if (name === 'add' || name === 'sub') return isPath(args[0]);
  return args[0] !== undefined || ARGUMENTS[name] > 0;
}

/** It never throws: what is no path is passed on, for the store to refuse in its own way. */
function join(base: Path, relative: unknown): unknown {
  if (!isPath(relative)) return relative ?? '';
  if (!relative.length) return base;
  if (typeof relative !== 'string') return [...parsePath(base), ...relative];
  const tail = relative[0] === '[' ? relative : `.${relative}`;
  if (typeof base === 'string') return base + tail;
  try {
    // A wildcard goes on as '*', which is how a list of segments spells it.
    const [, ...below] = parsePattern(`key${tail}`);
    return [...base, ...below.map((part) => (typeof part === 'symbol' ? '*' : part))];
  } catch {
    return formatPath(base) + tail;
  }
}

/** The operations of `store`, relative to `path`. */
export function createHandle(store: UntypedStore, path: Path): Handle {
  const segments = parsePath(path);
  const base: Path = typeof path === 'string' ? path : (segments as readonly Segment[]);
  const handle: Record<string, unknown> = {
    set: (value: unknown) => store.write(base, value),
    subscribe(run: (value: unknown) => void) {
      let last = store.peek(base);
      const update = (): void => {
        const value = store.peek(base);
        if (!Object.is(value, last)) run((last = value));
      };
      const ends = [store.sub(base, update)];
      // An evicted key comes back without a notice.
      if (internalsOf(store).readiness(segments[0]) !== true)
        ends.push(store.onStatus(base, update));
      run(last);
      return () => ends.forEach((end) => end());
    },
  };
  for (const name of Object.keys(ARGUMENTS) as Name[]) {
    const operation = store[name] as (...args: unknown[]) => unknown;
    handle[name] = (...args: unknown[]) =>
      operation(startsWithPath(name, args) ? join(base, args.shift()) : base, ...args);
  }
  return handle as unknown as Handle;
}
