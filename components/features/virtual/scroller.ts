import { native } from '../../template/native.js';
import type { Origin, Visible } from './layout.js';
import { zoomOf } from './zoom.js';

/** A scroll that starts within this many milliseconds of a key is taken to come from that key. */
const KEY_DELAY = 500;
/** A higher box has grown with its content, even if something such as a menu sticks out of it. */
const MAX_VIEWPORT = 10_000;
const SCROLL_EVENTS = ['scroll', 'scrollend'];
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
  if (!canScroll(element)) return false;
  const { scrollHeight, clientHeight } = native(element);
  return scrollHeight > clientHeight + 1 && clientHeight < MAX_VIEWPORT;
}

/** The nearest ancestor of a list that scrolls, or else the window. */
export class Scroller {
  /** Missing where it is the window. */
  element: Element | undefined;
  /** -1 where the rows run upwards, as under `flex-direction: column-reverse`. */
  sign = 1;
  /** Whether a scroll is under way. It stays false in a browser that does not tell when one ends. */
  isMoving = false;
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
    for (const type of [...SCROLL_EVENTS, 'resize'])
      addEventListener(type, this.#hear, this.#options);
    addEventListener('keydown', this.#noteKey, { signal: this.#listening.signal });
  }

  find(): void {
    this.element = undefined;
    this.#turnAnchoringOff();
    const rowsBox = this.#rowsBox();
    const style = rowsBox && getComputedStyle(rowsBox);
    this.sign =
      style?.display.endsWith('flex') && style.flexDirection === 'column-reverse' ? -1 : 1;
    for (let box = this.#start() ?? undefined; box && !this.element; box = parentOf(box)) {
      if (!canScroll(box)) continue;
      // A scroll event does not leave its shadow root.
      const dom = native(box);
      if (dom.getRootNode() !== document)
        for (const type of SCROLL_EVENTS) dom.addEventListener(type, this.#hear, this.#options);
      if (scrolls(box)) this.element = box;
    }
  }

  /** The element that lays the rows out. */
  #rowsBox(): Element | undefined {
    let box = this.#start() ?? undefined;
    while (box && getComputedStyle(box).display === 'contents') box = parentOf(box);
    return box;
  }

  /** How far it has been scrolled from its start. */
  get scrolled(): number {
    return Math.abs(this.element ? native(this.element).scrollTop : scrollY);
  }

  /** The browser's own scroll anchoring would make up for the same change a second time. */
  #turnAnchoringOff(): void {
    // A morph resets the style.
    if (this.#unanchored?.style.overflowAnchor) return;
    const box = this.#rowsBox();
    this.#unanchored = box && native(box as HTMLElement);
    this.#unanchored?.style.setProperty('overflow-anchor', 'none');
  }

  /** What it shows of a list, in the list's pixels. */
  visible({ top: origin, zoom, sign }: Origin): Visible {
    const element = this.element && native(this.element);
    if (!element)
      return { top: ((sign > 0 ? 0 : -innerHeight) - origin) / zoom, height: innerHeight / zoom };
    const unit = this.#unit(zoom);
    const height = element.clientHeight * unit;
    const inner = element.clientTop * unit + (sign > 0 ? 0 : height);
    return {
      top: (sign * element.getBoundingClientRect().top - origin) / zoom + sign * inner,
      height,
    };
  }

  /** Scrolls by so many pixels of a list that has `zoom`. */
  scrollBy(pixels: number, zoom: number): void {
    native(this.element ?? window).scrollBy({
      top: (this.sign * pixels) / this.#unit(zoom),
      behavior: 'instant',
    });
  }

  /** How many pixels of the list one of its own is. Mostly both have the same zoom. */
  #unit(zoom: number): number {
    const unit = (this.element ? zoomOf(this.element) : 1) / zoom;
    return Math.abs(unit - 1) < 0.01 ? 1 : unit;
  }

  readonly #hear = (event: Event): void => {
    const { type, target } = event;
    if (type === 'resize' || target !== (this.element ?? document)) {
      this.find();
    } else {
      this.isMoving = type === 'scroll' && 'onscrollend' in window;
      const glide = this.#glide;
      if (type === 'scroll' && glide && event.timeStamp < glide.until) this.#jump(glide.towards);
    }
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
    const top = towards * native(this.element ?? document.documentElement).scrollHeight;
    native(this.element ?? window).scrollBy({ top, behavior: 'instant' });
  }

  dispose(): void {
    this.#listening.abort();
    this.#unanchored?.style.removeProperty('overflow-anchor');
  }
}
