import * as decoding from 'lib0/decoding';
import * as Y from 'yjs';
import { messageOf, Refused } from '../errors.js';

// Reads an update, and refuses it before Yjs applies any of it. Yjs cannot take an update back.

export type Update = ReturnType<typeof Y.decodeUpdate> & { readonly data: Uint8Array };
type Struct = Update['structs'][number];

/** Far deeper than any cell, and far less deep than what overflows the stack when it is encoded. */
const MAX_NESTING = 1000;

/** Yjs compares each write with all that follow the same one, so their cost grows as a square. So does that of cutting up a long item. */
const MAX_RIVALS = 1000;

export function checkNesting(value: unknown, depth = 0): void {
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) return;
  if (depth > MAX_NESTING) throw new RangeError('A value is nested too deeply.');
  for (const inner of Object.values(value)) checkNesting(inner, depth + 1);
}

function tooMany(maxCells: number): Refused {
  return new Refused('too-large', `An edit may write at most ${maxCells} cells.`);
}

/** Stops at the limit, so that an update that is far past it costs no more than one that is at it. */
function decode(data: Uint8Array, maxCells: number): Update {
  const start = decoding.createDecoder(data);
  const firstCount = decoding.readVarUint(start) && decoding.readVarUint(start);
  if (firstCount > maxCells && firstCount < data.length) throw tooMany(maxCells);
  let [count, deletions] = [0, 0];
  class CountingDecoder extends Y.UpdateDecoderV1 {
    override readInfo(): number {
      if (++count > maxCells) throw tooMany(maxCells);
      return super.readInfo();
    }

    override readDsClock(): number {
      if (++deletions > 4 * maxCells) throw tooMany(maxCells);
      return super.readDsClock();
    }
  }
  // A length that is too great would give a view of whatever lies behind the update in its buffer.
  const own = new Uint8Array(data);
  return { ...Y.decodeUpdateV2(own, CountingDecoder), data: own };
}

function checkStructs(structs: readonly Struct[]): void {
  for (const struct of structs) {
    if (!struct.length) throw new RangeError('An item is empty.');
    if (!(struct instanceof Y.Item)) continue;
    const { content } = struct;
    const isLong = struct.length > MAX_RIVALS && !(content instanceof Y.ContentDeleted);
    if (isLong) throw new RangeError('An item is no cell.');
    // These two hold objects of Yjs's own, which have cycles.
    if (content instanceof Y.ContentDoc) checkNesting(content.opts);
    else if (!(content instanceof Y.ContentType)) checkNesting(content);
  }
}

/** Throws where too many writes follow the same one. */
export function checkRivals({ structs }: Update): void {
  const rivals = new Map<string, number>();
  for (const struct of structs.length > MAX_RIVALS ? structs : []) {
    if (!(struct instanceof Y.Item)) continue;
    const { origin, parentSub } = struct;
    const place = origin ? `${origin.client} ${origin.clock}` : (parentSub ?? '');
    const count = (rivals.get(place) ?? 0) + 1;
    if (count > MAX_RIVALS) throw new Refused('malformed', 'Too many writes are in one place.');
    rivals.set(place, count);
  }
}

/** Throws also where Yjs would fail halfway through it, or could not save the document afterwards. */
export function readUpdate(data: Uint8Array, maxCells: number): Update {
  try {
    const update = decode(data, maxCells);
    checkStructs(update.structs);
    for (const ranges of update.ds.clients.values()) {
      if (ranges.some(({ len }) => !len)) throw new RangeError('A deletion is empty.');
      const overlaps = ranges.some(
        ({ clock }, i) => i && clock < ranges[i - 1]!.clock + ranges[i - 1]!.len,
      );
      if (overlaps) throw new RangeError('Its deletions are out of order.');
    }
    return update;
  } catch (cause) {
    if (cause instanceof Refused) throw cause;
    throw new Refused('malformed', `The update is malformed: ${messageOf(cause)}`, { cause });
  }
}

function gap(): Refused {
  return new Refused('gap', 'The update builds on edits that the server does not have.');
}

/** Each client's structs, the last one first. */
function stacksOf(structs: readonly Struct[]): Map<number, Struct[]> {
  const stacks = new Map<number, Struct[]>();
  let last: Struct | undefined;
  for (const struct of structs) {
    const { client, clock } = struct.id;
    if (last?.id.client !== client || last.id.clock + last.length !== clock) {
      // Of two blocks for one client, Yjs would apply only the second.
      if (stacks.has(client)) throw new Refused('malformed', 'The update has a client twice.');
      stacks.set(client, []);
    }
    if (!(struct instanceof Y.Skip)) stacks.get(client)!.push(struct);
    last = struct;
  }
  for (const stack of stacks.values()) stack.reverse();
  return stacks;
}

/**
 * Throws unless Yjs can apply all of the update at once. It would keep the rest, and apply that
 * along with a later update, under the name of whoever has sent that one.
 */
export function checkComplete({ store }: Y.Doc, { structs, ds }: Update): void {
  const stacks = stacksOf(structs);
  const clocks = new Map<number, number>();
  const clockOf = (client: number): number => clocks.get(client) ?? Y.getState(store, client);
  const isMissing = (id: unknown): id is Y.ID =>
    id instanceof Y.ID && id.clock >= clockOf(id.client);

  /** Each wanted id waits for the one after it, and no client can wait for itself. */
  const reach = (goal: Y.ID): void => {
    const wanted = [goal];
    const waiting = new Set([goal.client]);
    for (let id = wanted.at(-1); id; id = wanted.at(-1)) {
      if (!isMissing(id)) {
        waiting.delete(wanted.pop()!.client);
        continue;
      }
      const stack = stacks.get(id.client);
      const struct = stack?.at(-1);
      if (!struct || struct.id.clock > clockOf(id.client)) throw gap();
      const needs =
        struct instanceof Y.Item ? [struct.origin, struct.rightOrigin, struct.parent] : [];
      if (needs.some((it) => it instanceof Y.ID && isLater(it, struct.id))) throw circular();
      const need = needs.find(isMissing) as Y.ID | undefined;
      if (need) {
        if (waiting.has(need.client)) throw circular();
        waiting.add(need.client);
        wanted.push(need);
      } else {
        clocks.set(id.client, Math.max(clockOf(id.client), struct.id.clock + struct.length));
        stack!.pop();
      }
    }
  };

  for (const [client, [last]] of stacks) {
    if (last) reach(Y.createID(client, last.id.clock + last.length - 1));
  }
  for (const [client, ranges] of ds.clients) {
    if (ranges.some(({ clock, len }) => clock + len > clockOf(client))) throw gap();
  }
}

function isLater(id: Y.ID, than: Y.ID): boolean {
  return id.client === than.client && id.clock >= than.clock;
}

function circular(): Refused {
  return new Refused('malformed', 'The update is malformed: An item depends on a later one.');
}
