import { followPath } from '../api/follow.js';
import { StateError, toStateError } from '../errors.js';
import {
  INTERNALS,
  internalsOf,
  sharedMap,
  type StoreEvents,
  type WriteCheck,
} from '../interop.js';
import { matchesFamily } from '../path/family.js';
import { parsePath, parsePattern } from '../path/parse.js';
import { withoutExcluded } from '../persistence/options/exclude.js';
import { migrate } from '../persistence/options/migrate.js';
import { checkFunction, listen } from '../store/listen.js';
import type { AnyStore, Unsubscribe, UntypedStore } from '../store/types.js';
import { valueAt } from '../tree/lookup.js';
import { freeze } from '../tree/nodes.js';
import { sharingWith } from './sharing.js';
import type { PendingWrite, StoreHooks } from './types.js';

const made = new WeakMap<AnyStore, StoreHooks>();

/** The hooks of a store, for an add-on. */
export function hooksOf(store: AnyStore): StoreHooks {
  if (!(INTERNALS in Object(store))) {
    throw new StateError('value', 'hooksOf() needs a store, such as the one from getStore().');
  }
  if (!made.has(store)) made.set(store, createHooks(store as UntypedStore));
  return made.get(store)!;
}

/** A released copy that loads first makes the page's stores, and those lack the newer hooks. */
function required<T>(member: T | undefined, hook: string): T {
  if (member) return member;
  const problem = `${hook}() needs a newer store than an older Statekeep on this page has made.`;
  throw new StateError('version', `${problem} Load the newer Statekeep first.`);
}

function toWriteCheck(keys: string, check: (write: PendingWrite) => unknown): WriteCheck {
  return (all, root) => {
    const patches = all.filter(({ path }) => matchesFamily(keys, String(path[0])));
    if (!patches.length) return;
    const key = String(patches[0]!.path[0]);
    try {
      const result = check({ patches, get: (path) => freeze(valueAt(root, parsePath(path))) });
      if (!(result instanceof Promise)) return;
      result.catch(() => {});
      throw new StateError('value', `The check of "${key}" must not be async.`, { path: key });
    } catch (cause) {
      throw toStateError(cause, 'invalid', `The write to "${key}" was refused`, key);
    }
  };
}

function createHooks(store: UntypedStore): StoreHooks {
  const internals = internalsOf(store);
  const { declarationOf } = internals;
  const on = (event: keyof StoreEvents, hook: string) => {
    return (listener: (name: string) => void): Unsubscribe =>
      listen(required(internals.events, hook)[event], checkFunction(listener, `${hook}()`));
  };
  return {
    get: (path) => internals.get(parsePath(path)),
    status: (path) => internals.statusOf(parsePath(path)),
    readiness: internals.readiness,
    observe: (path, onValue, onStatus) => followPath(store, parsePath(path), onValue, onStatus),
    onPatches: (listener) => internals.observeChanges(checkFunction(listener, 'onPatches()')),
    onLoad: on('load', 'onLoad'),
    onCommit: on('commit', 'onCommit'),
    onErase: on('erase', 'onErase'),
    closed: internals.closed,
    defer: internals.defer,
    checkWrite(keys, check) {
      const [first, ...rest] = typeof keys === 'function' ? [] : parsePattern(keys);
      if (!first || rest.length) {
        const remedy = 'Look at a part of a key inside the check.';
        throw new StateError(
          'path',
          `checkWrite() needs a key or a family, and then a function. ${remedy}`,
        );
      }
      const checks = required(internals.writeChecks, 'checkWrite');
      const added = toWriteCheck(
        typeof first === 'string' ? first : '*',
        checkFunction(check, 'checkWrite()'),
      );
      checks.add(added);
      return () => void checks.delete(added);
    },
    claim(key) {
      const claim = internals.claim(key);
      return {
        ...claim,
        set: (value, sources) => claim.set(value, sources && sharingWith(sources)),
      };
    },
    isClaimed: internals.isClaimed,
    transform: internals.transform as StoreHooks['transform'],
    onRollback: (task) => internals.onRollback?.(task),
    labelled: internals.labelled,
    report: internals.report,
    setProgress(path, progress, source) {
      // An older store has one progress for a path, and that belongs to requests.
      if (source === undefined || internals.events)
        internals.setProgress(parsePath(path), progress, source);
    },
    defaultsOf: (key) => internals.defaultsOf?.(key),
    table: (name) => sharedMap(store, name),
    persistedAs(key) {
      const declaration = declarationOf(key);
      return declaration && { version: declaration.version, scope: declaration.scope };
    },
    storable: (key, value) => withoutExcluded(value, declarationOf(key)?.exclude ?? []),
    migrate(key, value, from) {
      const declaration = declarationOf(key);
      return declaration ? migrate(key, value, from, declaration) : value;
    },
    readStored: internals.readStored,
  };
}
