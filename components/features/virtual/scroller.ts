import { native } from '../../template/native.js';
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
  const { assignedSlot, parentElement, parentNode } = native(element);
  return assignedSlot ?? parentElement ?? (parentNode as ShadowRoot)?.host;
}

function canScroll(element: Element): boolean {
  const { documentElement, body } = native(element).ownerDocument;
  const allows = (own: Element): boolean => /auto|scroll/.test(getComputedStyle(own).overflowY);
  if (element === documentElement) return false;
  // The overflow of <body> is the window's, unless <html> has one of its own.
  if (element === body && getComputedStyle(documentElement).overflowY === 'visible') return false;
  return allows(element);
}

/** A box that only scrolls sideways also has `overflow-y: auto`, so the content must overflow. */
function scrolls(element: Element): boolean {
  return canScroll(element) && native(element).scrollHeight > native(element).clientHeight + 1;
}

/** The nearest ancestor of a list that scrolls, or else the window. */
export class Scroller {
  /** Missing where it is the window. */
  element: Element | undefined;
  readonly #start: () => Element | null;
  readonly #onScroll: () => void;
  readonly #listening = new AbortController();
  readonly #options = { capture: true, passive: true, signal: this.#listening.signal };
  /** Set by Home or End, where it is not known yet what the browser will scroll. */
  #glide: { towards: number; until: number } | undefined;
  #unanchored: HTMLElement | undefined;

  /** `start` gives the element that the rows stand in. */
  constructor(start: () => Element | null, onScroll: () => void) {
    this.#start = start;
    this.#onScroll = onScroll;
    for (const type of ['scroll', 'resize']) addEventListener(type, this.#hear, this.#options);
    addEventListener('keydown', this.#noteKey, { signal: this.#listening.signal });
  }

  find(): void {
    this.element = undefined;
    this.#turnAnchoringOff();
    for (let box = this.#start() ?? undefined; box && !this.element; box = parentOf(box)) {
      if (!canScroll(box)) continue;
      // A scroll event does not leave its shadow root.
      const dom = native(box);
      if (dom.getRootNode() !== document) dom.addEventListener('scroll', this.#hear, this.#options);
      if (scrolls(box)) this.element = box;
    }
  }

  /** The browser's own scroll anchoring would make up for the same change a second time. */
  #turnAnchoringOff(): void {
    // A morph resets the style.
    if (this.#unanchored?.style.overflowAnchor) return;
    let box = this.#start() ?? undefined;
    while (box && getComputedStyle(box).display === 'contents') box = parentOf(box);
    this.#unanchored = box && native(box as HTMLElement);
    this.#unanchored?.style.setProperty('overflow-anchor', 'none');
  }

  /** What it shows of a list that starts at `origin`, in the window's coordinates. */
  visible(origin: number): Visible {
    const element = this.element && native(this.element);
    if (!element) return { top: -origin, height: innerHeight };
    const top = element.getBoundingClientRect().top + element.clientTop;
    return { top: top - origin, height: element.clientHeight };
  }

  scrollBy(top: number): void {
    native(this.element ?? window).scrollBy({ top, behavior: 'instant' });
  }

  readonly #hear = (event: Event): void => {
    const { type, target } = event;
    if (type !== 'scroll' || target !== (this.element ?? document)) this.find();
    else if (this.#glide && event.timeStamp < this.#glide.until) this.#jump(this.#glide.towards);
    this.#onScroll();
  };

  /**
   * Home and End glide to where the edge was, and rows that are measured on the way would move it. So
   * they jump: at once if the focus is in the scroller, and else when the browser starts to scroll it.
   */
  readonly #noteKey = (event: KeyboardEvent): void => {
    const path = event.composedPath().filter((node) => node instanceof Element);
    const isTaken =
      event.defaultPrevented ||
      (path[0] && native(path[0]))?.matches(':read-write,select,[type=range]');
    const towards = EDGE_KEYS[event.metaKey ? `Meta+${event.key}` : event.key];
    this.#glide = undefined;
    if (!towards || isTaken || event.shiftKey || event.altKey) return;
    if (this.element && path.find(scrolls) === this.element) {
      event.preventDefault();
      this.#jump(towards);
    } else {
      this.#glide = { towards, until: event.timeStamp + KEY_DELAY };
    }
  };

  #jump(towards: number): void {
    this.#glide = undefined;
    this.scrollBy(towards * native(this.element ?? document.documentElement).scrollHeight);
  }

  dispose(): void {
    this.#listening.abort();
    this.#unanchored?.style.removeProperty('overflow-anchor');
  }
}
