import type * as Y from 'yjs';
import { diff } from '../../tree/diff.js';
import { equal } from '../../tree/equal.js';
import type { ExactPatch } from '../../tree/patch.js';
import { carry, withDefaultsOf } from '../document/carry.js';
import { differences } from '../document/differences.js';
import type { SharedDocument } from '../document/document.js';
import { pathOf, type Author } from '../document/losers.js';
import { isWithin } from '../document/names.js';
import { isCovered, squash, timesOf, toUpload, type Upload } from '../document/uploads.js';
import type { Batch, Exchange } from '../network/exchange.js';
import type { RefusedRecord } from '../protocol.js';
import type { SyncConflict } from '../status.js';
import type { Target } from '../target.js';
import { upgrade } from '../upgrade.js';
import { conflictsOf, pathText, withConflicts } from './conflicts.js';
import type { OpenLoss, SyncState } from './state.js';

/** After this many updates, the document is stored as one. */
const MAX_UPDATES = 500;

/** After this many unsent edits, they are stored as one, without the values that were replaced. */
const MAX_UNSENT = 50;

/** The key's stored value, and when it was last written. */
export interface StoredValue {
  readonly value: unknown;
  readonly time: number;
  /** The value and the time that this tab's last step found, if there was one. */
  readonly previous?: Omit<StoredValue, 'previous'>;
}

/** Works out what one step stores. It changes `document`, and touches neither disk nor network. */
export class Step {
  document: SharedDocument;
  /** They lead from the stored value to the new one. */
  patches: ExactPatch[] = [];
  readonly #target: Target;
  readonly #stored: StoredValue;
  #state: SyncState;
  #updates: readonly Uint8Array[];
  #unsent: readonly Upload[];
  #writers: NonNullable<SyncState['writers']>;
  #openLosses: readonly OpenLoss[];
  #conflicts: SyncConflict[] = [];

  constructor(target: Target, state: SyncState, document: SharedDocument, stored: StoredValue) {
    this.document = document;
    this.#target = target;
    this.#stored = stored;
    this.#state = state;
    this.#updates = state.updates;
    this.#unsent = state.unsent ?? [];
    this.#writers = state.writers ?? [];
    this.#openLosses = state.openLosses ?? [];
    if (state.isJoined && state.tracked !== state.updates.length) this.#trackOlderTab();
  }

  /** Whether the document describes the stored value. If not, edits wait for the room's document. */
  get isInStep(): boolean {
    return !!this.#state.isJoined && this.#state.version === this.#target.settings().version;
  }

