import type { Unsubscribe, UntypedStore } from '../../src/store/types.js';
import { backupControls } from './backup.js';
import { count } from './summary.js';
import { button, make, setAttribute, setText } from './dom.js';
import { ChangeHistory } from './history.js';
import { KeyList } from './keys.js';
import { renderStream } from './stream.js';
import { Tree } from './tree.js';

/** Changes within this many milliseconds share one render. */
const RENDER_DELAY = 16;

/** After a slow render, the next one waits this many times as long, so the page stays usable. */
const REST = 10;

/** Nothing announces an eviction or a new subscriber, so the panel also looks this often. */
const POLL_INTERVAL = 500;

const HINT = 'Arrows move and open. Enter edits. Delete deletes.';

/** All that the inspector shows of one store. */
export class Panel {
  readonly nodes: HTMLElement[];
  readonly store: UntypedStore;
  readonly #keys: KeyList;
  readonly #history: ChangeHistory;
  readonly #tree: Tree;
  readonly #stream = make('ol', { tabindex: '0', 'aria-label': 'Changes, the latest first' });
  readonly #stats = make('p', { class: 'stats' });
  readonly #message = make('p', { role: 'status' });
  readonly #back = button('Step back', () => this.#run(() => this.#history.back()));
  readonly #forward = button('Step forward', () => this.#run(() => this.#history.forward()));
  #unsubscribe: Unsubscribe | undefined;
  #poller: ReturnType<typeof setInterval> | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #delay = RENDER_DELAY;
  #changed = false;
  #listing = false;

  constructor(store: UntypedStore) {
    this.store = store;
    this.#keys = new KeyList(store);
    this.#history = new ChangeHistory(store);
    this.#tree = new Tree(store, this.#keys, (problem) => this.#say(problem, 'danger'));
    const name = make('span', {}, store.name ?? 'private store');
    const backup = backupControls(store, (task) => this.#run(task));
    this.nodes = [
      make('div', { class: 'bar' }, make('strong', {}, 'State ', name), ...backup),
      make(
        'div',
        { class: 'keys' },
        this.#tree.node,
        make('p', { class: 'empty' }, 'No keys yet.'),
      ),
      this.#message,
      make('p', { class: 'hint' }, HINT),
      make('div', { class: 'bar' }, make('strong', {}, 'Changes'), this.#back, this.#forward),
      this.#stream,
      this.#stats,
    ];
  }

  /** Keeps the panel up to date until `stop`. */
  start(): void {
    if (this.#unsubscribe) return;
    this.#unsubscribe = this.store.onChange((change) => {
      this.#history.record(change);
      this.#changed = true;
      this.#timer ??= setTimeout(() => this.#render(), this.#delay);
    });
    this.#poller = setInterval(() => document.hidden || this.#poll(), POLL_INTERVAL);
    this.#poll();
  }

  stop(): void {
    this.#unsubscribe?.();
    clearInterval(this.#poller);
    clearTimeout(this.#timer);
    this.#unsubscribe = this.#timer = undefined;
  }

  #poll(): void {
    this.#render();
    if (this.#listing) return;
    this.#listing = true;
    this.#keys
      .refresh()
      .then(
        () => this.#render(),
        (error: unknown) => this.#say(error, 'danger'),
      )
      .finally(() => (this.#listing = false));
  }

  #render(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const start = performance.now();
    this.#tree.render(this.#changed);
    this.#delay = Math.max(RENDER_DELAY, REST * (performance.now() - start));
    this.#changed = false;
    renderStream(this.#stream, this.#history.entries);
    // A disabled button would drop the focus of someone who steps to the end by keyboard.
    setAttribute(this.#back, 'aria-disabled', !this.#history.previous);
    setAttribute(this.#forward, 'aria-disabled', !this.#history.next);
    const { resident, subscriptions, hits, misses, evictions } = this.store.stats();
    const cache = `cache: ${count(hits, 'hit')}, ${count(misses, 'load')}, ${count(evictions, 'eviction')}`;
    const stats = [`${resident.length} resident`, count(subscriptions, 'subscription'), cache];
    setText(this.#stats, stats.join(' · '));
  }

  #run(task: () => Promise<string | void>): void {
    task().then(
      (outcome) => this.#say(outcome, 'good'),
      (error: unknown) => this.#say(error, 'danger'),
    );
    this.#render();
  }

  #say(what: unknown, tone: 'good' | 'danger'): void {
    setAttribute(this.#message, 'class', tone);
    setText(this.#message, what instanceof Error ? what.message : String(what ?? ''));
  }
}
