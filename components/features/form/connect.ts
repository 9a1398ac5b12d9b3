import type { Control } from '../controls/control.js';
import type { FormController } from './controller.js';
import { belongsTo, moveInto } from './find.js';
import { watchTied } from './form-associated.js';

/** The changes of markup that decide whether a control takes part, and how. */
const CHANGES: MutationObserverInit = {
  subtree: true,
  childList: true,
  attributeFilter: ['name', 'form', 'type', 'autocomplete', 'data-secret', 'data-store', 'id'],
  attributeOldValue: true,
};

/**
 * Feeds a controller with the events and the changes of markup that concern it, until `signal`
 * aborts. `made` is the form that the element has put around its children, if it had to. Gives the
 * function to call when the state may have changed.
 */
export function connect(
  controller: FormController,
  made: HTMLFormElement | undefined,
  signal: AbortSignal,
): () => void {
  const { element, report } = controller.host;
  const listen = (target: EventTarget, type: string, listener: (event: Event) => void): void =>
    target.addEventListener(type, listener, { capture: true, signal });
  const isOurs = (event: Event): boolean => belongsTo(element, event.target as Element);
  const onInvalid = (event: Event): void => controller.onInvalid(event.target as Control);
  const onChange = (event: Event): void => controller.onChange(event.target as Control);
  const onSubmit = (event: Event): void => void controller.onSubmit(event as SubmitEvent);
  const formId = (): string | null | undefined => controller.form?.getAttribute('id');
  const observer = new MutationObserver((records) => {
    // A password may have been added and shown in one go, before any scan saw its type.
    for (const { target, attributeName, oldValue } of records) {
      if (attributeName === 'type' && oldValue?.toLowerCase() === 'password') {
        const control = target as Element;
        if (control.hasAttribute('name')) control.toggleAttribute('data-secret', true);
      }
    }
    sync();
  });
  /** Where the form's controls may stand. */
  let scope: Node | undefined;

  function sync(): void {
    try {
      if (made?.parentNode === element) moveInto(made, element);
      controller.sync();
    } catch (error) {
      report(error);
    }
    if (!scope) observer.observe(element, CHANGES);
    // Only a form with an id can have controls outside, and only then is the whole root watched.
    const wanted = formId() ? element.getRootNode() : element;
    if (scope === wanted) return;
    scope = wanted;
    listen(scope, 'invalid', onInvalid);
    listen(scope, 'change', onChange);
    if (scope === element) return;
    const unwatch = watchTied(scope, (id) => id === formId() && sync());
    signal.addEventListener('abort', unwatch);
  }

  listen(element, 'submit', (event) => {
    if (!isOurs(event)) return;
    // Last on the form itself: the author's listeners still see the fields, a component library's
    // can still refuse an invalid form, and stopping propagation does not cause a navigation.
    event.target!.removeEventListener('submit', onSubmit);
    event.target!.addEventListener('submit', onSubmit, { signal });
  });
  listen(element, 'reset', (event) => isOurs(event) && controller.onReset(event));
  signal.addEventListener('abort', () => observer.disconnect());
  return sync;
}
