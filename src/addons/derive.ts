import {
  hooksOf,
  parsePath,
  resolveStore,
  StateError,
  toStateError,
  type Path,
  type Segments,
  type StoreOption,
  type Unsubscribe,
} from '../plugin.js';
import { parseKey } from './options.js';
import { MAX_ROUNDS, Dependencies, type Get } from './dependencies.js';

/** Brings a derived key up to date. Gives `false` if that is under way already, which means a cycle. */
type Refresh = () => boolean;

/** Stands in place of a source's value while that is on its way. */
const LOADING = Symbol('loading');

/**
 * Makes `key` a read-only key whose value is what `compute` returns. Gives the function that stops
 * it, after which the key is an ordinary one with its last value.
 *
 * A change first marks every key that might follow from it. Each of those then refreshes the derived
 * keys it reads before it looks at them, so it computes at most once and on final values only.
 */
export function derive(
  key: Path,
  compute: (get: Get) => unknown,
  options: StoreOption = {},
): Unsubscribe {
  const name = parseKey(key, 'derive()');
  const store = resolveStore(options.store);
  const hooks = hooksOf(store);
  const derived = hooks.table<Refresh>('derived');
  /** For each key, what tells the derived keys that read it of a possible change. */
  const readers = hooks.table<Set<() => void>>('readers');
  const claim = hooks.claim(name);
  let isNew = true;
  let mayBeStale = false;
  let refreshing = false;
  let reruns = 0;

  const markStale = (): void => {
    if (mayBeStale) return;
    mayBeStale = true;
    hooks.defer(refresh);
    for (const reader of readers.get(name) ?? []) reader();
  };

  const sources = new Dependencies((path) => {
    const reader = (): void => markStale();
    const all = readers.get(path[0]) ?? new Set();
    readers.set(path[0], all.add(reader));
    const stop = hooks.observe(path, reader, () => hooks.defer(reader));
    return () => {
      stop();
      if (all.delete(reader) && !all.size) readers.delete(path[0]);
    };
  });

  /** A source's value, `LOADING`, or the error that stands in its way. */
  const look = (path: Segments): unknown => {
    if (derived.get(path[0])?.() === false) {
      const message = `"${name}" is derived from "${path[0]}", which needs "${name}" itself. Break the cycle.`;
      return new StateError('loop', message, { path: name });
    }
    const readiness = hooks.readiness(path[0]);
    if (readiness !== true) return readiness || LOADING;
    const value = hooks.get(path);
    return value === undefined && hooks.status(path).loading ? LOADING : value;
  };

  const fail = (cause: unknown, isOwn = true): void => {
    const error = toStateError(cause, 'expression', `Deriving "${name}" failed`, name);
    const before = hooks.readiness(name);
    // The keys of a cycle would otherwise hand new errors to each other for ever.
    if (error.code === 'loop' && before instanceof StateError && before.code === 'loop') return;
    claim.fail(error);
    if (isOwn) hooks.report(error);
  };

  /** Runs `compute`, and gives the step that makes its outcome known. */
  const evaluate = (): (() => void) => {
    // The obstacle is noted as well as thrown, so that a try block in `compute` cannot hide it.
    let obstacle: typeof LOADING | StateError | undefined;
    const read: unknown[] = [];
    const get: Get = (path) => {
      if (!refreshing) return store.peek(path) as never;
      const found = sources.read(parsePath(path), look);
      if (found === LOADING || found instanceof StateError) throw (obstacle ??= found);
      read.push(found);
      return found as never;
    };
    try {
      const value = sources.track(() => compute(get));
      if (!obstacle) return () => claim.set(value, read);
    } catch (cause) {
      if (!obstacle) return () => fail(cause);
    }
    const met = obstacle;
    // The fault of a source has been reported where it arose.
    return met === LOADING ? () => claim.wait() : () => fail(met, met.path === name);
  };

  const isActive = (): boolean => derived.get(name) === refresh;

  const refresh: Refresh = () => {
    if (refreshing) return false;
    if (!mayBeStale || !isActive()) return true;
    mayBeStale = false;
    refreshing = true;
    const publish = isNew || sources.changed(look) ? evaluate() : undefined;
    refreshing = isNew = false;
    reruns = publish && mayBeStale ? reruns + 1 : 0;
    try {
      if (reruns > MAX_ROUNDS) {
        mayBeStale = false;
        const message = `The function of "${name}" keeps changing what it reads. It must not write.`;
        throw new StateError('loop', message, { path: name });
      }
      if (isActive()) publish?.();
    } catch (cause) {
      fail(cause);
    }
    return true;
  };

  /** Rejects waiting reads. A closed store loads nothing more, so they would wait for ever. */
  const abandon = (): void => {
    if (hooks.readiness(name) !== false) return;
    const message = `The store closed before the sources of "${name}" had loaded. Read it before close().`;
    claim.fail(new StateError('storage', message, { path: name }));
  };

  derived.set(name, refresh);
  hooks.closed.addEventListener('abort', abandon);
  hooks.defer(markStale);
  return () => {
    if (!isActive()) return;
    derived.delete(name);
    hooks.closed.removeEventListener('abort', abandon);
    sources.release();
    claim.release();
  };
}
