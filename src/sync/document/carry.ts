import * as Y from 'yjs';
import { randomId } from '../../random-id.js';
import { equal } from '../../tree/equal.js';
import { valueAt } from '../../tree/lookup.js';
import { childOf, freeze, isPlainObject, setChild } from '../../tree/nodes.js';
import { withNames } from './blanked-names.js';
import { kindOf } from './cells.js';
import { differences, type Loss } from './differences.js';
import { SharedDocument } from './document.js';
import type { KnownSegments } from './item-keys.js';
import { pathOf } from './losers.js';
import { merge3 } from './merge3.js';
import { COUNT, isWithin } from './names.js';
import { NO_RULES, type Rules } from './node.js';
import { settle } from './settle.js';
import { CellTimes, type EditTimes } from './times.js';
import { timesOf, toUpload, type Run, type Upload } from './uploads.js';

// Carries a device's edits into a document that it has not held before. Whatever the occasion, the
// device takes the room's document as it is, and makes those edits again that the room never had.

/**
 * | occasion  | the device's document                                   | its edits               |
 * | --------- | ------------------------------------------------------- | ----------------------- |
 * | `join`    | has nothing in common with the room's, or there is none | join the room's data    |
 * | `sealed`  | has ended, or the server has turned its edits down      | are made again          |
 * | `open`    | goes on beside the room's, which may lack all of it     | both of the above       |
 * | `expired` | has ended so long ago that the server has no copy       | are handed back         |
 * | `reader`  | is the room's, but the token may not write              | are handed back         |
 * | `purged`  | was deleted on purpose                                  | are dropped             |
 */
export type Occasion = 'join' | 'sealed' | 'open' | 'expired' | 'reader' | 'purged';

/** A document as the server has it. */
export interface Fetched {
  readonly updates: readonly Uint8Array[];
  /** Only for the cells that were written since this device's oldest unsent edit. */
  readonly times: CellTimes;
}

/** What a device has fetched in order to move to the room's document. */
export interface Arrival {
  readonly occasion: Occasion;
  readonly room: Fetched;
  /** The server's copy of the document that the device holds, where it has one. */
  readonly held?: Fetched;
}

/** What a device has. */
export interface Belongings {
  /** The name of its sums. */
  readonly device: string;
  /** Its document, which is empty before the first join. */
  readonly updates: readonly Uint8Array[];
  readonly unsent: readonly Upload[];
  /** Before the first join: the value at the first `sync()` call. */
  readonly start: { readonly value?: unknown } | undefined;
  /** The stored value, and when it was given the edits that the document lacks. */
  readonly value: unknown;
  readonly edited: EditTimes;
  readonly defaults: unknown;
  readonly rules: Rules;
  /** Whether its document has a lower version than the value. */
  readonly isMigrated: boolean;
  /** Whether the device has written this. */
  hasWritten(write: Y.ID): boolean;
  /** Brings a value of its document, or `start`, to the declared version. */
  upgrade(value: unknown): unknown;
}

export interface Carried {
  readonly device: string;
  readonly document: SharedDocument;
  readonly updates: Uint8Array[];
  readonly unsent: Upload[];
  /** The values that had given way before any edit was made again, and those that did so then. */
  readonly joined: Loss[];
  readonly losses: Loss[];
}

/** `value` with the defaults that `later` has got since. Getting a default is no edit. */
export function withDefaultsOf(later: unknown, value: unknown, defaults: unknown): unknown {
  if (later === undefined || defaults === undefined) return value;
  if (kindOf(later) !== kindOf(defaults)) return value;
  if (!isPlainObject(defaults)) return value === undefined ? defaults : value;
  if (value !== undefined && !isPlainObject(value)) return value;
  const filled = { ...value };
  for (const name of Object.keys(defaults)) {
    const field = withDefaultsOf(childOf(later, name), childOf(value, name), defaults[name]);
    if (field !== undefined) setChild(filled, name, field);
  }
  return equal(filled, value) ? value : freeze(filled);
}

class Carrier {
  readonly #own: Belongings;
  readonly #arrival: Arrival;
  readonly #known: KnownSegments = new WeakMap();
  /** When this device wrote the cells that the server never had. */
  readonly #times = new CellTimes();
  readonly #device = randomId(2);
  readonly #next: SharedDocument;
  /** The counters to which it has added something that the server never had. */
  readonly #counts: Loss[] = [];
  #losses: Loss[] = [];

