import type { StateError } from '../errors.js';
import type { Path } from '../path/segments.js';
import { internalsOf, sharedMap } from '../interop.js';
import { resolveStore } from '../api/registry.js';
import { listen } from '../store/listen.js';
import type { Change, Unsubscribe } from '../store/types.js';
import type { Patch } from '../tree/patch.js';
import { revert } from '../tree/tolerant.js';
import { checkAmount, parseKey, type StoreOption } from './options.js';

export interface UndoOptions extends StoreOption {
  /** How many steps are kept: 1,000 unless given. */
  limit?: number;
  /** An edit that follows the last within this many milliseconds joins its step: 0 unless given. */
  group?: number;
}

/** The history of one key in this tab. */
export interface UndoHistory {
  /** Takes back the last step, if there is one. Resolves as a write does. */
  undo: () => Promise<void>;
  /** Makes the last undone step again, if there is one. */
  redo: () => Promise<void>;
  canUndo: () => boolean;
  canRedo: () => boolean;
  /** Calls back whenever `canUndo()` or `canRedo()` changes. */
  onChange: (callback: () => void) => Unsubscribe;
  /** Forgets every step, and goes on recording. */
  clear: () => void;
  /** Stops recording and forgets every step. */
  stop: () => void;
}

interface UndoStep {
  /** With paths that start at the key's value. */
  patches: Patch[];
  /** How many changes by others had come before it. */
  readonly foreign: number;
}

/** The labels of local changes that are not the user's edits. */
const NOT_EDITS = ['init()', 'request()', 'derive()'];

/** Records this tab's edits of `key`, as patches, so that they can be undone and redone. */
export function undoable(key: Path, options: UndoOptions = {}): UndoHistory {
  const { limit = 1000, group = 0 } = options;
  const name = parseKey(key, 'undoable()');
  checkAmount(limit, 'limit', name);
  checkAmount(group, 'group', name);
  const store = resolveStore(options.store);
  const internals = internalsOf(store);
  const done: UndoStep[] = [];
  const undone: UndoStep[] = [];
  const listeners = new Set<(value: void) => void>();
  let foreign = 0;
  let groupEnds = 0;
  let announced = '';
  /** How many calls of `undo` and `redo` have not ended. Each may yet move a step. */
  let underWay = 0;
  /** True during the change that takes a step back. In a batch, its label may not say so. */
  let isTakingBack = false;

  const announce = (): void => {
    const state = (done.length ? 'undo' : '') + (undone.length ? 'redo' : '');
    if (state === announced) return;
    announced = state;
    for (const listener of [...listeners])
      internals.defer(() => listeners.has(listener) && listener());
  };

  const push = (steps: UndoStep[], patches: Patch[]): UndoStep => {
    const step = { patches, foreign };
    if (steps.push(step) > limit) steps.shift();
    return step;
  };

  const record = ({ patches, origin, label = '' }: Change): void => {
    const own = patches
      .filter(({ path }) => path[0] === name)
      .map((patch) => ({ ...patch, path: patch.path.slice(1) }));
    if (!own.length || label === 'undo()' || label === 'redo()') return;
    if (origin !== 'local' || isTakingBack || NOT_EDITS.includes(label)) return void foreign++;
    const now = Date.now();
    const last = done.at(-1);
    if (last && now < groupEnds) for (const patch of own) last.patches.push(patch);
    else push(done, own);
    groupEnds = group && now + group;
    undone.length = 0;
    announce();
  };

  /**
   * Takes back the last step of `from`. What that really changes becomes a step of `to`. The step
   * moves only when the operation runs, and moves back if the operation's batch fails.
   */
  const takeBack = async (from: UndoStep[], to: UndoStep[], label: string): Promise<void> => {
    // Edits that wait for the key's load are not steps yet, but will be when this operation runs.
    if (!from.length && !underWay && internals.readiness(name) !== false) return;
    let step: UndoStep | undefined;
    let opposite: UndoStep | undefined;
    let runs = 0;
    const restore = (): void => {
      isTakingBack = false;
      if (!opposite || to.at(-1) !== opposite) return;
      to.pop();
      from.push(step!);
      announce();
    };
    const change = (value: unknown): unknown => {
      // This function runs again only after a conflict with another tab.
      const isRerun = runs++ > 0;
      if (!isRerun && (step = from.pop())) {
        opposite = push(to, []);
        groupEnds = 0;
        isTakingBack = true;
        internals.defer(() => (isTakingBack = false));
        internals.onRollback?.(restore);
      }
      if (!step) return value;
      [value, opposite!.patches] = revert(value, step.patches, isRerun || step.foreign !== foreign);
      announce();
      return value;
    };
    underWay++;
    try {
      await internals.labelled(label, () => internals.transform([name], change));
    } catch (error) {
      // After a failed save, memory keeps the change. After any other error it was taken back.
      if (!/^(quota|storage)$/.test((error as StateError).code)) restore();
      throw error;
    } finally {
      underWay--;
    }
  };

  const clear = (): void => {
    done.length = undone.length = 0;
    announce();
  };

  // Sync calls these when the key passes to another user.
  const table = sharedMap<Set<() => void>>(store, 'historyClears');
  const clears = (table.get(name) ?? new Set()).add(clear);
  table.set(name, clears);

  // Observing keeps the key in memory, so that an undo takes effect at the call.
  const endings = [internals.observe([name], () => {}), internals.observeChanges(record)];

  return {
    undo: () => takeBack(done, undone, 'undo()'),
    redo: () => takeBack(undone, done, 'redo()'),
    canUndo: () => done.length > 0,
    canRedo: () => undone.length > 0,
    onChange: (callback) => listen(listeners, callback),
    clear,
    stop() {
      for (const end of endings) end();
      clears.delete(clear);
      clear();
    },
  };
}
