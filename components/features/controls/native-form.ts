import { native } from '../../template/native.js';
import { bindingsIn } from './binding.js';
import { isSelect } from './control.js';
import { isChosen } from './convert.js';
import { radio } from './kinds/check.js';

/** The resets after which controls go back to the stored value, and not to their defaults. */
const reverts = new WeakSet<Event>();

/** Makes the bound controls of a form that is being reset show their state again. */
export function revertOn(reset: Event): void {
  reverts.add(reset);
}

/** Runs `task` once the form has really been reset, which happens after the event. */
export function afterReset(reset: Event, task: () => void): void {
  const run = (): void => {
    if (!reset.defaultPrevented) task();
  };
  // After a click, microtasks run between the listeners; after `form.reset()`, when it is all done.
  queueMicrotask(() => (reset.eventPhase ? setTimeout(run) : run()));
}

function onFormEvent(event: Event): void {
  const form = event.target as Element;
  const bindings = bindingsIn(event.currentTarget as Node).filter(
    ({ control }) => control.form === form || native(form).contains(control),
  );
  const detectEdits = (): void => bindings.forEach((binding) => binding.detectEdit());
  if (event.type === 'submit') return detectEdits();
  afterReset(event, () => {
    if (reverts.has(event)) return bindings.forEach((binding) => binding.redraw());
    detectEdits();
    for (const { kind, control, model } of bindings) {
      // The reset has cleared the stored choice, as no radio of its group is checked by default.
      if (kind === radio && !control.checked && isChosen(control, control, model.current())) {
        model.write(null);
      } else if (
        isSelect(control) &&
        kind?.read(control, null) === undefined &&
        model.current() != null
      ) {
        // The default is a disabled placeholder, whose text is no value.
        model.write(control.value ? null : '');
      }
    }
  });
}

/**
 * Lets the bound controls under `root`, a document or a shadow root, follow their forms: a submit
 * picks up what was filled in silently, and a reset stores the defaults. Calling it again is free.
 */
export function listenToForms(root: Node): void {
  root.addEventListener('submit', onFormEvent, true);
  root.addEventListener('reset', onFormEvent, true);
}