  /** When the oldest edit was made that the server has not stored, if there is one. */
  get oldestEdit(): number | undefined {
    const { value, time } = this.#stored;
    let oldest = Infinity;
    for (const { runs, hasEdits } of this.#unsent) {
      for (const run of hasEdits ? runs : []) oldest = Math.min(oldest, run[3]);
    }
    const isDefault = (): boolean => equal(value, withDefaultsOf(value, undefined, this.#defaults));
    if (!this.isInStep && !isDefault()) {
      const { since = time, cells = [] } = this.#state.edited ?? {};
      // A key that was empty has no time.
      oldest = cells.reduce(
        (least, [, at]) => Math.min(least, at),
        Math.min(oldest, since || time),
      );
    }
    return oldest < Infinity ? oldest : undefined;
  }

  /** Turns the edits that have led to the stored value into an upload. */
  capture(): void {
    if (!this.isInStep) return this.#noteEdits();
    const { document } = this;
    const { edits } = document;
    document.capture(this.#stored.value, this.#defaults);
    const updates = this.#keepUpdates();
    this.#queue(
      updates.map((update) =>
        toUpload(update, Math.min(this.#stored.time, Date.now()), document.edits > edits),
      ),
    );
    this.patches.push(...document.receive([]));
  }

  /** Moves to the room's document. */
  arrive(arrival: NonNullable<Exchange['arrival']>): void {
    const { key, settings } = this.#target;
    const { isJoined, start, version, device } = this.#state;
    const { value, time } = this.#stored;
    const isMigrated = version < settings().version;
    const carried = carry(
      {
        ...this.#author,
        device,
        updates: this.#updates,
        unsent: this.#unsent,
        // The first release noted a start only for counters.
        start: isJoined ? undefined : (start ?? { value }),
        value,
        edited: this.#state.edited ?? { since: time, cells: [], until: time },
        defaults: this.#defaults,
        rules: settings().rules,
        isMigrated,
        upgrade: (old) => (isJoined || start ? upgrade(this.#target, old, version) : old),
      },
      arrival,
    );
    const isPurged = arrival.occasion === 'purged';
    const reason = arrival.occasion === 'reader' ? 'refused' : 'overwritten';
    const message = reason === 'refused' ? { message: 'The token allows only reading.' } : {};
    const open = this.#openLosses
      .filter(({ cell, value }) => !equal(value, carried.document.find(cell)?.value))
      .map(({ path, value }) => ({ path, value, reason }) as const);
    this.#conflicts = [
      ...conflictsOf(key, carried.joined, 'joined'),
      ...[...(isPurged ? [] : open), ...conflictsOf(key, carried.losses, reason)].map((lost) => ({
        ...lost,
        ...message,
      })),
    ];
    this.document = carried.document;
    this.patches = diff(value, carried.document.value);
    this.#updates = carried.updates;
    this.#unsent = this.#writers = this.#openLosses = [];
    this.#queue(carried.unsent);
    this.#state = {
      ...this.#state,
      ...arrival.id,
      device: carried.device,
      isJoined: true,
      start: undefined,
      conflicts: isPurged ? undefined : this.#state.conflicts,
    };
  }

  receive({ updates, stored, refused, writers }: Batch): void {
    this.#addWriters(writers);
    const { patches, losses, repeated } = this.document.receiveAs(this.#author, updates);
    this.#keepUpdates();
    this.patches = this.patches.concat(patches);
    if (repeated.length) {
      this.#writers = [
        ...this.#writers,
        ...repeated.map(({ client, clock }) => [client, clock] as const),
      ];
    }
    this.#unsent = this.#unsent.filter((upload) => !isCovered(upload, stored));
    const lost = losses.map(({ cell, value, write: { client, clock }, ...loss }): OpenLoss => {
      return { cell, value, path: pathText(this.#target.key, loss), write: { client, clock } };
    });
    this.#judge([...this.#openLosses, ...lost], refused);
  }

  /** The state to store. */
  finish(): SyncState {
    const isLong = this.#updates.length > MAX_UPDATES;
    const updates = isLong ? [this.document.encode()] : this.#updates;
    const { conflicts, edited } = this.#state;
    return {
      ...this.#state,
      edited: this.isInStep ? undefined : edited,
      updates,
      tracked: updates.length,
      unsent: this.#unsent.length > MAX_UNSENT ? [squash(this.#unsent)] : this.#unsent,
      hasUnsent: this.#unsent.some(({ hasEdits }) => hasEdits),
      writers: this.#writers,
      openLosses: this.#openLosses,
      conflicts: withConflicts(this.#target.key, conflicts, this.#conflicts, this.#stored.value),
    };
  }

  get #defaults(): unknown {
    return this.#target.defaults();
  }

  get #author(): Author {
    const timeOf = timesOf(this.#unsent);
    const isOwn = ({ client, clock }: Y.ID): boolean =>
      this.#writers.some((writer) => writer[0] === client && (writer[1] ?? clock) === clock);
    return {
      device: this.#state.device,
      hasWritten: isOwn,
      isUnsent: (write) => isOwn(write) && timeOf(write) !== undefined,
    };
  }

  /**
   * A tab of the first release notes only that something is unsent. So all that it has stored is
   * sent, of which the server takes what it lacks.
   */
  #trackOlderTab(): void {
    const { updates, tracked = Infinity, hasUnsent } = this.#state;
    if (!hasUnsent) return void (this.#unsent = []);
    const added = tracked < updates.length ? updates.slice(tracked) : [this.document.encode()];
    const uploads = added.map((update) => toUpload(update, this.#stored.time, true));
    this.#unsent = [...this.#unsent, ...uploads];
  }

  /** With no document to capture them, edits still need their times, or old ones would pass for new. */
  #noteEdits(): void {
    const { value, time, previous } = this.#stored;
    let { edited } = this.#state;
    if (edited?.until === time && (!previous || previous.value === value)) return;
    if (edited && edited.until === previous?.time) {
      const cells = new Map(edited.cells);
      for (const { cell } of differences(previous.value, value)) cells.set(cell, time);
      edited = { ...edited, cells: [...cells], until: time };
    } else {
      edited = { since: time, cells: [], until: time };
    }
    this.#state = { ...this.#state, edited };
  }

  #keepUpdates(): Uint8Array[] {
    const updates = this.document.takeUpdates();
    if (updates.length) this.#updates = [...this.#updates, ...updates];
    return updates;
  }

  #queue(uploads: readonly Upload[]): void {
    if (!uploads.length) return;
    this.#unsent = [...this.#unsent, ...uploads];
    this.#addWriters(uploads.flatMap(({ runs }) => runs.map(([client]) => client)));
  }

  #addWriters(clients: readonly number[]): void {
    for (const client of new Set(clients)) {
      const isKnown = this.#writers.some((writer) => writer[0] === client && writer.length === 1);
      if (!isKnown) this.#writers = [...this.#writers, [client]];
    }
  }

  /** A loss becomes a conflict once the server has had its say on the write, unless it is undone. */
  #judge(losses: OpenLoss[], refusals: readonly RefusedRecord[]): void {
    const { isUnsent } = this.#author;
    const unexplained = new Set(refusals);
    this.#openLosses = losses.filter(({ cell, path, value, write }) => {
      if (isUnsent(write as Y.ID)) return true;
      if (equal(value, this.document.find(cell)?.value)) return false;
      const refusal = refusals.find(
        (record) => isWithin(cell, record.cell) || isWithin(record.cell, cell),
      );
      unexplained.delete(refusal!);
      const cause = refusal
        ? ({ reason: 'refused', message: refusal.message } as const)
        : undefined;
      this.#conflicts.push({ path, value, reason: 'overwritten', ...cause });
      return false;
    });
    // The edit was a move, or this device has replaced it since. The user should still hear why.
    for (const { cell, message } of unexplained) {
      const node = this.document.find(cell);
      if (!node) continue;
      const path = pathText(this.#target.key, { path: pathOf(node) });
      this.#conflicts.push({ path, value: node.value, reason: 'refused', message });
    }
  }
}
