import { StateError } from '../errors.js';
import { formatPath } from '../path/format.js';
import { parsePath } from '../path/parse.js';
import type { Path, Segments } from '../path/segments.js';
import type { PersistOptions } from '../store/persist-options.js';
import { copyIn, copyInto } from '../tree/copy.js';
import { isPlainObject } from '../tree/nodes.js';
import type { Core } from '../store/core.js';
import { allKeys, close, flush, forEveryKey } from './whole-store.js';
import { createHandle } from './handle.js';
import { createInternals } from './create-internals.js';
import { INTERNALS } from '../interop.js';
import { checkFunction, listen, onChange, sub } from '../store/listen.js';
import * as operations from '../store/operations.js';
import type {
  Operations,
  StoreControls,
  StoreOptions,
  UntypedStore,
  WriteResult,
} from '../store/types.js';

/** Gives a store its public methods. They are closures, so they can be passed around on their own. */
export function newStore(
  core: Core,
  { name, initial = {}, cacheSize }: StoreOptions,
): UntypedStore {
  const store: UntypedStore = {
    name,
    ...pathOperations(core),
    ...controls(core),
    at: (path) => createHandle(store, path),
  };
  Object.defineProperty(store, INTERNALS, { value: createInternals(core) });
  store.configure({ cacheSize });
  for (const [key, value] of Object.entries(initial)) {
    // Checked here as well, so that a bad default throws at once.
    void store.init(parsePath([key]), copyIn(value, [key]));
  }
  return store;
}

function pathOperations(core: Core): Omit<Operations, 'at'> {
  const { dispatcher, defaults, statuses } = core;
  const call = dispatcher.call.bind(dispatcher);

  /** Parses a path for a synchronous call, and starts the first load of its key. */
  const lookAt = (path: Path): Segments => {
    const segments = parsePath(path);
    core.scheduler.use(segments[0], 'peek');
    return segments;
  };
  const takeFunction = <F>(given: F, path: Segments): F =>
    typeof given === 'function'
      ? given
      : checkFunction(given, `The operation on "${formatPath(path)}"`);
  const takeValue = (value: unknown, path: Segments): unknown =>
    copyInto(core.memory.root, value, path);
  const takePartial = (partial: unknown, path: Segments): unknown =>
    copyIn(partial, path, 'partial');
  const takeDefaults = (value: unknown, path: Segments): unknown => {
    const copy = copyIn(value, path);
    defaults.remember(path, copy);
    return copy;
  };
  const clear = (path: Path): Promise<WriteResult> => call(path, 'erase', operations.write);
  const reset = (path: Path, access: 'write' | 'erase' = 'write'): Promise<WriteResult> =>
    call(path, access, operations.write, undefined, (_, segments) => defaults.at(segments));
  const oneOrMany = (
    name: 'clear' | 'reset',
    one: typeof reset,
    given: [Path?],
  ): Promise<WriteResult> => {
    const [path] = given;
    const erase = (key: Path): Promise<WriteResult> => one(key, 'erase');
    if (core.storage.declared?.isFamily(path)) return forEveryKey(core, name, erase, path);
    // Only a missing argument means "everything": a variable that is `undefined` by mistake must not.
    return given.length ? one(path!) : forEveryKey(core, name, erase);
  };

  return {
    read: (path) => call(path, 'read', operations.read),
    write: (path, value) => call(path, 'write', operations.write, value, takeValue),
    update: (path, updater) => call(path, 'write', operations.update, updater, takeFunction),
    merge: (path, partial) => call(path, 'write', operations.merge, partial, takePartial),
    add: (path, ...items) => call(path, 'write', operations.add, items, copyIn),
    remove: (path, predicate) => call(path, 'write', operations.remove, predicate, takeFunction),
    move: (path, position) => call(path, 'write', operations.move, position, (given) => given),
    where: (path, predicate) => call(path, 'read', operations.where, predicate, takeFunction),
    init: (path, value) =>
      dispatcher.labelled('init()', () => call(path, 'fill', operations.init, value, takeDefaults)),
    clear: (...path) => oneOrMany('clear', clear, path),
    reset: (...path) => oneOrMany('reset', reset, path),
    has: (path) => call(path, 'read', operations.has),
    keys: (path) => (path === undefined ? allKeys(core) : call(path, 'read', operations.keys)),
    peek: <T>(path: Path) => core.storage.peek(lookAt(path)) as T,
    status: (path) => statuses.get(lookAt(path)),
    onStatus: (path, callback) =>
      statuses.listen(lookAt(path), checkFunction(callback, 'onStatus()')),
    sub: (path, callback, options) => sub(core, path, callback, options),
  };
}

function persistKey({ notifier, storage, scheduler }: Core, args: unknown[]): void {
  const last = args.at(-1);
  const hasOptions = args.length > 1 && (last === undefined || isPlainObject(last));
  const options = hasOptions ? (args.pop() as PersistOptions | undefined) : undefined;
  notifier.pauseDuring(() => {
    for (const key of args as string[]) {
      if (scheduler.claims.has(key)) {
        const message = `"${key}" is derived, so it cannot be persisted. Persist its sources.`;
        throw new StateError('readonly', message, { path: key });
      }
      storage.declare(key, options);
    }
  });
}

function controls(core: Core): Omit<StoreControls, 'name'> {
  const { dispatcher, memory, notifier, storage } = core;
  return {
    batch: (writes) => dispatcher.batch(writes),
    flush: () => flush(core),
    persistKey: (...args) => persistKey(core, args),
    onChange: (callback) => onChange(core, callback),
    onError: (callback) => listen(notifier.errorListeners, checkFunction(callback, 'onError()')),
    stats: () => ({
      resident: Object.keys(memory.root),
      subscriptions: memory.subscriptions.count,
      ...(storage.cache?.counts ?? { hits: 0, misses: 0, evictions: 0 }),
    }),
    configure: ({ cacheSize }) =>
      void (cacheSize === undefined || storage.cache?.resize(cacheSize)),
    close: () => close(core),
  };
}
