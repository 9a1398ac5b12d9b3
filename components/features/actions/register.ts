import '../../elements/core.js';
import { moveIn } from '../../../src/api/move.js';
import { StateError } from '../../../src/errors.js';
import { randomId } from '../../../src/random-id.js';
import type { Predicate, Updater } from '../../../src/store/types.js';
import { equal } from '../../../src/tree/equal.js';
import type { Address, SharedWatcher } from '../../interop.js';
import { statusSignal } from '../../reactivity/store-signal.js';
import { action, inHandler, query } from '../../template/callee.js';
import { native } from '../../template/native.js';
import { register } from '../../template/registry.js';

function remove({ store, path }: Address, ...which: unknown[]): unknown {
  if (!which.length) return store.clear(path);
  const [match] = which;
  const predicate = typeof match === 'function' ? match : (item: unknown) => equal(item, match);
  return store.remove(path, predicate as Predicate);
}

function emit([name, detail]: unknown[], { element, scope }: SharedWatcher): void {
  if (typeof name !== 'string' || !name) {
    throw new StateError('expression', "emit() needs an event's name, as in emit('picked', item).");
  }
  // A handler that has waited for a load may have outlasted its row.
  const target = native(element).isConnected ? native(element) : scope.host.element;
  target.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
}

register({
  functions: {
    json: { call: ([value, indent]) => JSON.stringify(value, null, indent as number) },
    uid: { call: () => randomId() },
    confirm: inHandler('confirm', ([text]) => confirm(String(text ?? ''))),
    emit: inHandler('emit', emit),
    status: query(({ store, path }, { reader }) =>
      reader ? statusSignal(store, path).get(reader) : store.status(path),
    ),
    add: action(({ store, path }, ...items) => store.add(path, ...items)),
    remove: action(remove),
    move: action(({ store, path }, position: number) => moveIn(store, path, position)),
    merge: action(({ store, path }, partial) => store.merge(path, partial)),
    update: action(({ store, path }, updater: Updater) => store.update(path, updater)),
    clear: action(({ store, path }) => store.clear(path)),
    reset: action(({ store, path }) => store.reset(path)),
  },
});
