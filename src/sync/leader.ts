import { StateError } from '../errors.js';
import type { DiskWatcher } from '../persistence/shared-disk.js';
import type { DatabaseTransaction } from '../persistence/database/transaction.js';
import { documentName } from './address.js';
import type { SyncState } from './disk/logs.js';
import { Replica, type SyncStep, type StepInput } from './disk/replica.js';
import { Backoff } from './network/backoff.js';
import type { Connection } from './network/connection.js';
import { ServerLink } from './network/link.js';
import { syncError, type SyncProblem, type Report } from './status.js';
import type { Target } from './target.js';

/** An acknowledgement waits this long for a step that is due anyway, and then gets its own. */
const ACKNOWLEDGEMENT_DELAY = 150;

export interface LeaderEvents {
  onReport(report: Report): void;
  /** Sync cannot go on. After a logout there is no error. */
  onEnd(error?: StateError): void;
}

/** The work of the tab that holds the socket: it runs the steps between the disk and the network. */
export class Leader {
  readonly #target: Target;
  readonly #events: LeaderEvents;
  readonly #replica: Replica;
  readonly #backoff = new Backoff();
  #link: ServerLink | undefined;
  /** As the last step left it. */
  #state: SyncState | undefined;
  /** The connection whose first exchange is in the store. */
  #exchanged: Connection | undefined;
  #isPending = false;
  #problem: SyncProblem | undefined;
  /** Set while steps fail. */
  #failure: { readonly problem?: SyncProblem } | undefined;
  #lastStep = Promise.resolve();
  #nextStep: Promise<void> | undefined;
  #acknowledgementTimer: ReturnType<typeof setTimeout> | undefined;
  /** How many steps are running or waiting. */
  #openSteps = 0;
  #isStopped = false;

  constructor(target: Target, events: LeaderEvents) {
    this.#target = target;
    this.#events = events;
    this.#replica = new Replica(target);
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
    await this.#link?.connection?.roundTrip();
    // This step stores what has arrived, and that nothing is unsent.
    await this.#request();
  }

  /** Resolves when the steps asked for so far are done. Every commit of this tab asks for one. */
  idle(): Promise<void> {
    return this.#lastStep;
  }

  /** Call when the network or the token has changed. */
  reconnect(): void {
    this.#link?.connect();
    this.#report();
  }

  stop(): void {
    this.#isStopped = true;
    this.#target.disk.watchers.delete(this.#onWritten);
    this.#backoff.reset();
    clearTimeout(this.#acknowledgementTimer);
    this.#replica.cancel();
    this.#link?.close();
  }

  readonly #onWritten: DiskWatcher = (keys, commit) => {
    if (keys?.includes(this.#target.key) === false) return;
    if (commit && !this.#openSteps && this.#replica.canWriteAhead(commit)) {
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
      // After a wipe, this tab's memory may hold the only copy of the edits that were not sent.
      if (this.#state && !this.#state.isJoined) await this.#target.saved();
      if (await this.#tryStep(commit)) return;
      await this.#target.saved();
      if (!(await this.#tryStep())) this.#fail();
    } catch (error) {
      if (this.#isStopped) return;
      if (error instanceof StateError && error.code === 'sync') this.#events.onEnd(error);
      // One failure is not reported: a page that is leaving aborts its transactions.
      else this.#fail(this.#failure && { message: (error as Error).message });
    }
  }

  /** Says whether it got anywhere. It does not while the store has yet to repair the key's log. */
  async #tryStep(commit?: DatabaseTransaction): Promise<boolean> {
    const link = this.#link;
    let input: StepInput | undefined;
    let connection: Connection | undefined;
    const getInput = (): StepInput => {
      connection = link?.connection;
      return (input = this.#input());
    };
    const outcome = await this.#replica.step(getInput, commit);
    if (typeof outcome === 'string') {
      if (outcome === 'logout' && !this.#isStopped) this.#events.onEnd();
      return outcome !== 'repair' || this.#isStopped;
    }
    if (outcome.tookInbox) link!.inbox.splice(0, input!.inbox.length);
    // The last leader may have been killed after a step, and before it could tell the tabs.
    const hasNews = outcome.wroteValue || !this.#state;
    if (!this.#isStopped) this.#take(outcome);
    if (hasNews) await this.#target.disk.takeIn(this.#target.key, outcome.transaction);
    if (outcome.tookInbox && input!.hasRoom) this.#exchanged = connection;
    this.#report();
    return true;
  }

  #fail(problem?: SyncProblem): void {
    this.#failure = { problem };
    this.#backoff.retry(() => void this.#request());
    this.#report();
  }

  #input(): StepInput {
    const connection = this.#link?.connection;
    return {
      device: this.#state?.device,
      inbox: [...(this.#link?.inbox ?? [])],
      hasRoom: !!connection?.hasRoom,
      isSent: !this.#isPending,
      isReadOnly: connection?.isReadOnly,
    };
  }

  /** Notes what a step has committed, and passes it on to the server. */
  #take(step: SyncStep): void {
    const { state } = step;
    const isNew = state.device !== this.#state?.device;
    if (isNew) this.#openLink(state.version);
    this.#link!.send(step.outgoing);
    if (isNew) this.#link!.connect();
    this.#isPending = step.hasEdits || (this.#isPending && !isNew && !!this.#state?.isJoined);
    this.#state = state;
    this.#problem = step.problem;
    this.#failure = undefined;
    this.#backoff.reset();
    if (step.needsAnother) void this.#request();
  }

  /** A state that was begun anew must get nothing of the old document, and send nothing of it. */
  #openLink(version: number): void {
    const { key, address, token } = this.#target;
    this.#link?.close();
    this.#link = new ServerLink({
      url: address.url,
      name: documentName(address, key, version),
      token,
      onChange: () => this.#onNetwork(),
      onFatal: (problem) => {
        this.#events.onEnd(syncError(key, `${problem}. The data is safe on this device.`));
      },
    });
  }

  #onNetwork(): void {
    const { inbox, connection } = this.#link!;
    const isFirstExchange = connection?.hasRoom && connection !== this.#exchanged;
    if (inbox.length || isFirstExchange) void this.#request();
    this.#report();
  }

  #report(): void {
    if (this.#isStopped) return;
    const link = this.#link;
    const connection = link?.connection;
    if (this.#isPending && this.#state?.isJoined && connection?.isSent) {
      this.#isPending = false;
      clearTimeout(this.#acknowledgementTimer);
      this.#acknowledgementTimer = setTimeout(() => void this.#request(), ACKNOWLEDGEMENT_DELAY);
    }
    // A step that has failed may have left edits uncaptured.
    const pending = this.#isPending || !!this.#failure;
    const readOnly = connection?.isReadOnly ?? !!this.#state?.isReadOnly;
    const isSynced = connection && connection === this.#exchanged;
    const state = this.#failure || link?.isOffline ? 'offline' : isSynced ? 'synced' : 'connecting';
    const message =
      link?.problem ??
      (readOnly && pending && isSynced
        ? 'the token allows only reading, so earlier edits stay on this device.'
        : undefined);
    const problem = this.#failure?.problem ?? (message ? { message } : this.#problem);
    this.#events.onReport({ state, pending, readOnly, problem });
  }
}
