import { StateError } from '../../src/errors.js';
import type { Segments } from '../../src/path/segments.js';
import type { Evaluate, ExpressionContext } from '../expression/index.js';
import type { Address, Callee, Link, Owned, Reader, SharedWatcher } from '../interop.js';
import { schedule, type Task } from '../reactivity/queue.js';
import { readyState } from '../reactivity/ready-state.js';
import { unlink } from '../reactivity/signal.js';
import { readStore } from '../reactivity/store-signal.js';
import { reportOnce } from './errors.js';
import { featureOf, missingFeature } from './missing.js';
import { functions, hooks } from './registry.js';
import { addressOf, placeOf, type Scope } from './scope.js';

/** Takes the place of a function that a later script may still define. */
const NOT_YET: Callee = { call: () => undefined };

/** The watcher that is running, whose reads are tracked. */
export let running: Watcher | undefined;

/** Evaluates expressions in a scope, and runs again when something that it read has changed. */
export abstract class Watcher implements ExpressionContext, SharedWatcher, Task, Owned {
  readonly scope: Scope;
  readonly nextOwned: Owned | undefined;
  links: Link | undefined = undefined;
  queued = false;
  waiting = false;
  alive = true;

  /** The scope disposes of an `owned` watcher. Any other is left to the code that made it. */
  constructor(scope: Scope, owned = true) {
    this.scope = scope;
    this.nextOwned = owned ? scope.owned : undefined;
    if (owned) scope.owned = this;
  }

  /** Its place in the markup, for messages. */
  abstract get label(): string;

  protected abstract update(): void;

  get rank(): number {
    return this.scope.rank;
  }

  /** The watcher itself while it runs. At other times, as in an event, reads are not tracked. */
  get reader(): Reader | undefined {
    return running === this ? this : undefined;
  }

  /** The element whose `lang` its formats use. */
  get element(): Element {
    return this.scope.host.element;
  }

  wake(): void {
    schedule(this);
  }

  run(): void {
    // This takes in what other scripts have done to the page, which may end the watcher.
    if (this.alive) this.scope.host.beforeRender?.();
    if (!this.alive) return;
    const outer = running;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- marks whose reads are tracked
    running = this;
    this.waiting = false;
    unlink(this);
    try {
      this.update();
    } catch (error) {
      this.fail(error);
    }
    running = outer;
    this.scope.host.touch();
  }

  fail(error: unknown): void {
    reportOnce(this.scope, error, this.label);
  }

  /** The value of an expression; `undefined` where it fails, which is reported. */
  attempt(evaluate: Evaluate): unknown {
    try {
      return evaluate(this);
    } catch (error) {
      return this.fail(error);
    }
  }

  dispose(): void {
    this.alive = false;
    unlink(this);
  }

  read(path: Segments, compared?: unknown): unknown {
    const { scope, reader } = this;
    const owner = scope.find(path[0]);
    const value = owner
      ? owner.readOwn(path, reader, compared)
      : readStore(scope.host.store, path, reader, compared);
    if (value === undefined) hooks.value.checkMissing?.(this, path, this.label);
    return value;
  }

  equals(path: Segments, other: unknown): boolean {
    return this.read(path, other) === other;
  }

  isPerRow(name: string): boolean {
    return !!this.scope.find(name)?.addressOwn;
  }

  address(path: Segments): Address {
    return addressOf(placeOf(this.scope, path, this.reader));
  }

  callee(name: string): Callee {
    const { reader } = this;
    const callee = functions.read(['', name], reader) as Callee | undefined;
    if (callee) return callee;
    if (reader && readyState(reader) !== 'complete') return NOT_YET;
    if (featureOf(`${name}()`)) throw missingFeature(`${name}()`);
    const remedy = `Check its spelling, or add it with defineFunctions({ ${name} }).`;
    throw new StateError('expression', `There is no function ${name}(). ${remedy}`);
  }
}

type Cleanup = (() => void) | undefined | void;

/** A watcher made from a function, which may give another that undoes its work. */
export class Effect extends Watcher {
  readonly #label: string;
  readonly #effect: (watcher: Watcher) => Cleanup;
  readonly #rank: number;
  #cleanup: Cleanup = undefined;

  constructor(
    scope: Scope,
    label: string,
    effect: (watcher: Watcher) => Cleanup,
    rank = scope.rank,
  ) {
    super(scope);
    this.#label = label;
    this.#effect = effect;
    this.#rank = rank;
  }

  get label(): string {
    return this.#label;
  }

  override get rank(): number {
    return this.#rank;
  }

  protected update(): void {
    this.#undo();
    this.#cleanup = this.#effect(this);
  }

  #undo(): void {
    this.#cleanup?.();
    this.#cleanup = undefined;
  }

  override dispose(): void {
    super.dispose();
    this.#undo();
  }
}
