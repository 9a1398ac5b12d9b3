import '../../elements/object.js';
import { StateError } from '../../../src/errors.js';
import { isControl } from '../../template/dom.js';
import { native } from '../../template/native.js';
import { register } from '../../template/registry.js';
import { prepareBindOpen, reopenIn } from './bind-open.js';
import { bindingOf } from './binding.js';
import type { Control } from './control.js';
import { prepareBind } from './data-bind.js';
import { afterMorph, beforeMorph, listenToFocus } from './keep-focus.js';
import { editedText, isEditable } from './kinds/editable.js';
import { listenToForms } from './native-form.js';
import { kindOf } from './table.js';
import { Unreadable } from './unreadable.js';

declare global {
  interface GlobalEventHandlersEventMap {
    'state-shown': Event;
  }
}

/** The value that a control would store. Throws where its text cannot be read as its type. */
function valueOfControl(element: Element): unknown {
  if (!isControl(element) && isEditable(element)) return editedText(element);
  if (!isControl(element)) return (native(element) as Partial<Control>).value;
  const binding = bindingOf(element);
  const value = kindOf(element).read(element, binding?.sample, binding?.model.current());
  if (value instanceof Unreadable) throw new StateError('value', value.message);
  return value;
}

register({
  bindings: { bind: prepareBind, 'bind-open': prepareBindOpen },
  hooks: {
    connected(root) {
      listenToForms(root);
      listenToFocus(root);
    },
    beforeMorph,
    afterMorph(host, displaced) {
      reopenIn(host);
      afterMorph(host, displaced);
    },
    valueBound: (element) => bindingOf(element)?.redraw(),
    valueOfControl,
  },
});
