import { listenToPage } from '../../../src/page-events.js';
import { native } from '../../template/native.js';
import { bindingOf, type ControlBinding } from './binding.js';
import { looksSecret } from './control.js';

/* What a user has typed may have no event yet: a field that stores on `change`, or a composition. */

/** The bindings of the element with the focus, and of those that hold it in their shadow roots. */
function focusedBindings(): ControlBinding[] {
  const bindings = [];
  for (let at = document.activeElement; at; at = native(at).shadowRoot?.activeElement ?? null) {
    bindings.push(bindingOf(at) ?? []);
  }
  return bindings.flat();
}

function storeTyped(): void {
  for (const binding of focusedBindings()) if (!looksSecret(binding.control)) binding.detectEdit();
}

/** This runs before the page's handlers of the key, which may read the value. */
function onKey(event: KeyboardEvent): void {
  if (event.key !== 'Enter' || event.isComposing) return;
  const isNewLine = (event.composedPath()[0] as Element).matches?.('textarea,[contenteditable]');
  if (!isNewLine || event.ctrlKey || event.metaKey) storeTyped();
}

/** A button that keeps the focus in the field does not end its composition, but may empty the field. */
function onPress(): void {
  for (const binding of focusedBindings()) binding.acceptChanges();
}

let isListening = false;

export function listenToUnfinishedEdits(): void {
  if (isListening) return;
  isListening = true;
  addEventListener('keydown', onKey, true);
  for (const type of ['pointerdown', 'click']) addEventListener(type, onPress, true);
  listenToPage({ pagehide: storeTyped, visibilitychange: storeTyped });
}
