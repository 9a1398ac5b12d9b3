import { internalsOf } from '../../../src/interop.js';
import { formatPath } from '../../../src/path/format.js';
import type { Segments } from '../../../src/path/segments.js';
import { explainOtherType } from '../../../src/tree/working-tree.js';
import { memberOf } from '../../expression/members.js';
import type { SharedContext, SharedWatcher } from '../../interop.js';
import { peek } from '../../reactivity/store-signal.js';
import { addressIfAny, placeOf } from '../../template/scope.js';

const IN_ROWS = 'It exists only in the rows of a list.';
const IN_REPEATS = 'It exists only inside a <state-repeat>.';
const IN_HANDLERS = 'It exists only in a data-on handler.';

/** The remedy for each name that people expect to exist. */
const REMEDIES = new Map([
  ['$index', IN_ROWS],
  ['$key', IN_ROWS],
  ['$matches', IN_REPEATS],
  ['$count', IN_REPEATS],
  ['$event', IN_HANDLERS],
  ['$value', IN_HANDLERS],
  ['$params', 'It exists only inside a <template data-route>.'],
  ['$item', 'Name the item with "as". It is called item unless you do.'],
  ['Math', 'Expressions have no globals. Use round(), floor(), ceil(), abs(), min() or max().'],
  [
    'Object',
    'Expressions have no globals. A repeat takes an object as it is, with $key for each name.',
  ],
  ['Date', 'Expressions have no globals. Use now(), today() or date(value).'],
]);
const ANY_OTHER = 'The built-in names are $index, $key, $matches, $count, $event and $value.';

/** Whether an alias or a key has this name. */
function isDefined({ scope, waiting }: SharedWatcher, name: string): boolean {
  const { get, declarationOf, isClaimed } = internalsOf(scope.host.store);
  return (
    waiting ||
    !!scope.find(name) ||
    get([name]) !== undefined ||
    !!declarationOf(name) ||
    isClaimed(name)
  );
}

function unknownName(watcher: SharedWatcher, name: string): string | undefined {
  if ((name[0] !== '$' && !REMEDIES.has(name)) || isDefined(watcher, name)) return undefined;
  return `${name} has no value here. ${REMEDIES.get(name) ?? ANY_OTHER}`;
}

/** A page may well call a key `location` or `screen`, so those count only with a member of the global. */
function globalName(watcher: SharedWatcher, [name, member]: Segments): string | undefined {
  if (!/^(navigator|window|document|location|history|screen|(local|session)Storage)$/.test(name))
    return undefined;
  // Merely reading a storage can throw.
  const global = name.endsWith('Storage')
    ? Storage.prototype
    : (Reflect.get(globalThis, name) as object);
  const isMeant =
    name === 'navigator' || (typeof member === 'string' && member !== 'length' && member in global);
  if (!isMeant || isDefined(watcher, name)) return undefined;
  return `Expressions have no globals, so ${name} is read as a key. Write its value into the store from a script, or use defineFunctions().`;
}

export function checkPromise(host: SharedContext, label: string): void {
  const remedy = 'Load the value into a key, with src or request(), and show that key.';
  host.warn(`${label}: This shows a promise, and never its value. ${remedy}`);
}

function selectorOfOtherType({ scope }: SharedWatcher, path: Segments): string | undefined {
  for (let depth = 1; depth < path.length; depth++) {
    if (typeof path[depth] !== 'object') continue;
    const parent = path.slice(0, depth) as unknown as Segments;
    const address = addressIfAny(placeOf(scope, parent));
    const list = address && peek(address.store, address.path);
    if (memberOf(list, path[depth]!) !== undefined) continue;
    const problem = explainOtherType(list, path[depth]);
    return problem && `"${formatPath(parent)}" ${problem}.`;
  }
  return undefined;
}

/** Warns where a path has no value because of how it is written. */
export function checkMissing(watcher: SharedWatcher, path: Segments, label: string): void {
  const mistake =
    unknownName(watcher, path[0]) ??
    globalName(watcher, path) ??
    selectorOfOtherType(watcher, path);
  if (mistake) watcher.scope.host.warn(`${label}: ${mistake}`);
}
