import {
  currentStep,
  hooksOf,
  resolveStore,
  revert,
  StateError,
  type Change,
  type Patch,
  type Path,
  type StoreOption,
  type Unsubscribe,
} from '../plugin.js';
import { checkAmount, parseKey } from './options.js';

export interface UndoOptions extends StoreOption {
  /** How many steps are kept: 1,000 unless given. */
  limit?: number;
  /** An edit that follows the last within this many milliseconds joins its step: 0 unless given. */
  group?: number;
}

/** The history of one or more keys in this tab. */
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
  /** With paths that start at a key. */
  patches: Patch[];
  /** How many changes by others had come before it. */
  readonly foreign: number;
}

/** The labels of local changes that are not the user's edits. */
const NOT_EDITS = ['init()', 'request()', 'derive()'];

/** The names in a key or a list of keys. */
function parseKeys(keys: Path): string[] {
  const isList =
    Array.isArray(keys) && keys.length > 1 && keys.every((key) => typeof key === 'string');
  const paths: Path[] = isList ? keys.map((key) => [key]) : [keys];
  return [...new Set(paths.map((path) => parseKey(path, 'undoable()')))];
}

/** Records this tab's edits of a key or a list of keys, so that they can be undone and redone. */
export function undoable(keys: Path, options: UndoOptions = {}): UndoHistory {
  const { limit = 1000, group = 0 } = options;
  const names = parseKeys(keys);
  checkAmount(limit, 'limit', names[0]!);
  checkAmount(group, 'group', names[0]!);
  const store = resolveStore(options.store);
  const hooks = hooksOf(store);
  const done: UndoStep[] = [];
  const undone: UndoStep[] = [];
  const listeners = new Set<() => void>();
  let foreign = 0;
  let groupEnds = 0;
  /** What the user was doing at the last edit, while further edits may still join its step. */
  let openStep: object | undefined;
  let announced = '';
  /** How many calls of `undo` and `redo` have not ended. Each may yet move a step. */
  let underWay = 0;
  /** True during the change that takes a step back. In a batch, its label may not say so. */
  let isTakingBack = false;

  const announce = (): void => {
    const state = (done.length ? 'undo' : '') + (undone.length ? 'redo' : '');
    if (state === announced) return;
    announced = state;
    for (const listener of [...listeners]) hooks.defer(() => listeners.has(listener) && listener());
  };

  const push = (steps: UndoStep[], patches: Patch[]): UndoStep => {
    const step = { patches, foreign };
    if (steps.push(step) > limit) steps.shift();
    return step;
  };

  const record = ({ patches, origin, label = '' }: Change): void => {
    const own = patches.filter(({ path }) => names.includes(path[0] as string));
    if (!own.length || label === 'undo()' || label === 'redo()') return;
    if (origin !== 'local' || isTakingBack || NOT_EDITS.includes(label)) return void foreign++;
    const now = Date.now();
    const last = done.at(-1);
    const goesOn = now < groupEnds || (openStep && openStep === currentStep());
    openStep = currentStep();
    if (last && goesOn) for (const patch of own) last.patches.push(patch);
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
    if (!from.length && !underWay && names.every((name) => hooks.readiness(name) !== false)) return;
    let step: UndoStep | undefined;
    let opposite: UndoStep | undefined;
    const restore = (): void => {
      isTakingBack = false;
      if (!opposite || to.at(-1) !== opposite) return;
      to.pop();
      from.push(step!);
      announce();
    };
    /** For each key, the patches that taking the step back has applied. */
    const applied = new Map<string, Patch[]>();
    const change = (name: string, value: unknown): unknown => {
      // This function runs again for a key only after a conflict with another tab.
      const isRerun = applied.has(name);
      if (!applied.size && (step = from.pop())) {
        opposite = push(to, []);
        groupEnds = 0;
        openStep = undefined;
        isTakingBack = true;
        hooks.defer(() => (isTakingBack = false));
        hooks.onRollback(restore);
      }
      const own = step?.patches.filter(({ path }) => path[0] === name) ?? [];
      const hasOtherWriters = isRerun || step?.foreign !== foreign;
      const [root, patches] = revert(
        { [name]: value },
        own,
        hasOtherWriters,
        hooks.table('sharedTexts'),
      );
      applied.set(name, patches);
      if (opposite) opposite.patches = [...applied.values()].flat();
      announce();
      return (root as Record<string, unknown>)[name];
    };
    const changeAll = (): unknown =>
      names.map((name) => hooks.transform([name], (value) => change(name, value)));
    underWay++;
    try {
      await hooks.labelled(label, () => store.batch(changeAll));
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
  const table = hooks.table<Set<() => void>>('historyClears');
  for (const name of names) table.set(name, (table.get(name) ?? new Set()).add(clear));

  // Observing keeps a key in memory, so that an undo takes effect at the call.
  const endings = [...names.map((name) => hooks.observe([name])), hooks.onPatches(record)];

  return {
    undo: () => takeBack(done, undone, 'undo()'),
    redo: () => takeBack(undone, done, 'redo()'),
    canUndo: () => done.length > 0,
    canRedo: () => undone.length > 0,
    onChange(callback) {
      const listener = (): void => callback();
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    clear,
    stop() {
      for (const end of endings) end();
      for (const name of names) table.get(name)!.delete(clear);
      clear();
    },
  };
}
