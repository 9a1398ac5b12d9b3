import { randomId } from '../../random-id.js';
import type { LeaderEvents } from '../leader.js';
import { idsOf, type Report } from '../status.js';
import type { Target } from '../target.js';
import { Election } from './election.js';
import { LazyLeader } from './lazy-leader.js';

/** What a tab asks of the leader. Without an `id`, it only wants the status. */
interface Question {
  readonly id?: string;
  readonly roundTrip?: boolean;
  /** The tab has just entered, so it has not heard of the conflicts. */
  readonly isFirst?: boolean;
}

/** What the leader tells the others: its status, after a change or as the answer to a question. */
interface Answer {
  readonly report: Report | undefined;
  readonly id?: string;
  /** It has just taken over, so it has missed the questions that are open. */
  readonly isNew?: boolean;
}

/** How many milliseconds a leader has to show that it is running, and how often it is asked. */
const PATIENCE = 4000;

/** How many milliseconds a tab waits before it tries its own token in place of the leader's again. */
const TURN_INTERVAL = 30_000;

/** Conflicts can be as large as the key, so they are told only when they change. */
function brief(report: Report | undefined): Report | undefined {
  return report && { ...report, conflicts: undefined };
}

/** One tab among those that sync a key with a room. It leads, or it follows the one that does. */
export class TabGroup {
  readonly #name: string;
  readonly #target: Target;
  readonly #events: LeaderEvents;
  readonly #election: Election;
  readonly #open = new Map<string, [Question, resolve: () => void]>();
  #channel: BroadcastChannel | undefined;
  #leader: LazyLeader | undefined;
  #report: Report | undefined;
  #heartbeat: ReturnType<typeof setInterval> | undefined;
  #watchdog: ReturnType<typeof setTimeout> | undefined;
  #patience = PATIENCE;
  #lastTurn = -Infinity;

  constructor(name: string, target: Target, events: LeaderEvents) {
    this.#name = name;
    this.#target = target;
    this.#events = events;
    this.#election = new Election(name, (isLeading) => (isLeading ? this.#lead() : this.#resign()));
  }

  enter(): void {
    if (this.#channel) return;
    this.#channel = new BroadcastChannel(this.#name);
    this.#channel.onmessage = ({ data }: MessageEvent<Question | Answer>) =>
      'report' in data ? this.#hear(data) : this.#answer(data);
    this.#heartbeat = setInterval(() => globalThis.document?.hidden || this.#send({}), PATIENCE);
    this.#election.stand();
    this.#send({ isFirst: true });
    this.#repeatQuestions();
  }

  /** A lock, a socket or an open channel would keep the page out of the back/forward cache. */
  leave(): void {
    this.#election.withdraw();
    clearInterval(this.#heartbeat);
    this.#stopWatchdog();
    this.#channel?.close();
    this.#channel = undefined;
  }

  /** Browsers slow hidden tabs down, so the tab that the user looks at should lead. */
  takeOver(): void {
    if (this.#channel && !this.#leader) this.#election.stand(true);
  }

  reconnect(): void {
    this.#leader?.reconnect();
  }

  /** Resolves when the leader has captured what is on disk now, and its status has arrived. */
  catchUp(roundTrip: boolean): Promise<void> {
    const question = { id: randomId(2), roundTrip };
    return new Promise((resolve) => {
      this.#open.set(question.id, [question, resolve]);
      this.#send(question);
    });
  }

  #lead(): void {
    this.#stopWatchdog();
    this.#report = undefined;
    this.#lastTurn = performance.now();
    this.#leader = new LazyLeader(this.#target, {
      onEnd: this.#events.onEnd,
      onReport: (report) => {
        // Each failure is told again, so that a hidden tab learns when to try its own token.
        const isFailing = report.state === 'offline';
        const before = this.#report;
        const isSame = JSON.stringify(brief(report)) === JSON.stringify(brief(before));
        const hasSameConflicts = idsOf(report.conflicts) === idsOf(before?.conflicts);
        if (!isFailing && isSame && hasSameConflicts) return;
        this.#report = report;
        this.#channel?.postMessage({ report: hasSameConflicts ? brief(report) : report });
        this.#events.onReport(report);
      },
    });
    this.#channel?.postMessage({ report: undefined, isNew: true });
    this.#repeatQuestions();
  }

  #resign(): void {
    this.#leader?.stop();
    this.#leader = undefined;
  }

  #send(question: Question): void {
    if (this.#leader) return question.id ? this.#answer(question) : undefined;
    if (!this.#channel) return;
    this.#channel.postMessage(question);
    // A leader can hang, or be frozen without an event, and still hold the lock.
    this.#watchdog ??= setTimeout(() => {
      // It may only have been busy with a large document, as this tab will be.
      this.#patience *= 2;
      this.takeOver();
    }, this.#patience);
  }

  #answer({ id, roundTrip = false, isFirst }: Question): void {
    const leader = this.#leader;
    if (!leader) return;
    const isOwn = this.#open.has(id!);
    if (!isOwn)
      this.#channel?.postMessage({ report: isFirst ? this.#report : brief(this.#report) });
    if (!id) return;
    void (isOwn && !roundTrip ? leader.idle() : leader.catchUp(roundTrip)).then(() => {
      if (leader !== this.#leader) return;
      if (isOwn) this.#close(id);
      else this.#channel?.postMessage({ report: brief(this.#report), id });
    });
  }

  #hear({ report, id, isNew }: Answer): void {
    // A leader that has lost its lock may hear of the next one before it learns that.
    if (isNew) for (const [question] of this.#open.values()) this.#channel?.postMessage(question);
    if (this.#leader) return id ? this.#close(id) : undefined;
    this.#stopWatchdog();
    if (report) this.#events.onReport(report);
    if (id) this.#close(id);
    if (report?.state === 'offline' && report.problem) this.#takeTurn();
  }

  /** The leader may be an old page whose token has expired, while this one has a good one. */
  #takeTurn(): void {
    if (performance.now() - this.#lastTurn >= TURN_INTERVAL) this.takeOver();
  }

  #close(id: string): void {
    this.#open.get(id)?.[1]();
    this.#open.delete(id);
  }

  #repeatQuestions(): void {
    for (const [question] of this.#open.values()) this.#send(question);
  }

  #stopWatchdog(): void {
    clearTimeout(this.#watchdog);
    this.#watchdog = undefined;
  }
}
