// The markup that every build has: <state-object>, holes in text, handlers and data-show.
import { resolveStore } from '../../src/api/registry.js';
import type { StateError } from '../../src/errors.js';
import { internalsOf } from '../../src/interop.js';
import { ADOPTED } from '../interop.js';
import { afterRender } from '../reactivity/queue.js';
import { CORE_BINDINGS } from '../template/bindings/built-in.js';
import { explain } from '../template/errors.js';
import { isMissingTag, missingFeature } from '../template/missing.js';
import { register } from '../template/registry.js';
import { fireError, labelOf } from './context.js';
import { StateObject } from './state-object.js';

export { settled } from '../reactivity/pending.js';
export { defineBinding } from '../template/bindings/built-in.js';
export { defineFunctions } from '../template/callee.js';
export { StateObject };

declare global {
  interface HTMLElementTagNameMap {
    'state-object': StateObject;
  }

  interface GlobalEventHandlersEventMap {
    'state-error': CustomEvent<StateError>;
  }

  interface HTMLElementEventMap {
    updated: Event;
  }
}

/** Reports the tags of missing features that no state element around them has reported. */
function reportMissingTags(): void {
  const reported = new Set<string>();
  for (const element of document.querySelectorAll(':not(:defined)')) {
    const tag = element.localName;
    if (!isMissingTag(tag) || reported.has(tag)) continue;
    if (ADOPTED in element || element.closest('[data-ignore]')) continue;
    reported.add(tag);
    const error = explain(missingFeature(`<${tag}>`), labelOf(element));
    if (fireError(element, error)) internalsOf(resolveStore()).report(error);
  }
}

register({
  bindings: CORE_BINDINGS,
  tags: { 'state-object': StateObject },
});

if (globalThis.document?.readyState === 'complete') afterRender(reportMissingTags);
else globalThis.document?.defaultView?.addEventListener('load', reportMissingTags);
