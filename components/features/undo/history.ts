import { undoable, type UndoHistory } from '../../../src/index.js';
import { hooksOf, observable, StateError, type Address, type Observable } from '../../plugin.js';

/** The undo history of one key, which its elements share. Released copies use these names too. */
interface KeyHistory extends Observable<{ canUndo: boolean; canRedo: boolean }> {
  steps: UndoHistory | undefined;
  /** How many elements keep it. */
  users: number;
  /** Sets the value from `steps`. */
  look(): void;
}

function newHistory(): KeyHistory {
  const history: KeyHistory = Object.assign(observable({ canUndo: false, canRedo: false }), {
    steps: undefined,
    users: 0,
    look: () =>
      history.set({ canUndo: !!history.steps?.canUndo(), canRedo: !!history.steps?.canRedo() }),
  });
  return history;
}

export function historyOf({ store, path: [key] }: Address): KeyHistory {
  const histories = hooksOf(store).table<KeyHistory>('histories');
  if (!histories.has(key)) histories.set(key, newHistory());
  return histories.get(key)!;
}

/** Records the changes to keys in one history, until the last user has called the function that this gives. */
export function keepHistory(store: Address['store'], keys: string[], group: number): () => void {
  const histories = keys.map((key) => historyOf({ store, path: [key] }));
  if (histories.some(({ steps }) => steps !== histories[0]!.steps)) {
    const problem = `Some of "${keys.join('", "')}" have another history already.`;
    throw new StateError(
      'template',
      `${problem} Give all their undoable elements the same undoable-keys.`,
    );
  }
  if (!histories[0]!.steps) {
    const steps = undoable(keys as [string, ...string[]], { store, group });
    for (const history of histories) history.steps = steps;
    steps.onChange(() => histories.forEach((history) => history.look()));
  }
  for (const history of histories) history.users++;
  return () => {
    for (const history of histories) history.users--;
    if (histories.some(({ users }) => users)) return;
    histories[0]!.steps!.stop();
    for (const history of histories) {
      history.steps = undefined;
      history.look();
    }
  };
}
