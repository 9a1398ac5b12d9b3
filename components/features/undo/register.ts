import '../../elements/object.js';
import type { Callee } from '../../interop.js';
import { targets } from '../../elements/settings.js';
import { templateError } from '../../template/errors.js';
import { action, query } from '../../template/functions/built-in.js';
import { register, type AttributeEffect } from '../../template/registry.js';
import { historyOf, keepHistory } from './history.js';

const undoable: AttributeEffect = (settings, watcher) => {
  const group = settings.field('undoable', watcher);
  if (group == null || group === false) return;
  const milliseconds = group === true ? 0 : Number(group) || 0;
  const stops = targets('undoable', settings, watcher).map(([at]) => keepHistory(at, milliseconds));
  return () => stops.forEach((stop) => stop());
};

function step(direction: 'undo' | 'redo'): Callee {
  return action((address) => {
    const { steps } = historyOf(address);
    if (steps) return steps[direction]();
    throw templateError(
      `"${address.path[0]}" has no history. Add "undoable" to its state element.`,
    );
  });
}

register({
  attributes: { undoable },
  functions: {
    undo: step('undo'),
    redo: step('redo'),
    canUndo: query((address, { reader }) => historyOf(address).field('canUndo', reader)),
    canRedo: query((address, { reader }) => historyOf(address).field('canRedo', reader)),
  },
});
