import type { Reader } from '../interop.js';
import { beginPending } from './pending.js';
import { Signal } from './signal.js';

let state: Signal<DocumentReadyState> | undefined;

/** `document.readyState`, waking `reader` when it moves on. `settled()` waits for the parser. */
export function readyState(reader: Reader): DocumentReadyState {
  const now = document.readyState;
  if (now === 'complete') return now;
  if (!state) {
    const release = now === 'loading' ? beginPending() : undefined;
    state = new Signal<DocumentReadyState>(now);
    document.addEventListener('readystatechange', () => {
      state!.set(document.readyState);
      release?.();
    });
  }
  state.get(reader);
  return now;
}