  constructor(own: Belongings, arrival: Arrival) {
    this.#own = own;
    this.#arrival = arrival;
    this.#next = new SharedDocument(this.#device, own.rules);
  }

  run(): Carried {
    const { value, defaults, start, edited } = this.#own;
    const { occasion } = this.#arrival;
    const next = this.#next;
    const old = new SharedDocument('', NO_RULES, this.#own.updates);
    const mine = this.#filled(start ? this.#own.upgrade(start.value) : this.#valueOf(old), value);
    if (!this.#arrival.held) this.#noteTimes(old, () => true);
    const [base, local] = this.#reconcile(old) ?? [];

    next.receive(this.#arrival.room.updates);
    const fetched = next.takeUpdates();
    const brought = occasion === 'join' ? mine : occasion === 'open' ? base : undefined;
    next.join(brought === undefined ? this.#filled(undefined, value) : brought, defaults);
    // What a device merely brings along has no time, so it loses to any edit that meets it.
    const joining = next.takeUpdates().map((update) => toUpload(update, 0, next.edits > 0));
    next.noteSegments(this.#known);
    const joined = brought === undefined ? [] : this.#givenWay(brought, next.value);

    let result = next.value;
    if (occasion === 'sealed' || occasion === 'open') {
      const timeOf = (cell: string): number => this.#times.near(cell) ?? edited.until;
      const lost = new Set(this.#losses.map(({ cell }) => cell));
      const isRewritten = (cell: string): boolean => this.#times.has(cell) && !lost.has(cell);
      result = this.#merge(base, local, result, timeOf, isRewritten);
    } else if (occasion === 'reader') {
      this.#lose(this.#withoutDefaults(differences(base, local, this.#known), base));
    } else if (occasion !== 'purged') {
      this.#handBackUnsent(mine, result);
    }
    if (occasion !== 'purged' && value !== undefined) {
      const times = new CellTimes(edited.cells);
      const timeOf = (cell: string): number => times.within(cell) ?? edited.since;
      for (const { cell } of differences(mine, value)) this.#times.note(cell, timeOf(cell));
      result = this.#merge(mine, value, result, timeOf);
    }

    const { edits } = next;
    next.capture(result, defaults);
    next.receive([]);
    const unsent = [
      ...joining,
      ...next.takeUpdates().map((u) => this.#timed(u, next.edits > edits)),
    ];
    const updates = [...fetched, ...unsent.map(({ update }) => update)];
    return { device: this.#device, document: next, updates, unsent, joined, losses: this.#losses };
  }

  #noteTimes(old: SharedDocument, isUnsent: (write: Y.ID) => boolean): void {
    for (const { runs, hasEdits } of this.#own.unsent) {
      for (const [client, start, end, time] of hasEdits ? runs : []) {
        for (let clock = start; clock < end; clock++) {
          const write = Y.createID(client, clock);
          if (!isUnsent(write) || !old.isStanding(write)) continue;
          const cell = old.cellOf(write)!;
          this.#times.note(cell, time);
          const node = cell.endsWith(`/${COUNT}${this.#own.device}`) && old.find(cell);
          if (node && node.isShown)
            this.#counts.push({ cell: node.name, path: pathOf(node), value: node.value });
        }
      }
    }
  }

  #valueOf(document: SharedDocument): unknown {
    document.noteSegments(this.#known);
    return this.#own.upgrade(document.value);
  }

  #filled(value: unknown, later: unknown): unknown {
    return withDefaultsOf(later, value, this.#own.defaults);
  }

  #lose(losses: readonly Loss[]): void {
    this.#losses = this.#losses.concat(losses);
  }

  /** The value of the server's copy of the old document, without and with this device's edits. */
  #reconcile(old: SharedDocument): [base: unknown, local: unknown] | undefined {
    const { held, occasion } = this.#arrival;
    if (!held) return undefined;
    const { updates, unsent, hasWritten } = this.#own;
    const copy = held.updates.map((update) => withNames(update, (write) => old.cellOf(write)));
    const theirs = new SharedDocument('', NO_RULES, copy);
    const { clocks } = theirs;
    const isUnsent = ({ client, clock }: Y.ID): boolean => clock >= (clocks.get(client) ?? 0);
    this.#noteTimes(old, isUnsent);
    const timeOf = timesOf(unsent);
    const correction = settle(updates, copy, ({ cell, id }) => {
      const rival = occasion === 'reader' ? undefined : held.times.at(cell);
      return rival === undefined || (timeOf(id) ?? 0) >= rival;
    });
    const author = {
      device: this.#own.device,
      isUnsent,
      hasWritten: (id: Y.ID) => isUnsent(id) || hasWritten(id),
    };
    this.#lose(old.receiveAs(author, [...copy, correction]).losses);
    const local = this.#valueOf(old);
    return [this.#filled(this.#valueOf(theirs), local), local];
  }

  #merge(
    base: unknown,
    local: unknown,
    room: unknown,
    timeOf: (cell: string) => number,
    isRewritten?: (cell: string) => boolean,
  ): unknown {
    const { held, room: fetched } = this.#arrival;
    const isLocalLater = (cell: string): boolean =>
      [fetched, held].every((other) => timeOf(cell) >= (other?.times.at(cell) ?? -Infinity));
    const options = { rules: this.#own.rules, known: this.#known, isLocalLater, isRewritten };
    const { value, losses } = merge3(base, local, room, options);
    this.#lose(losses);
    return value;
  }

  /** The parts of `brought` that the join has dropped, and that the device has not replaced since. */
  #givenWay(brought: unknown, result: unknown): Loss[] {
    const isCurrent = ({ path, value }: Loss): boolean => {
      if (this.#arrival.occasion === 'open' || path.some(Number.isInteger)) return true;
      const now = valueAt(this.#own.value, path);
      return kindOf(value) === 'leaf' ? equal(now, value) : now !== undefined;
    };
    const dropped = differences(result, brought).filter(({ value }) => value !== undefined);
    return this.#withoutDefaults(dropped.filter(isCurrent), result);
  }

  #withoutDefaults(losses: Loss[], room: unknown): Loss[] {
    const listOf = ({ cell }: Loss): string => cell.replace(/\/~[^/]*$/, '');
    const given = losses.length ? differences(room, this.#own.defaults) : [];
    const isDefault = (loss: Loss): boolean =>
      loss.value !== undefined &&
      given.some((other) => listOf(other) === listOf(loss) && equal(other.value, loss.value));
    return losses.filter((loss) => !isDefault(loss));
  }

  /** With no common past, nothing says which differences are this device's, but the cells it wrote. */
  #handBackUnsent(mine: unknown, result: unknown): void {
    if (this.#times.at('') === undefined) return;
    const { isMigrated } = this.#own;
    const { occasion } = this.#arrival;
    const isOwn = ({ cell, value }: Loss): boolean =>
      value === undefined
        ? this.#times.at(cell) !== undefined
        : // A join has handed its values back already.
          occasion === 'expired' && (isMigrated || this.#times.at(cell) !== undefined);
    const lost = differences(result, mine, this.#known).filter(isOwn);
    // A count is lost even where others have happened to count to the same number.
    const isListed = ({ cell }: Loss): boolean => lost.some((other) => isWithin(cell, other.cell));
    this.#lose([
      ...lost,
      ...this.#counts.filter((count) => occasion === 'expired' && !isListed(count)),
    ]);
  }

  /** Gives each write that is made again the time at which it was first made. */
  #timed(update: Uint8Array, hasEdits: boolean): Upload {
    const runs: Run[] = [];
    for (const [client, start, end] of toUpload(update, 0, hasEdits).runs) {
      for (let clock = start; clock < end; clock++) {
        const cell = this.#next.cellOf(Y.createID(client, clock)) ?? '';
        const time = this.#times.near(cell) ?? this.#own.edited.until;
        const from = runs.at(-1)?.[3] === time ? runs.pop()![1] : clock;
        runs.push([client, from, clock + 1, time]);
      }
    }
    return { update, runs, hasEdits };
  }
}

export function carry(own: Belongings, arrival: Arrival): Carried {
  return new Carrier(own, arrival).run();
}

/** The first update of a generation that holds `value`, of which `defaults` stay defaults. */
export function seedOf(value: unknown, defaults: unknown, rules: Rules): Uint8Array {
  const document = new SharedDocument(randomId(2), rules);
  document.join(value, defaults);
  return document.encode();
}
