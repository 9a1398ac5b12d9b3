import { StateError } from '../errors.js';
import type { Segments } from '../path/segments.js';
import { copyIn, copyInto } from '../tree/copy.js';
import { setKey, type WorkingTree } from '../tree/working-tree.js';
import type { Core } from '../store/core.js';
import { INTEROP_VERSION, type KeyClaim, type Internals } from '../interop.js';
import { attach, listen } from '../store/listen.js';
import { add, read, write } from '../store/operations.js';

function claim(core: Core, key: string): KeyClaim {
  const { claims } = core.scheduler;
  if (claims.has(key) || core.storage.declared?.get(key)) {
    const message = `"${key}" is already derived or persisted. Choose another key.`;
    throw new StateError('readonly', message, { path: key });
  }
  claims.set(key, true);
  const become = (readiness: boolean | StateError | undefined): void => {
    if (readiness === undefined) claims.delete(key);
    else claims.set(key, readiness);
    // The waiting operations run later: they may write, which must not happen while keys derive.
    core.notifier.send(() => core.refresh([key]));
  };
  return {
    set(value, sharing) {
      const copy = copyInto(core.memory.root, value, [key], sharing?.isStored);
      if (core.memory.isChanging) return core.memory.defer(() => this.set(copy, sharing));
      core.notifier.pauseDuring(() => {
        claims.set(key, true);
        const cause = { origin: 'local', label: 'derive()' } as const;
        core.memory.change(cause, (tree) => {
          setKey(tree, key, copy);
          sharing?.restore(tree.root, key, copy);
        });
        become(true);
      });
    },
    wait: () => become(false),
    fail: become,
    release: () => become(undefined),
  };
}

function transform(
  tree: WorkingTree,
  path: Segments,
  change: (value: unknown) => unknown,
): unknown {
  return write(tree, path, copyIn(change(read(tree, path)), path));
}

export function createInternals(core: Core): Internals {
  const { dispatcher, memory, storage, scheduler, statuses } = core;
  return {
    version: INTEROP_VERSION,
    closed: core.closing.signal,
    get: (path) => storage.peek(path),
    observe: (path, observer) => attach(core, path, { active: true, observer }),
    observeChanges: (observer) => listen(memory.changeObservers, observer),
    defer: (task) => memory.defer(task),
    claim: (key) => claim(core, key),
    isClaimed: (key) => scheduler.claims.has(key),
    setProgress: (...args) => statuses.setProgress(...args),
    defaultsOf: (key) => core.defaults.at([key]),
    declarationOf: (key) => storage.declared?.get(key),
    persistWith: (key, options) => storage.declared?.extend(key, options),
    readiness: (key) => scheduler.readiness(key),
    statusOf: (path) => statuses.get(path),
    subscribersOf: (key) => core.subscribersOf(key),
    addAll: (path, items) => dispatcher.call(path, 'write', add, items, copyIn),
    transform: (path, change) => dispatcher.call(path, 'write', transform, change, () => change),
    onRollback: (task) => void (memory.isChanging && memory.rollbacks.push(task)),
    labelled: (label, work) => dispatcher.labelled(label, work),
    readStored: async (key) => storage.declared?.readStored(key),
    writeChecks: memory.writeChecks,
    events: core.events,
    report: (error) => core.notifier.report(error),
  };
}
