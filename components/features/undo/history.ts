import { undoable } from '../../../src/addons/undoable.js';
import { sharedMap } from '../../../src/interop.js';
import type { Address, SharedHistory } from '../../interop.js';
import { Signal } from '../../reactivity/signal.js';

/** The undo history of one key, which all the elements that ask for it share. */
class KeyHistory extends Signal<{ canUndo: boolean; canRedo: boolean }> implements SharedHistory {
  steps: SharedHistory['steps'];
  users = 0;

  look(): void {
    this.set({ canUndo: !!this.steps?.canUndo(), canRedo: !!this.steps?.canRedo() });
  }
}

export function historyOf({ store, path: [key] }: Address): SharedHistory {
  const histories = sharedMap<SharedHistory>(store, 'histories');
  if (!histories.has(key)) histories.set(key, new KeyHistory({ canUndo: false, canRedo: false }));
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
