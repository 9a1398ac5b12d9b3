import { createStore, importState, sub, write } from 'statekeep';
import { defineFunctions } from 'statekeep/elements';
import '../shared/frame.js';
import { focusCard, isBoard, step } from './board.js';
import { enableDragging } from './drag.js';

const keys = ['kanban'];

enableDragging();

// An undo, or another window, may move the card that has the focus.
sub('kanban', () => {
  const id = document.activeElement.dataset.card;
  if (id) focusCard(id);
});

defineFunctions({
  step,

  pressOnCard(id, event) {
    if (!event.key.startsWith('Arrow') || event.altKey || event.metaKey) return;
    event.preventDefault();
    return step(id, event.key);
  },

  /** Unlike `restore()`, this refuses a file whose `kanban` is no board. */
  async importBoard(input) {
    const [file] = input.files;
    if (!file) return;
    try {
      // A private store takes the file first, so that its shape can be checked.
      const trial = createStore();
      await importState(file, { keys, store: trial });
      if (!isBoard(trial.peek('kanban'))) throw new Error('It does not hold a list of cards.');
      await importState(file, { keys });
      write('kanbanProblem', undefined);
      write('kanbanNews', `Imported ${file.name}`);
    } catch (error) {
      write('kanbanProblem', `${file.name} was not imported. ${error.message}`);
    }
    // So that choosing the same file again is a change.
    input.value = '';
  },
});
