import { randomId } from '../../plugin.js';

/** The field of `history.state` that names an entry. Virtual lists keep their places by it too. */
const ENTRY = 'statekeepEntry';
const STORED = 'statekeep:scroll';
const MAX_ENTRIES = 100;
/** How long a screen may take to load what it showed before. */
const PATIENCE_MS = 10_000;

function storedPlaces(): Map<string, number[]> {
  try {
    return new Map(JSON.parse(sessionStorage.getItem(STORED) ?? '[]') as [string, number[]][]);
  } catch {
    return new Map();
  }
}

/**
 * Remembers how far each entry of the history was scrolled. The browser's own restoration comes before
 * a screen has its data, and knows nothing of a scrolling element around the screens.
 */
export class ScrollPlaces {
  readonly #places = storedPlaces();
  readonly #scrollers: () => Element[];
  #entry = '';
  /** The frame in which a restoration tries again. It is 0 while none is under way. */
  #frame = 0;

  constructor(scrollers: () => Element[], signal: AbortSignal) {
    this.#scrollers = scrollers;
    const options = { capture: true, passive: true, signal };
    // A click may follow a scroll before that has fired its event.
    for (const type of ['scroll', 'click']) addEventListener(type, () => this.#note(), options);
    for (const type of ['popstate', 'hashchange'])
      addEventListener(type, () => this.arrive(), options);
    for (const type of ['wheel', 'pointerdown', 'keydown'])
      addEventListener(type, () => this.#giveUp(), options);
    addEventListener('pagehide', () => this.#store(), options);
    signal.addEventListener('abort', () => this.#giveUp());
  }

  /** Whether the present entry had been scrolled before, and is being given that place back. */
  isReturning = false;

  /** Call it whenever the history may have moved to another entry. */
  arrive(): void {
    const state = history.state as { [ENTRY]?: string } | null;
    if (state?.[ENTRY] === this.#entry || typeof state !== 'object') return;
    this.#giveUp();
    this.#entry = state?.[ENTRY] ?? randomId(1);
    if (!state?.[ENTRY]) history.replaceState({ ...state, [ENTRY]: this.#entry }, '');
    const place = this.#places.get(this.#entry);
    this.isReturning = !!place;
    if (place) this.#restore(place, performance.now() + PATIENCE_MS);
  }

  #read(): number[] {
    return this.#scrollers().map(({ scrollTop }) => Math.round(scrollTop));
  }

  #note(): void {
    const { state } = history as { state: { [ENTRY]?: string } | null };
    if (!this.#frame && state?.[ENTRY] === this.#entry) this.#places.set(this.#entry, this.#read());
  }

  /** Tries in each frame until the screen is long enough, or something else has scrolled it. */
  #restore(place: number[], deadline: number, reached?: string): void {
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      if (reached && reached !== this.#read().join()) return;
      this.#scrollers().forEach((box, at) =>
        box.scrollTo({ top: place[at] ?? 0, behavior: 'instant' }),
      );
      const now = this.#read().join();
      if (now !== place.join() && performance.now() < deadline) this.#restore(place, deadline, now);
    });
  }

  #giveUp(): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
  }

  #store(): void {
    this.#note();
    try {
      sessionStorage.setItem(STORED, JSON.stringify([...this.#places].slice(-MAX_ENTRIES)));
    } catch {
      // Without sessionStorage, a reload is left to the browser's own restoration.
    }
  }
}
