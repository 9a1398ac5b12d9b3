import { hasAnyCopy } from '../src/persistence/options/instant/slots.js';

/**
 * State elements start when the page is parsed, and a browser may paint before that. Where instant
 * keys have copies to show, this makes it wait. It works only from a script in the head.
 */
export function holdFirstPaint(): void {
  if (globalThis.document?.readyState !== 'loading' || document.body || !hasAnyCopy()) return;
  const link = document.createElement('link');
  link.rel = 'expect';
  link.setAttribute('blocking', 'render');
  // No element has this id, so the wait lasts until parsing ends.
  link.href = new URL('#statekeep-parsed', location.href).href;
  document.head.append(link);
  document.addEventListener('readystatechange', () => link.remove(), { once: true });
}
