import type { Visible } from './layout.js';

/** A scroll that starts within this many milliseconds of a key is taken to come from that key. */
const KEY_DELAY = 500;
const EDGE_KEYS: Record<string, number> = {
  End: 1,
  Home: -1,
  'Meta+ArrowDown': 1,
  'Meta+ArrowUp': -1,
};

function parentOf(element: Element): Element | undefined {
  return element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot)?.host;
}

function canScroll(element: Element): boolean {
  const { documentElement, body } = element.ownerDocument;
  const allows = (own: Element): boolean => /auto|scroll/.test(getComputedStyle(own).overflowY);
  if (element === documentElement) return false;
  // The overflow of <body> is the window's, unless <html> has one of its own.
  if (element === body && getComputedStyle(documentElement).overflowY === 'visible') return false;
  return allows(element);
}

/** The nearest ancestor of a list that scrolls, or else the window. */
export class Scroller {
  /** Missing where it is the window. */
  element: Element | undefined;
  readonly #start: () => Element | null;
  readonly #onScroll: () => void;
  readonly #listening = new AbortController();
  readonly #options = { capture: true, passive: true, signal: this.#listening.signal };
  /** The last key that may have started a scroll. */
  #lastKey: KeyboardEvent | undefined;
  #unanchored: HTMLElement | undefined;

  /** `start` gives the element that the rows stand in. */
  constructor(start: () => Element | null, onScroll: () => void) {
    this.#start = start;
    this.#onScroll = onScroll;
    for (const type of ['scroll', 'resize']) addEventListener(type, this.#hear, this.#options);
    addEventListener('keydown', this.#noteKey, this.#options);
  }

  /** A box that only scrolls sideways also has `overflow-y: auto`, so the content must overflow. */
  find(): void {
    this.element = undefined;
    this.#turnAnchoringOff();
    for (let box = this.#start() ?? undefined; box && !this.element; box = parentOf(box)) {
      if (!canScroll(box)) continue;
      // A scroll event does not leave its shadow root.
      if (box.getRootNode() !== document) box.addEventListener('scroll', this.#hear, this.#options);
      if (box.scrollHeight > box.clientHeight + 1) this.element = box;
    }
  }

  /** The browser's own scroll anchoring would make up for the same change a second time. */
  #turnAnchoringOff(): void {
    if (this.#unanchored) return;
    let box = this.#start() ?? undefined;
    while (box && getComputedStyle(box).display === 'contents') box = parentOf(box);
    this.#unanchored = box as HTMLElement | undefined;
    this.#unanchored?.style.setProperty('overflow-anchor', 'none');
  }

  /** What it shows of a list that starts at `origin`, in the window's coordinates. */
  visible(origin: number): Visible {
    const { element } = this;
    if (!element) return { top: -origin, height: innerHeight };
    const top = element.getBoundingClientRect().top + element.clientTop;
    return { top: top - origin, height: element.clientHeight };
  }

  scrollBy(top: number): void {
    (this.element ?? window).scrollBy({ top, behavior: 'instant' });
  }

  readonly #hear = (event: Event): void => {
    const { type, target } = event;
    if (type !== 'scroll' || target !== (this.element ?? document)) this.find();
    else this.#finishGlide(event);
    this.#onScroll();
  };

  /** Home and End glide to where the edge was, which rows that are measured on the way would move. */
  #finishGlide({ timeStamp }: Event): void {
    const key = this.#lastKey;
    this.#lastKey = undefined;
    if (!key || key.defaultPrevented || timeStamp - key.timeStamp > KEY_DELAY) return;
    const towards = EDGE_KEYS[key.metaKey ? `Meta+${key.key}` : key.key];
    const { scrollHeight } = this.element ?? document.documentElement;
    if (towards) this.scrollBy(towards * scrollHeight);
  }

  readonly #noteKey = (event: KeyboardEvent): void => {
    const target = event.composedPath()[0];
    const isOwnKey = target instanceof Element && target.matches(':read-write,select,[type=range]');
    this.#lastKey = isOwnKey ? undefined : event;
  };

  dispose(): void {
    this.#listening.abort();
    this.#unanchored?.style.removeProperty('overflow-anchor');
  }
}
