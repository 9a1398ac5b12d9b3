import { pageWide } from '../interop.js';

// One thing that a user does may make several writes. Whoever runs it says so here, and an undo
// history asks. The two may stand in different copies of the library.

const running = (): { step?: object } => pageWide('step', {});

/**
 * Runs `work`, whose writes are one thing that the user did. Give the same `step` again to go on
 * with it later, as after an `await`. Inside another step, the outer one counts.
 */
export function asOneStep<T>(work: () => T, step: object = {}): T {
  const state = running();
  const outer = state.step;
  state.step ??= step;
  try {
    return work();
  } finally {
    state.step = outer;
  }
}

/** The step that is running now, if any. */
export function currentStep(): object | undefined {
  return running().step;
}
