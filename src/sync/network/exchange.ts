import * as Y from 'yjs';
import type { Arrival, Fetched, Occasion } from '../document/carry.js';
import type { SharedDocument } from '../document/document.js';
import { CellTimes } from '../document/times.js';
import {
  isAhead,
  isCovered,
  squash,
  type Clocks,
  type Run,
  type Upload,
} from '../document/uploads.js';
import type { AgeRun, DocumentId, RefusedRecord, Standing } from '../protocol.js';
import { Attachment, type Ending, type Welcome } from './attachment.js';

/** What this device has on disk, as a step has left it. */
export interface Holding {
  /** Changes whenever the device takes another document. */
  readonly device: string;
  /** Missing before the first join. */
  readonly id: DocumentId | undefined;
  /** The version that the page declares, which may be higher than that of `id`. */
  readonly version: number;
  /** It may be read only until the next step begins. */
  readonly document: SharedDocument;
  readonly clocks: Clocks;
  readonly unsent: readonly Upload[];
  /** When the oldest edit was made that the server has not stored, if there is one. */
  readonly oldestEdit: number | undefined;
}

/** What has come from the server. The updates are to be applied together, and before the rest. */
export interface Batch {
  readonly updates: readonly Uint8Array[];
  /** How far the server has stored this device's uploads. */
  readonly stored: Clocks;
  readonly refused: readonly RefusedRecord[];
  /** The Yjs clients whose writes the server has got from this device's uploads. */
  readonly writers: readonly number[];
}

/** Why an exchange has ended. */
export interface ExchangeEnd extends Ending {
  /** The server had accepted the token. */
  readonly wasWelcomed?: boolean;
  /** Only a device that may write can give the room this device's data again, or its version. */
  readonly waitsFor?: 'refill' | 'upgrade';
  /** The page's migration cannot be run on the room's data. */
  readonly error?: unknown;
}

export interface ExchangeOptions {
  readonly url: string;
  readonly name: string;
  readonly token: string;
  readonly holding: Holding;
  /** The server has turned the unsent updates down, so their edits are to be made anew. */
  readonly startsAfresh: boolean;
  /** Gives the first update of the declared version, from the room's document of a lower one. */
  seed(updates: readonly Uint8Array[], version: number): Uint8Array;
  onChange(): void;
  onEnd(end: ExchangeEnd): void;
}

const OCCASIONS: Record<Exclude<Standing, 'current'>, Occasion> = {
  sealed: 'sealed',
  open: 'open',
  expired: 'expired',
  purged: 'purged',
  unknown: 'join',
};

/** Ages are differences, so the server needs no trust in this device's clock. */
function agesOf(runs: readonly Run[], isRefill = false): AgeRun[] {
  const now = Date.now();
  const seen = new Set<number>();
  return runs.flatMap(([client, start, end, time]): AgeRun[] => {
    const run: AgeRun = [client, end, Math.max(0, now - time)];
    // A refill holds the client's earlier writes too, and they must not count as recent.
    const earlier: AgeRun[] = isRefill && start && !seen.has(client) ? [[client, start, now]] : [];
    seen.add(client);
    return [...earlier, run];
  });
}

function raise(clocks: Map<number, number>, runs: readonly Run[]): void {
  for (const [client, , end] of runs) clocks.set(client, Math.max(end, clocks.get(client) ?? 0));
}

/**
 * All that is said about one key during one attachment. It sends only what a step has committed:
 * an edit that was sent and then aborted would be captured a second time.
 */
export class Exchange {
  /** A step removes the batches that it has stored. */
  readonly inbox: Batch[] = [];
  /** The room's document, where the device has to move to it. A step takes it before any batch. */
  arrival: (Arrival & { readonly id: DocumentId }) | undefined;
  welcome: Welcome | undefined;
  /** The stored state that all this is for. */
  device: string;
  /** All that the room had at the start has arrived. */
  isOpen = false;
  readonly #options: ExchangeOptions;
  readonly #attachment: Attachment;
  readonly #sent = new Map<number, number>();
  readonly #stored = new Map<number, number>();
  readonly #waiting = new Set<() => void>();
  #serverClocks: Clocks = new Map();
  #updates: Uint8Array[] = [];
  #refused: RefusedRecord[] = [];
  #writers: number[] = [];
  #openUploads = 0;
  #hasBegun = false;

