import type { Control } from './control.js';

interface Rewritable {
  readonly control: Control;
  detectRewrite(): void;
}

/** One listener for each binding, so that adding it again does nothing. */
const checks = new WeakMap<Rewritable, () => void>();

/**
 * Checks a text field again wherever a mask may have rewritten it after `event`: in a listener on the
 * field, in one further up, in a timer, or when the user leaves. Call it while the event is being captured.
 */
export function afterMasks(binding: Rewritable, event: Event): void {
  if (!checks.has(binding)) checks.set(binding, () => binding.detectRewrite());
  const check = checks.get(binding)!;
  const { control } = binding;
  control.addEventListener(event.type, check, { once: true });
  control.addEventListener('focusout', check, { once: true });
  control.ownerDocument.addEventListener(event.type, check, { once: true });
  if (event.isTrusted) setTimeout(check);
}
