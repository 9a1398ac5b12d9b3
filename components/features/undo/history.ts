import { undoable, type UndoHistory } from '../../../src/index.js';
import { hooksOf, observable, type Address, type Observable } from '../../plugin.js';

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

/** Records the changes to a key, until the last user has called the function that this gives. */
export function keepHistory(address: Address, group: number): () => void {
  const history = historyOf(address);
  if (!history.steps) {
    const steps = (history.steps = undoable([address.path[0]], { store: address.store, group }));
    steps.onChange(() => history.look());
  }
  history.users++;
  return () => {
    if (--history.users) return;
    history.steps!.stop();
    history.steps = undefined;
    history.look();
  };
}
