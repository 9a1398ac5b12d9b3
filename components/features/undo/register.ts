import '../plugins/register.js';
import {
  defineFeature,
  StateError,
  type Address,
  type AttributeContext,
  type MarkupFunction,
} from '../../plugin.js';
import { historyOf, keepHistory } from './history.js';

function undoable(context: AttributeContext): () => void {
  const group = context.attribute<string | number | true>('undoable');
  const milliseconds = group === true ? 0 : Number(group) || 0;
  const stops = context.addresses().map((address) => keepHistory(address, milliseconds));
  return () => stops.forEach((stop) => stop());
}

function step(direction: 'undo' | 'redo'): MarkupFunction {
  return {
    takesPath: true,
    handlerOnly: true,
    call(_, address: Address) {
      const { steps } = historyOf(address);
      if (steps) return steps[direction]();
      const message = `"${address.path[0]}" has no history. Add "undoable" to its state element.`;
      throw new StateError('template', message);
    },
  };
}

function can(question: 'canUndo' | 'canRedo'): MarkupFunction {
  return {
    takesPath: true,
    call: (context, address: Address) => context.follow(historyOf(address))[question],
  };
}

defineFeature({
  name: 'undo',
  attributes: { undoable },
  functions: {
    undo: step('undo'),
    redo: step('redo'),
    canUndo: can('canUndo'),
    canRedo: can('canRedo'),
  },
});
