import '../text/register.js';
import { StateError } from '../../../src/errors.js';
import { isControl } from '../../template/dom.js';
import { native } from '../../template/native.js';
import { addHooks, register } from '../../template/registry.js';
import { bindingOf } from './binding.js';
import { isEditable, type Control } from './control.js';
import { prepareBind } from './data-bind.js';
import { afterMorph, beforeMorph, listenToFocus } from './keep-focus.js';
import { listenToForms } from './native-form.js';
import { kindOf } from './table.js';
import { listenToUnfinishedEdits } from './unfinished.js';
import { Unreadable } from './unreadable.js';

declare global {
  interface GlobalEventHandlersEventMap {
    'state-shown': Event;
  }
}

/** The value that a control would store. Throws where its text cannot be read as its type. */
function valueOfControl(element: Element): unknown {
  if (!isControl(element) && !isEditable(element))
    return (native(element) as Partial<Control>).value;
  const control = element as Control;
  const binding = bindingOf(control);
  const value = kindOf(control).read(control, binding?.sample, binding?.model.current());
  if (value instanceof Unreadable) throw new StateError('value', value.message);
  return value;
}

register({ bindings: { bind: prepareBind } });
addHooks('controls', {
  connected(root) {
    listenToForms(root);
    listenToFocus(root);
    listenToUnfinishedEdits();
  },
  beforeMorph,
  afterMorph,
  valueBound: (element) => bindingOf(element)?.redraw(),
  valueOfControl,
});
