import type { WriteCheck } from '../interop.js';
import { formatPath } from '../path/format.js';
import type { Segment } from '../path/segments.js';
import { applyPatch } from '../tree/apply.js';
import type { WorkingTree } from '../tree/working-tree.js';
import { equal } from '../tree/equal.js';
import { patchByIdentity, valueAt } from '../tree/lookup.js';
import { freeze, type Fields } from '../tree/nodes.js';
import { invert, type ExactPatch, type Patch } from '../tree/patch.js';
import { Matcher } from './matcher.js';
import type { Notifier } from './notifier.js';
import { PastValues } from './past-values.js';
import { childName, SubscriptionNode, type Match, type Subscription } from './subscriptions.js';
import type { Change, Notice, Origin } from './types.js';

/** Why a change is made. A quiet change reaches observers only, and no subscriber. */
export interface Cause {
  readonly origin: Origin;
  readonly label?: string;
  readonly quiet?: boolean;
}

export function createNotice(
  key: string,
  data: unknown,
  previous: unknown,
  origin: Origin,
): Notice {
  const action = data === undefined && previous !== undefined ? 'Delete' : 'Update';
  return { key, data, previous, action, origin };
}

/** The call that hands over a notice, unless its subscription has ended by then. */
export function deliver(subscription: Subscription, notice: Notice): () => void {
  return () => subscription.active && subscription.subscriber!(notice);
}

/** The values in memory, and the one way in which they change. */
export class Memory {
  readonly root: Fields = Object.create(null) as Fields;
  readonly subscriptions = new SubscriptionNode();
  readonly changeObservers = new Set<(change: Change) => void>();
  readonly writeChecks = new Set<WriteCheck>();
  readonly #notifier: Notifier;
  readonly #matcher = new Matcher(this.root, this.subscriptions);
  readonly #past = new PastValues(this.root);
  readonly #tree: WorkingTree = {
    root: this.root,
    apply: (patch) => this.#apply(patch),
    capture: (path) => this.#past.capture(path),
  };
  /** During an atomic change: the patches that would take back what it has applied so far. */
  #undo: ExactPatch[] | undefined;
  /** What to do if the present change is taken back. */
  readonly rollbacks: (() => void)[] = [];
  #published: Patch[] | undefined;
  readonly #deferred: (() => void)[] = [];
  #isObserving = false;
  /** True while a change is half made. No other may begin then. */
  isChanging = false;

  constructor(notifier: Notifier) {
    this.#notifier = notifier;
  }

  /** Whether `key` must change through `change`: its patches are recorded, or a change is half made. */
  needsPatchesOf(key: string): boolean {
    return this.isChanging || this.#isPublishing || this.#past.hasJournal(key);
  }

  get #isPublishing(): boolean {
    return this.changeObservers.size + this.writeChecks.size > 0;
  }

  /** Throws if a check refuses the present change. That must be atomic, so that it is taken back. */
  checkChange(): void {
    if (this.writeChecks.size) this.checkPatches(this.#published ?? [], this.root);
  }

  /** Throws if a check refuses `patches`, which have led to `root`. */
  checkPatches(patches: readonly Patch[], root: Fields): void {
    for (const check of this.writeChecks) check(patches, root);
  }

  /** The value at `path`, ready to be handed out. */
  get(path: readonly Segment[]): unknown {
    return freeze(valueAt(this.root, path));
  }

  /** Takes a key out of memory, and tells nobody. */
  evict(key: string): void {
    this.#past.endJournal(key);
    delete this.root[key];
  }

  /**
   * Makes what `work` applies one change. Call it while the notifier is paused. `work` may throw only
   * before its first patch, unless the change `isAtomic`: then its patches are taken back.
   */
  change(cause: Cause, work: (tree: WorkingTree) => void, isAtomic = false): void {
    const undo = (this.#undo = isAtomic ? [] : undefined);
    const published = (this.#published = this.#isPublishing && !cause.quiet ? [] : undefined);
    let matches: Match[];
    this.isChanging = true;
    try {
      work(this.#tree);
    } catch (error) {
      for (const patch of undo?.reverse() ?? []) {
        applyPatch(this.root, patch);
        this.#past.record(patch);
      }
      for (const task of this.rollbacks.reverse()) task();
      throw error;
    } finally {
      if (this.rollbacks.length) this.rollbacks.length = 0;
      this.isChanging = false;
      this.#undo = this.#published = undefined;
      matches = this.#matcher.take();
    }

    let isObserved = this.#deferred.length > 0;
    for (const match of matches) {
      if (!cause.quiet) this.#notify(match, cause.origin);
      isObserved ||= match.node.observers > 0;
    }
    if (published?.length) {
      const { origin, label } = cause;
      this.#runObservers(matches, { patches: freeze(published), origin, ...(label && { label }) });
    } else if (isObserved) {
      this.#runObservers(matches);
    }
  }

  /** Runs `task` once the observers have heard the present change, before any subscriber. */
  defer(task: () => void): void {
    this.#deferred.push(task);
    if (!this.#isObserving && !this.isChanging)
      this.#notifier.pauseDuring(() => this.#runObservers([]));
  }

  /** Tells the observers of `key` that all they were shown may be different now. */
  invalidate(key: string): void {
    const tell = (node: SubscriptionNode | undefined): void => {
      for (const subscription of node?.subscriptions ?? []) {
        const { observer } = subscription;
        if (observer) this.defer(() => subscription.active && observer(undefined));
      }
      node?.children?.forEach(tell);
      node?.selectors?.forEach(tell);
    };
    tell(this.subscriptions.children?.get(childName(key)));
  }

  #apply(patch: ExactPatch): void {
    this.#published?.push(patchByIdentity(this.root, patch));
    this.#matcher.before(patch);
    const restore = applyPatch(this.root, patch);
    this.#undo?.push(restore ?? invert(patch));
    this.#past.record(patch);
    this.#matcher.after();
  }

  #notify({ node, path, previous, setBy }: Match, origin: Origin): void {
    if (node.subscriptions!.size === node.observers) return;
    const data = setBy ? setBy.value : this.get(path);
    if (equal(previous, data)) return;
    for (const subscription of node.subscriptions!) {
      if (!subscription.subscriber || !subscription.active) continue;
      const key = subscription.key ?? formatPath(path);
      this.#notifier.send(deliver(subscription, createNotice(key, data, previous, origin)), key);
    }
  }

  #runObservers(matches: Match[], change?: Change): void {
    const isNested = this.#isObserving;
    this.#isObserving = true;
    // The calls are listed first: an observer that is added meanwhile has seen the new state.
    const calls: (() => void)[] = [];
    if (change) for (const observer of this.changeObservers) calls.push(() => observer(change));
    for (const { node, patches } of matches) {
      for (const subscription of node.subscriptions!) {
        const { observer } = subscription;
        if (observer) calls.push(() => subscription.active && observer(patches));
      }
    }
    for (const call of calls) this.#notifier.guard(call);
    if (isNested) return;
    for (let task; (task = this.#deferred.shift());) this.#notifier.guard(task);
    this.#isObserving = false;
  }
}
