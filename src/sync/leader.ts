import { StateError } from '../errors.js';
import type { DiskWatcher } from '../persistence/shared-disk.js';
import type { DatabaseTransaction } from '../persistence/database/transaction.js';
import { documentName } from './address.js';
import { Replica, type StepInput, type StepResult } from './disk/replica.js';
import { seedOf } from './document/carry.js';
import { SharedDocument } from './document/document.js';
import { NO_RULES } from './document/node.js';
import { Backoff } from './network/backoff.js';
import type { Batch, Exchange } from './network/exchange.js';
import { ServerLink } from './network/link.js';
import { syncError, type SyncProblem, type Report } from './status.js';
import type { Target } from './target.js';
import { upgrade } from './upgrade.js';

/** An acknowledgement waits this long for a step that is due anyway, and then gets its own. */
const ACKNOWLEDGEMENT_DELAY = 150;

export interface LeaderEvents {
  onReport(report: Report): void;
  /** Sync cannot go on. After a logout there is no error. */
  onEnd(error?: StateError): void;
}

function hasNews({ updates, refused }: Batch): boolean {
  return updates.length > 0 || refused.length > 0;
}

/** The work of the tab that talks to the server: it runs the steps between the disk and the network. */
export class Leader {
  readonly #target: Target;
  readonly #events: LeaderEvents;
  readonly #replica: Replica;
  readonly #link: ServerLink;
  readonly #backoff = new Backoff();
  #last: Pick<StepResult, 'state' | 'holding' | 'problem'> | undefined;
  /** The exchange whose first answer is in the store. */
  #synced: Exchange | undefined;
  /** Set while steps fail. */
  #failure: { readonly problem?: SyncProblem } | undefined;
  #lastStep = Promise.resolve();
  #nextStep: Promise<void> | undefined;
  #acknowledgementTimer: ReturnType<typeof setTimeout> | undefined;
  /** How many steps are running or waiting. */
  #openSteps = 0;
  #isStopped = false;