  constructor(options: ExchangeOptions) {
    const { device, id, version, clocks } = options.holding;
    this.#options = options;
    this.device = device;
    this.#attachment = new Attachment({
      ...options,
      version,
      hello: id ? { held: id, data: Y.encodeStateVector(new Map(clocks)) } : {},
      onWelcome: (welcome) => {
        this.welcome = welcome;
        this.#serverClocks = Y.decodeStateVector(welcome.data);
        options.onChange();
      },
      onUpdate: (update) => {
        this.#updates.push(update);
        // It may beat one of the uploads in Yjs and lose by time, which would show for a moment.
        if (!this.#openUploads) this.#deliver();
      },
      onEnd: (ending) => this.#end(ending),
    });
  }

  /** Whether it can go on only after a step. */
  get awaitsStep(): boolean {
    return (!!this.welcome && !this.#hasBegun) || !!this.arrival;
  }

  hasStored(upload: Upload): boolean {
    return isCovered(upload, this.#stored);
  }

  /** Call when a step has stored what it found here, under the state of `device`. */
  noteStored({ arrival, inbox }: Pick<Exchange, 'arrival' | 'inbox'>, device: string): void {
    this.inbox.splice(0, inbox.length);
    if (arrival) this.arrival = undefined;
    this.device = device;
  }

  /** Call straight after each step. */
  advance(holding: Holding): void {
    const { welcome } = this;
    if (!welcome) return;
    if (!this.#hasBegun) {
      this.#hasBegun = true;
      this.#begin(welcome, holding).catch((error: unknown) => this.#end({ error }));
    } else if (this.isOpen && !this.arrival) {
      const fresh = holding.unsent.filter((upload) => !isCovered(upload, this.#sent));
      if (!welcome.isReadOnly) return fresh.length ? this.#upload(squash(fresh)) : undefined;
      if (fresh.some(({ hasEdits }) => hasEdits)) this.#end({ refusal: 'moved' });
    }
  }

  /** Resolves when all that the server has sent by now has arrived, or the exchange has ended. */
  roundTrip(): Promise<void> {
    if (!this.isOpen) return Promise.resolve();
    return new Promise((resolve) => {
      this.#waiting.add(resolve);
      this.#attachment.ask({ type: 'upload' }, () => {
        this.#waiting.delete(resolve);
        if (this.#updates.length) this.#deliver();
        resolve();
      });
    });
  }

  close(comesBack = false): void {
    this.isOpen = false;
    this.#attachment.close(comesBack);
    for (const resolve of this.#waiting) resolve();
  }

  #end(end: ExchangeEnd): void {
    this.close(end.refusal === 'moved');
    this.#options.onEnd({ ...end, wasWelcomed: !!this.welcome });
  }

  /** Chooses what to do about the room as the server describes it. */
  async #begin(welcome: Welcome, holding: Holding): Promise<void> {
    const { held, isEmpty, isReadOnly } = welcome;
    const { document, clocks, unsent, version } = holding;
    if (welcome.version > version) return this.#end({ refusal: 'outdated' });
    const isLost =
      held === 'unknown' || (held === 'current' && isAhead(clocks, this.#serverClocks, unsent));
    if (isLost && isEmpty && document.isEdited) {
      if (isReadOnly) return this.#end({ waitsFor: 'refill' });
      const refill = { type: 'seed', refill: true, data: document.encode() } as const;
      if (held === 'unknown' && holding.id!.generation)
        return this.#attachment.ask(refill, () => {});
    }
    if (welcome.version < version) return this.#upgrade(welcome);
    if (held !== 'current') return this.#move(held ? OCCASIONS[held] : 'join', holding);
    if (isReadOnly && (isLost || unsent.some(({ hasEdits }) => hasEdits))) {
      return this.#move('reader', holding);
    }
    if (this.#options.startsAfresh) return this.#move('sealed', holding);
    if (!isReadOnly) this.#sendMissing(holding, isLost);
    // The server answers in order, so this brings the corrections of what was just sent.
    this.#attachment.ask(
      { type: 'diff', data: Y.encodeStateVector(new Map(clocks)) },
      ({ data }) => {
        this.#updates.push(data);
        this.#open();
      },
    );
  }

  #sendMissing({ document, unsent }: Holding, isRefill: boolean): void {
    const all = unsent.length ? squash(unsent) : undefined;
    if (isRefill) {
      const update = document.encode(this.#serverClocks);
      this.#upload({ runs: [], hasEdits: true, ...all, update }, true);
    } else if (all) {
      this.#upload({ ...all, update: Y.diffUpdate(all.update, this.welcome!.data) });
    }
  }

  #upload({ update, runs }: Upload, refill?: true): void {
    raise(this.#sent, runs);
    this.#openUploads++;
    const request = { type: 'upload', data: update, ages: agesOf(runs, refill), refill } as const;
    this.#attachment.ask(request, ({ refused = [] }) => {
      this.#openUploads--;
      raise(this.#stored, runs);
      this.#refused = this.#refused.concat(refused);
      for (const [client, , end] of runs) {
        if (end > (this.#serverClocks.get(client) ?? 0)) this.#writers.push(client);
      }
      this.#deliver();
    });
  }

  /** The seed is only the room's data, so this device's own edits are checked like any others. */
  async #upgrade({ version, isReadOnly }: Welcome): Promise<void> {
    if (isReadOnly) return this.#end({ waitsFor: 'upgrade' });
    const { data, revision } = await this.#attachment.request({ type: 'diff' });
    const seed = this.#options.seed([data], version);
    this.#attachment.ask({ type: 'seed', data: seed, revision }, () => {});
  }

  /** Fetches what the device needs in order to carry its edits into the room's document. */
  async #move(occasion: Occasion, { oldestEdit }: Holding): Promise<void> {
    const { generation, version, held: standing } = this.welcome!;
    const isFetched = standing === 'sealed' || standing === 'open';
    // An update that comes behind the document may be newer than the times, so it waits for a batch.
    const whole = new Promise<Uint8Array[]>((resolve) => {
      this.#attachment.ask({ type: 'diff' }, ({ data }) =>
        resolve([data, ...this.#updates.splice(0)]),
      );
    });
    const [updates, times, copy, heldTimes] = await Promise.all([
      whole,
      this.#fetchTimes('current', oldestEdit),
      isFetched ? this.#attachment.request({ type: 'fetch' }) : undefined,
      this.#fetchTimes('held', isFetched ? oldestEdit : undefined),
    ]);
    const room: Fetched = { updates, times };
    const held = copy && { updates: copy.data ? [copy.data] : [], times: heldTimes };
    const id = { generation, version };
    this.arrival = { id, occasion, room, held: standing === 'current' ? room : held };
    this.#open();
  }

  async #fetchTimes(of: 'held' | 'current', since: number | undefined): Promise<CellTimes> {
    const times = new CellTimes();
    if (since === undefined) return times;
    const maxAge = Math.max(0, Date.now() - since);
    const { ages } = await this.#attachment.request({ type: 'ages', of, maxAge });
    const now = Date.now();
    for (const [cell, age] of ages) times.note(cell, now - age);
    return times;
  }

  #open(): void {
    this.isOpen = true;
    this.#attachment.noteSuccess();
    this.#deliver();
  }

  #deliver(): void {
    if (!this.isOpen) return;
    this.inbox.push({
      updates: this.#updates.splice(0),
      stored: new Map(this.#stored),
      refused: this.#refused.splice(0),
      writers: this.#writers.splice(0),
    });
    this.#options.onChange();
  }
}
