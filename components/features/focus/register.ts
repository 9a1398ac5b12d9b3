import '../../elements/core.js';
import { settled } from '../../reactivity/pending.js';
import { afterRender } from '../../reactivity/queue.js';
import { showing } from '../../template/bindings/binding.js';
import { focusedNear } from '../../template/focus.js';
import { native } from '../../template/native.js';
import { hooks, register } from '../../template/registry.js';

function tryFocus(element: HTMLElement): boolean {
  native(element).focus();
  return native(element).contains(focusedNear(element));
}

function focusWhenTrue(element: HTMLElement, value: unknown, _: string, previous: unknown): void {
  if (!value || previous) return;
  afterRender(() => {
    if (tryFocus(element)) return;
    // A page may hide a state element until its value has loaded. The user may not wait for that.
    const focused = document.activeElement;
    void settled().then(() => {
      if (!native(element).isConnected || document.activeElement !== focused) return;
      if (!tryFocus(element)) hooks.value.checkFocus?.(element);
    });
  });
}

register({ bindings: { focus: showing(focusWhenTrue) } });