  constructor(target: Target, events: LeaderEvents) {
    const { key, address, token } = target;
    this.#target = target;
    this.#events = events;
    this.#replica = new Replica(target);
    this.#link = new ServerLink({
      url: address.url,
      nameOf: (version) => documentName(address, key, version),
      token,
      seed: (updates, version) => {
        const { value } = new SharedDocument('', NO_RULES, updates);
        return seedOf(upgrade(target, value, version), target.defaults(), target.settings().rules);
      },
      onChange: () => this.#onNetwork(),
      onFatal: (error) => this.#onFatal(error),
    });
    target.disk.watchers.add(this.#onWritten);
    void this.#request();
  }

  /**
   * Resolves when all that is on disk now has been captured. With `roundTrip`, it also waits for
   * what the server has by now, if there is a connection.
   */
  async catchUp(roundTrip: boolean): Promise<void> {
    this.#replica.expectNews();
    await this.#request();
    if (!roundTrip) return;
    await this.#link.exchange?.roundTrip();
    // This step stores what has arrived, and that nothing is unsent.
    await this.#request();
  }

  /** Resolves when the steps asked for so far are done. Every commit of this tab asks for one. */
  idle(): Promise<void> {
    return this.#lastStep;
  }

  /** Call when the network or the token has changed. */
  reconnect(): void {
    this.#link.connect();
    this.#report();
  }

  stop(): void {
    this.#isStopped = true;
    this.#target.disk.watchers.delete(this.#onWritten);
    this.#backoff.reset();
    clearTimeout(this.#acknowledgementTimer);
    this.#replica.cancel();
    this.#link.close();
  }

  readonly #onWritten: DiskWatcher = (keys, commit) => {
    if (keys?.includes(this.#target.key) === false) return;
    if (commit && !this.#openSteps && this.#replica.canSkipRead(commit)) {
      this.#lastStep = this.#track(this.#step(commit));
    } else {
      this.#replica.expectNews();
      void this.#request();
    }
  };

  /** A step serves all that was asked for before it began. */
  #request(): Promise<void> {
    return (this.#nextStep ??= this.#lastStep =
      this.#track(this.#lastStep.then(() => this.#step())));
  }

  #track(step: Promise<void>): Promise<void> {
    this.#openSteps++;
    return step.finally(() => this.#openSteps--);
  }

  async #step(commit?: DatabaseTransaction): Promise<void> {
    this.#nextStep = undefined;
    if (this.#isStopped) return;
    try {
      // A join must see the defaults that this tab has yet to store.
      if (this.#link.exchange?.arrival && !commit) await this.#target.flush();
      if (await this.#tryStep(commit)) return;
      await this.#target.flush();
      if (!(await this.#tryStep())) this.#fail();
    } catch (error) {
      if (this.#isStopped) return;
      if (error instanceof StateError && error.code === 'sync') return this.#events.onEnd(error);
      // One failure is not reported: a page that is leaving aborts its transactions.
      this.#fail(this.#failure && { message: (error as Error).message, reason: 'storage' });
    }
  }

  /** Gives `false` where the store must first repair the key's log, and the step has done nothing. */
  async #tryStep(commit?: DatabaseTransaction): Promise<boolean> {
    let exchange: Exchange | undefined;
    let input: StepInput | undefined;
    const getInput = (): StepInput | undefined => {
      exchange = this.#link.exchange;
      return (input = exchange && { ...exchange, inbox: [...exchange.inbox] });
    };
    const outcome = await this.#replica.step(getInput, commit);
    if (typeof outcome === 'string') {
      if (outcome === 'logout' && !this.#isStopped) this.#events.onEnd();
      return outcome !== 'repair' || this.#isStopped;
    }
    const { state, holding, problem, tookInput } = outcome;
    // The last leader may have been killed after a step, and before it could tell the tabs.
    const isNews = outcome.wroteValue || !this.#last;
    if (tookInput) exchange!.noteStored(input!, state.device);
    this.#last = { state, holding, problem };
    this.#failure = undefined;
    this.#backoff.reset();
    if (!this.#isStopped) this.#link.advance(holding);
    if (outcome.needsAnother) void this.#request();
    if (isNews) await this.#target.disk.takeIn(this.#target.key, outcome.transaction);
    if (tookInput && input!.inbox.length) this.#synced = exchange;
    this.#report();
    return true;
  }

  #fail(problem?: SyncProblem): void {
    this.#failure = { problem };
    this.#backoff.retry(() => void this.#request());
    this.#report();
  }

  #onFatal(error: SyncProblem | { readonly thrown: unknown }): void {
    const { key } = this.#target;
    if ('message' in error) {
      return this.#events.onEnd(
        syncError(key, `${error.message}. The data is safe on this device.`, error),
      );
    }
    const { thrown: cause } = error;
    const problem = `the room's data cannot be upgraded: ${String(cause)}`;
    this.#events.onEnd(
      cause instanceof StateError ? cause : syncError(key, problem, { reason: 'refused', cause }),
    );
  }

  /** Whether the exchange has more for a step than the word that edits are stored. */
  #hasWork(exchange: Exchange): boolean {
    const { inbox, awaitsStep } = exchange;
    const isDue = exchange !== this.#synced || !!this.#last!.state.openLosses?.length;
    return awaitsStep || (inbox.length > 0 && (isDue || inbox.some(hasNews)));
  }

  #onNetwork(): void {
    const { exchange } = this.#link;
    if (exchange && this.#hasWork(exchange)) {
      void this.#request();
    } else if (exchange?.inbox.length) {
      clearTimeout(this.#acknowledgementTimer);
      this.#acknowledgementTimer = setTimeout(() => void this.#request(), ACKNOWLEDGEMENT_DELAY);
    }
    this.#report();
  }

  /** An edit is pending until the server has stored it, and its verdict is on this disk. */
  #isPending(): boolean {
    const { exchange } = this.#link;
    // A step that has failed may have left edits uncaptured.
    if (this.#failure || !this.#last) return true;
    const { oldestEdit, unsent } = this.#last.holding;
    if (oldestEdit === undefined) return false;
    if (!exchange || exchange !== this.#synced || this.#hasWork(exchange)) return true;
    return !unsent.every((upload) => exchange.hasStored(upload));
  }

  #report(): void {
    if (this.#isStopped || !(this.#last || this.#failure)) return;
    const { exchange, isOffline, problem } = this.#link;
    const stored = this.#last?.state;
    const isSynced = !!exchange && exchange === this.#synced;
    this.#events.onReport({
      state: this.#failure || isOffline ? 'offline' : isSynced ? 'synced' : 'connecting',
      pending: this.#isPending(),
      readOnly: exchange?.welcome?.isReadOnly ?? !!stored?.isReadOnly,
      problem: this.#failure?.problem ?? problem ?? this.#last?.problem,
      conflicts: stored && (stored.conflicts ?? []),
    });
  }
}
