import { writeVarUint } from 'lib0/encoding';
import * as Y from 'yjs';

/** The writes of one Yjs client from `start` up to `end`, which were made at `time` on this clock. */
export type Run = readonly [client: number, start: number, end: number, time: number];

/** Local changes that the server has not acknowledged. */
export interface Upload {
  readonly update: Uint8Array;
  /** They cover all writes of the update. */
  readonly runs: readonly Run[];
  /** Whether it holds more than defaults. */
  readonly hasEdits: boolean;
}

/** For each Yjs client, how many of its writes someone has. */
export type Clocks = ReadonlyMap<number, number>;

/** Whether a document with `own` has writes that neither the server has, nor one of `unsent`. */
export function isAhead(own: Clocks, server: Clocks, unsent: readonly Upload[]): boolean {
  const covered = new Map(server);
  for (const [client, start, end] of unsent.flatMap(({ runs }) => runs)) {
    const known = covered.get(client) ?? 0;
    if (start <= known) covered.set(client, Math.max(known, end));
  }
  return [...own].some(([client, end]) => end > (covered.get(client) ?? 0));
}

export function toUpload(update: Uint8Array, time: number, hasEdits: boolean): Upload {
  const { from, to } = Y.parseUpdateMeta(update);
  const runs = [...to].map(([client, end]): Run => [client, from.get(client)!, end, time]);
  return { update, runs, hasEdits };
}

export function isCovered({ runs }: Upload, clocks: Clocks): boolean {
  return runs.every(([client, , end]) => end <= (clocks.get(client) ?? 0));
}

/** Gives a function that says when a write was made, if it is one of `uploads`. */
export function timesOf(uploads: readonly Upload[]): (write: Y.ID) => number | undefined {
  return ({ client, clock }) => {
    const holds = ([other, start, end]: Run): boolean =>
      other === client && start <= clock && clock < end;
    for (const { runs } of uploads) {
      const run = runs.find(holds);
      if (run) return run[3];
    }
    return undefined;
  };
}

type Decoded = ReturnType<typeof Y.decodeUpdate>;

/** Yjs reads an update into its parts, and has no function that writes those again. */
function encodeUpdate({ structs, ds }: Decoded): Uint8Array {
  const encoder = new Y.UpdateEncoderV1();
  const write = (...numbers: number[]): void =>
    numbers.forEach((number) => writeVarUint(encoder.restEncoder, number));
  const byClient = new Map<number, Decoded['structs']>();
  for (const struct of structs) {
    if (!byClient.get(struct.id.client)?.push(struct)) byClient.set(struct.id.client, [struct]);
  }
  write(byClient.size);
  for (const [client, own] of byClient) {
    write(own.length, client, own[0]!.id.clock);
    for (const struct of own) struct.write(encoder, 0);
  }
  write(ds.clients.size);
  for (const [client, ranges] of ds.clients) {
    write(client, ranges.length);
    for (const { clock, len } of ranges) write(clock, len);
  }
  return encoder.toUint8Array();
}

/** Joins each run in which nothing is left to the next, so that runs do not pile up. */
function liveRuns(runs: readonly Run[], deleted: Decoded['ds']): Run[] {
  const isDead = ([client, start, end]: Run): boolean => {
    while (start < end && Y.isDeleted(deleted, Y.createID(client, start))) start++;
    return start === end;
  };
  const joined: Run[] = [];
  for (const [client, start, end, time] of runs) {
    const last = joined.at(-1);
    const continues =
      last?.[0] === client && last[2] === start && (last[3] === time || isDead(last));
    joined.push([client, continues ? joined.pop()![1] : start, end, time]);
  }
  return joined;
}

/**
 * Makes one upload of many, without the values that this device has replaced since. The document
 * cannot give that, as it also drops a write that has lost to another device's, and may yet win.
 */
export function squash(uploads: readonly Upload[]): Upload {
  if (uploads.length === 1) return uploads[0]!;
  const decoded = Y.decodeUpdate(Y.mergeUpdates(uploads.map(({ update }) => update)));
  for (const struct of decoded.structs) {
    if (struct instanceof Y.Item && struct.length === 1 && Y.isDeleted(decoded.ds, struct.id)) {
      struct.content = new Y.ContentDeleted(1);
    }
  }
  return {
    update: encodeUpdate(decoded),
    runs: liveRuns(
      uploads.flatMap(({ runs }) => runs),
      decoded.ds,
    ),
    hasEdits: uploads.some(({ hasEdits }) => hasEdits),
  };
}
