/** In milliseconds. */
const FIRST_DELAY = 250;
const MAX_DELAY = 5000;

/** Runs a task again after a pause, which doubles with each failure. */
export class Backoff {
  #failures = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** The pause varies, so that a restarted server does not get all its clients back at once. */
  retry(task: () => void, maxDelay = MAX_DELAY): void {
    const delay = Math.min(FIRST_DELAY * 2 ** this.#failures++, maxDelay);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(task, delay * (0.5 + Math.random() / 2));
  }

  reset(): void {
    clearTimeout(this.#timer);
    this.#failures = 0;
  }
}
