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
  const addresses = context.addresses();
  const others = context.attribute('undoable-keys')?.match(/[^\s,]+/g);
  const keys = addresses.map(({ path }) => path[0]);
  const histories =
    others && keys.length ? [[...new Set([...keys, ...others])]] : keys.map((key) => [key]);
  const stops = histories.map((own) => keepHistory(addresses[0]!.store, own, milliseconds));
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
