import type { StateError } from '../../src/errors.js';
import { defineBuiltInBindings } from '../template/bindings/built-in.js';
import { defineBuiltInFunctions } from '../template/functions/built-in.js';
import { StateForm } from '../features/form/state-form.js';
import { StateObject } from './state-object.js';
import { StateRepeat } from '../features/repeat/state-repeat.js';

export { defineBinding } from '../template/bindings/built-in.js';
export { defineFunctions } from '../template/functions/table.js';
export { settled } from '../reactivity/pending.js';
export { StateForm, StateObject, StateRepeat };

declare global {
  interface HTMLElementTagNameMap {
    'state-object': StateObject;
    'state-repeat': StateRepeat;
  }

  interface GlobalEventHandlersEventMap {
    'state-error': CustomEvent<StateError>;
  }

  interface HTMLElementEventMap {
    updated: Event;
  }
}

defineBuiltInBindings();
defineBuiltInFunctions();

const TAGS = { 'state-object': StateObject, 'state-repeat': StateRepeat, 'state-form': StateForm };
for (const [tag, element] of Object.entries(TAGS)) {
  if (!globalThis.customElements?.get(tag)) globalThis.customElements?.define(tag, element);
}
