import { isRendering, Rank, schedule, type Task } from '../../reactivity/queue.js';
import { GAPS } from '../../template/markers.js';
import { native, parentOf } from '../../template/native.js';
import { describeGaps } from '../../template/snapshot.js';
import type { Written } from '../../template/written.js';
import { detectMorphs, hostOf, MORPHABLE, type Host } from './detect-morph.js';
import { fillerFor, repairChildren } from './repair.js';

const EVERYTHING: MutationObserverInit = {
  subtree: true,
  childList: true,
  attributeOldValue: true,
  characterDataOldValue: true,
};

/** A script may undo each repair as it happens. After this many in one task, they wait for a render. */
const MAX_REPAIRS = 50;

/**
 * Hears what other scripts do in a state element and in those inside it. It does not listen during
 * a render, so rendering makes no records, and all that it hears is someone else's work.
 */
export class OutsideObserver {
  readonly #root: Element;
  readonly #observer = new MutationObserver((records) => this.#hear(records));
  #records: MutationRecord[] = [];
  /** The state elements that have announced a morph. */
  readonly #morphing = new Set<Host>();
  /** What puts moved rows back, at the start of the next render. */
  readonly #atRender = new Set<() => boolean>();
  #isListening = false;
  #isPaused = false;
  #repairs = 0;
  readonly #resume: Task = { rank: Rank.LAST - 1, queued: false, run: () => this.#listen() };

  constructor(root: Element) {
    this.#root = root;
  }

  /** Call it before a render touches the page. It catches up, and stops listening until the end. */
  pause(): void {
    if (this.#isPaused || !isRendering()) return;
    schedule(this.#resume);
    this.#repairs = 0;
    this.#catchUp();
    for (const repair of this.#atRender) if (repair()) this.#atRender.delete(repair);
  }

  /** Stops for good, as an observer further out takes over. */
  stop(): void {
    this.#catchUp();
  }

  /** Hears that a morph of `host` has just begun. */
  expectMorph(host: Host): void {
    this.#morphing.add(host);
    this.#listen();
    schedule({ rank: Rank.STORE, queued: false, run: () => this.#hear([]) });
  }

  #listen(): void {
    this.#isPaused = false;
    // Observing again would end the watch on removed nodes, which a morph may yet put back.
    if (!this.#isListening) this.#observer.observe(this.#root, EVERYTHING);
    this.#isListening = true;
  }

  #hear(records: MutationRecord[]): void {
    this.#records = this.#records.concat(records);
    if (this.#repairs > MAX_REPAIRS && !this.#morphing.size) return;
    this.#catchUp();
    this.#listen();
  }

  #catchUp(): void {
    const records = this.#records.concat(this.#observer.takeRecords());
    this.#records = [];
    this.#observer.disconnect();
    this.#isListening = false;
    this.#isPaused = true;
    if (!records.length && !this.#morphing.size) return;

    const morphs = detectMorphs(records, this.#morphing);
    this.#morphing.clear();
    // A state element binds the attributes of those inside it, so it comes before them.
    const depthOf = (node: Node | null): number => (node ? 1 + depthOf(parentOf(node)) : 0);
    for (const host of [...morphs.keys()].sort((a, b) => depthOf(a) - depthOf(b))) {
      host[MORPHABLE]?.morphed(morphs.get(host)!);
    }
    this.#repair(records, morphs);
  }

  /** Repairs what `records` have damaged. What a morph has written is no damage. */
  #repair(records: MutationRecord[], morphs: Map<Host, Written>): void {
    const byParent = new Map<Node, MutationRecord[]>();
    // The parent of text that was rewritten, and then removed.
    const oldParents = new Map<Node, Node>();
    for (const { target, removedNodes } of records) {
      for (const node of removedNodes) {
        oldParents.set(node, target);
        const repair = fillerFor(node)?.disturbed();
        if (repair) this.#atRender.add(repair);
      }
    }
    for (const record of records) {
      const { type, target } = record;
      if (type === 'attributes') continue;
      const parent = type === 'childList' ? target : (oldParents.get(target) ?? target.parentNode);
      if (!parent || morphs.get(hostOf(parent)!)?.includes(record)) continue;
      if (!byParent.has(parent)) byParent.set(parent, []);
      byParent.get(parent)!.push(record);
    }
    for (const [parent, own] of byParent) {
      repairChildren(parent, own);
      if (parent instanceof Element && native(parent).hasAttribute(GAPS)) describeGaps(parent);
    }
    if (byParent.size && !this.#repairs++) setTimeout(() => (this.#repairs = 0));
  }
}

/** The observers of the outermost state elements. */
const observers = new WeakMap<Node, OutsideObserver>();

/** One observer serves all the state elements inside the outermost, as far as a shadow root. */
export function observerFor(host: Element): OutsideObserver {
  let node = parentOf(host);
  while (node && !observers.has(node)) node = parentOf(node);
  if (node) {
    observers.get(host)?.stop();
    observers.delete(host);
  } else if (!observers.has(host)) {
    observers.set(host, new OutsideObserver(host));
  }
  return observers.get(node ?? host)!;
}
