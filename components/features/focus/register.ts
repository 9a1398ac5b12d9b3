import '../../elements/core.js';
import { afterRender } from '../../reactivity/queue.js';
import { showing } from '../../template/bindings/binding.js';
import { native } from '../../template/native.js';
import { register } from '../../template/registry.js';

function focusWhenTrue(element: HTMLElement, value: unknown, _: string, previous: unknown): void {
  if (value && !previous) afterRender(() => native(element).focus());
}

register({ bindings: { focus: showing(focusWhenTrue) } });
