import type { SyncErrorReason, SyncProblem } from '../status.js';
import type { Token } from '../target.js';
import { CloseCode } from '../protocol.js';
import { Backoff } from './backoff.js';
import { Exchange, type ExchangeEnd, type ExchangeOptions, type Holding } from './exchange.js';
import { askForToken } from './token.js';

/** In milliseconds: the longest pause after a refusal. */
const MAX_REFUSED_DELAY = 30_000;

/** How long the token and the server's answer to it may take. */
const OPEN_TIMEOUT = 20_000;

const WAITS = {
  refill: 'the server has lost this room, and only a device that may write can fill it again',
  upgrade: 'the room has a lower version, and only a device that may write can upgrade it',
};

export interface LinkOptions extends Pick<ExchangeOptions, 'url' | 'seed'> {
  nameOf(version: number): string;
  token(): Token | undefined;
  /** Something has arrived, or a member of the link has changed. */
  onChange(): void;
  /** Another try would end in the same way. */
  onFatal(error: SyncProblem | { readonly thrown: unknown }): void;
}

/** The ends after which another try would do no better. */
function finalProblem({ code, refusal, message }: ExchangeEnd): SyncProblem | undefined {
  const said = message ? ` (${message})` : '';
  const problem = (reason: SyncErrorReason, text: string): SyncProblem => ({
    reason,
    message: text,
  });
  if (refusal === 'too-large' || code === CloseCode.tooLarge) {
    const remedy = "Delete some, or raise the server's limit";
    return problem('too-large', `the data is larger than the server allows${said}. ${remedy}`);
  }
  if (code === CloseCode.foreignOrigin) {
    const remedy = "Add it to the server's --origin";
    return problem('blocked', `the server does not accept pages from this origin. ${remedy}`);
  }
  if (refusal === 'outdated') {
    return problem('outdated', 'the room has a higher version than this page. Load the page again');
  }
  if (refusal === 'bad-room') return problem('refused', "the server refuses the room's name");
  if (refusal === 'malformed') return problem('refused', `the server refuses the data${said}`);
  return undefined;
}

/** What to tell the user of an end that is tried again. A lost network is no problem. */
function passingProblem({
  refusal,
  message,
  isBlocked,
  waitsFor,
}: ExchangeEnd): SyncProblem | undefined {
  const said = message ? ` (${message})` : '';
  if (isBlocked) {
    const remedy =
      'An https page needs wss://, and a Content-Security-Policy must name it in connect-src';
    return { reason: 'blocked', message: `the browser does not allow this address. ${remedy}` };
  }
  if (waitsFor)
    return { reason: waitsFor === 'refill' ? 'storage' : 'refused', message: WAITS[waitsFor] };
  if (refusal === 'denied') return { reason: refusal, message: 'the server has refused the token' };
  if (refusal === 'storage') {
    return {
      reason: refusal,
      message: `the server cannot open or store the room at present${said}`,
    };
  }
  return (
    refusal && { reason: 'refused', message: `the server has refused${said || `: ${refusal}`}` }
  );
}

/** Keeps an exchange going for one key, and begins another whenever one ends. */
export class ServerLink {
  /** Missing between tries. */
  exchange: Exchange | undefined;
  /** A try has failed, and none has succeeded since. */
  isOffline = false;
  problem: SyncProblem | undefined;
  readonly #options: LinkOptions;
  readonly #backoff = new Backoff();
  #holding: Holding | undefined;
  #openTimer: ReturnType<typeof setTimeout> | undefined;
  #tries = 0;
  /** Whether the last exchange has ended only to be followed by another. */
  #isRestarted = false;
  /** The document whose unsent updates the server has turned down, and none has got through since. */
  #rejected: string | undefined;

  constructor(options: LinkOptions) {
    this.#options = options;
  }

  /** Call straight after each step. The first call connects. */
  advance(holding: Holding): void {
    const before = this.#holding;
    const { exchange } = this;
    this.#holding = holding;
    const isSame = (other: Holding): boolean =>
      other.version === holding.version && (exchange ?? other).device === holding.device;
    if (!before || !isSame(before)) return this.connect();
    if (exchange?.isOpen && holding.oldestEdit === undefined) {
      this.#rejected = undefined;
      this.#backoff.reset();
    }
    exchange?.advance(holding);
  }

  /** Ends the present exchange or pause, if there is one, and tries at once. */
  connect(): void {
    this.#backoff.reset();
    this.#drop(true);
    if (this.#holding) void this.#try();
  }

  close(): void {
    this.#backoff.reset();
    this.#drop(false);
  }

  #drop(comesBack: boolean): void {
    this.#tries++;
    clearTimeout(this.#openTimer);
    this.exchange?.close(comesBack);
    this.exchange = undefined;
  }

  async #try(): Promise<void> {
    const tries = this.#tries;
    this.#openTimer = setTimeout(() => this.exchange?.welcome || this.#fail(), OPEN_TIMEOUT);
    const token = await askForToken(this.#options.token());
    if (tries !== this.#tries) return;
    if (typeof token !== 'string') return this.#fail(token.problem);
    const holding = this.#holding!;
    this.exchange = new Exchange({
      ...this.#options,
      name: this.#options.nameOf(holding.version),
      token,
      holding,
      startsAfresh: this.#rejected === holding.device,
      onEnd: (end) => this.#end(end),
      onChange: () => this.#onChange(),
    });
  }

  #onChange(): void {
    if (this.exchange?.isOpen) {
      this.isOffline = this.#isRestarted = false;
      this.problem = undefined;
    }
    this.#options.onChange();
  }

  #end(end: ExchangeEnd): void {
    const { refusal, request, code, error, isRenewal, wasWelcomed } = end;
    if (error) return this.#options.onFatal({ thrown: error });
    const { device } = this.#holding!;
    // Updates hold all that was ever typed or added. The edits that still stand may be far smaller.
    const isTurnedDown =
      code === CloseCode.tooLarge ||
      (request?.type === 'upload' &&
        (refusal === 'too-large' ||
          refusal === 'malformed' ||
          (refusal === 'refused' && !this.exchange!.welcome!.isEmpty)));
    if (isTurnedDown && this.#rejected === undefined) {
      this.#rejected = device;
      return this.#restart();
    }
    const final = finalProblem(end);
    if (final) return this.#options.onFatal(final);
    const isPassing = refusal === 'moved' || refusal === 'gap' || refusal === 'denied';
    if (isRenewal || (isPassing && wasWelcomed)) return this.#restart();
    const problem = passingProblem(end);
    this.#fail(problem, problem && problem.reason !== 'storage' ? MAX_REFUSED_DELAY : undefined);
  }

  /** Begins another exchange at once, or after a pause if that has not helped the last time. */
  #restart(): void {
    this.#drop(true);
    if (this.#isRestarted) this.#backoff.retry(() => void this.#try());
    else void this.#try();
    this.#isRestarted = true;
    this.#options.onChange();
  }

  #fail(problem?: SyncProblem, maxDelay?: number): void {
    this.#drop(false);
    this.isOffline = true;
    this.problem = problem && {
      ...problem,
      message: `${problem.message}. It will be tried again.`,
    };
    this.#backoff.retry(() => void this.#try(), maxDelay);
    this.#options.onChange();
  }
}
