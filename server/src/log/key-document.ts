import { randomInt } from 'node:crypto';
import * as Y from 'yjs';
import type { Layer } from '../../../src/sync/document/node.js';
import { FIRST_GATE_CLIENT } from '../../../src/sync/protocol.js';
import type { Edit } from './entries.js';

/** When a cell was written, and by which write, if the gate has repeated that. */
export interface Stamp {
  readonly time: number;
  readonly source?: Y.ID;
}

export function newGateClient(): number {
  return FIRST_GATE_CLIENT + randomInt(FIRST_GATE_CLIENT);
}

/** One Yjs document of a key, and the times of its cells. */
export class KeyDocument {
  readonly version: number;
  readonly doc = new Y.Doc();
  readonly maps: Record<Layer, Y.Map<unknown>>;
  /** At least its size in bytes: that at the last measuring, plus that of the updates since. */
  size = 0;
  /** Goes up with each edit. */
  revision = 0;
  // Times stay outside the Yjs document. Inside it, each overwrite of a field would leave one behind.
  readonly #times = new Map<string, number>();
  readonly #sources = new Map<string, Y.ID>();
  #measuredRevision = 0;

  constructor(version: number) {
    this.version = version;
    this.doc.clientID = newGateClient();
    this.maps = { values: this.doc.getMap('values'), defaults: this.doc.getMap('defaults') };
  }

  get isEmpty(): boolean {
    return !this.doc.store.clients.size;
  }

  /** How many names its maps have ever had. Yjs forgets none. */
  get cellCount(): number {
    return this.maps.values._map.size + this.maps.defaults._map.size;
  }

  /** A cell whose time is not known has the time 0. */
  stampOf(cell: string): Stamp {
    return { time: this.#times.get(cell) ?? 0, source: this.#sources.get(cell) };
  }

  /** Applies an edit from the log. */
  replay(edit: Edit): void {
    Y.applyUpdate(this.doc, edit.data);
    this.#note(edit);
  }

  /** Runs `change` as one transaction, and gives the edit that it has made, if any. */
  edit(change: (transaction: Y.Transaction) => Iterable<[string, Stamp]>): Edit | undefined {
    let data: Uint8Array | undefined;
    const take = (update: Uint8Array): void => void (data = update);
    this.doc.on('update', take);
    const stamps = this.doc.transact(change);
    this.doc.off('update', take);
    const edit = data && this.#editOf(data, stamps);
    if (edit) this.#note(edit);
    return edit;
  }

  /** The whole document as one edit. */
  whole(): Edit {
    return this.#editOf(this.#encode(), this.#stamps());
  }

  times(): Edit['times'] {
    return this.#editOf(new Uint8Array(), this.#stamps()).times;
  }

  /** Its size in bytes. */
  measure(): number {
    if (this.#measuredRevision !== this.revision) this.#encode();
    return this.size;
  }

  /** Gives each cell the time that the cell of its name has in `earlier`. */
  takeTimesFrom(earlier: KeyDocument): void {
    for (const cell of this.maps.values.keys()) {
      const time = earlier.#times.get(cell);
      if (time) this.#times.set(cell, time);
    }
  }

  *#stamps(): Iterable<[string, Stamp]> {
    for (const cell of this.maps.values.keys()) {
      const stamp = this.stampOf(cell);
      if (stamp.time || stamp.source) yield [cell, stamp];
    }
  }

  #encode(): Uint8Array {
    const data = Y.encodeStateAsUpdate(this.doc);
    this.size = data.length;
    this.#measuredRevision = this.revision;
    return data;
  }

  #editOf(data: Uint8Array, stamps: Iterable<[string, Stamp]>): Edit {
    const times = new Map<number, string[]>();
    const sources: [string, number, number][] = [];
    for (const [cell, { time, source }] of stamps) {
      if (!times.get(time)?.push(cell)) times.set(time, [cell]);
      if (source) sources.push([cell, source.client, source.clock]);
    }
    return { version: this.version, data, times: [...times], sources };
  }

  #note({ data, times, sources }: Edit): void {
    this.size += data.length;
    this.revision++;
    for (const [time, cells] of times) {
      for (const cell of cells) {
        if (time) this.#times.set(cell, time);
        else this.#times.delete(cell);
        this.#sources.delete(cell);
      }
    }
    for (const [cell, client, clock] of sources) this.#sources.set(cell, Y.createID(client, clock));
  }
}
