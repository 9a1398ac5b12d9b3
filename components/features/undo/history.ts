import { sharedMap } from '../../../src/interop.js';
import { undoable } from '../../../src/addons/undoable.js';
import { Signal } from '../../reactivity/signal.js';
import type { Address } from '../../template/scope.js';

type Steps = ReturnType<typeof undoable>;

/** The undo history of one key, which all the elements that ask for it share. */
class History extends Signal<{ canUndo: boolean; canRedo: boolean }> {
  steps: Steps | undefined;
  users = 0;

  look(): void {
    this.set({ canUndo: !!this.steps?.canUndo(), canRedo: !!this.steps?.canRedo() });
  }
}

export function historyOf({ store, path: [key] }: Address): History {
  const histories = sharedMap<History>(store, 'histories');
  if (!histories.has(key)) histories.set(key, new History({ canUndo: false, canRedo: false }));
  return histories.get(key)!;
}

/** Records the changes to a key, until the last user has called the function that this gives. */
export function keepHistory(address: Address, group: number): () => void {
  const history = historyOf(address);
  if (!history.steps) {
    history.steps = undoable([address.path[0]], { store: address.store, group });
    history.steps.onChange(() => history.look());
  }
  history.users++;
  return () => {
    if (--history.users) return;
    history.steps!.stop();
    history.steps = undefined;
    history.look();
  };
}
