import { createHash } from 'node:crypto';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import { Damaged } from '../errors.js';
import type { LogEntry } from '../storage/storage.js';

// What the entries of a log hold. docs/sync-server.md describes it, and it is a promise.

const FORMAT = 1;
const CHECKSUM = 8;

/** What is true of a key as a whole. It stands in the first entry of its log. */
export interface KeyFacts {
  readonly generation: string;
  /** The generation began with a seal or a refill. */
  readonly isSeeded?: boolean;
  /** No sealed copy holds anything that the generation's first update does not hold. */
  readonly isClean?: boolean;
  /** The generations of a line that began at or before this time were purged. */
  readonly purgedAt?: number;
  /** The versions that the first generation had when it was sealed. Missing if that is not known. */
  readonly firstVersions?: readonly number[];
}

/** One update of a document, as it has left the gate. */
export interface Edit {
  readonly version: number;
  readonly data: Uint8Array;
  /** When the cells of `values` that it holds were written, in milliseconds since 1970. */
  readonly times: readonly (readonly [time: number, cells: readonly string[]])[];
  /** The write that a cell stands for, where the gate has written its value again. */
  readonly sources: readonly (readonly [cell: string, client: number, clock: number])[];
}

export interface EntryContent {
  /** The sequence of the entry that this one follows, or of the last one that it replaces. */
  readonly previous: number;
  /** An entry that has these holds the whole key. */
  readonly facts?: KeyFacts;
  /** It holds the whole key, and nothing that the entries up to `previous` did not hold. */
  readonly isSummary?: boolean;
  /** When a device of the first release has last been seen. */
  readonly olderDeviceAt?: number;
  readonly edits: readonly Edit[];
}

/**
 * A sequence is the time in microseconds, where that is high enough. So a log that was deleted or
 * restored from a backup never comes to a number that an instance knows with another content.
 */
export function sequenceAfter(previous: number): number {
  return Math.max(previous + 1, Date.now() * 1000);
}

export function timeOf(sequence: number): number {
  return Math.floor(sequence / 1000);
}

function checksumOf(name: string, sequence: number, body: Uint8Array): Buffer {
  const hash = createHash('sha256').update(`${name}\n${sequence}\n`).update(body);
  return hash.digest().subarray(0, CHECKSUM);
}

export function encodeEntry(name: string, sequence: number, content: EntryContent): LogEntry {
  const encoder = encoding.createEncoder();
  const edits = content.edits.map((edit) => ({ ...edit, data: undefined }));
  encoding.writeVarUint(encoder, FORMAT);
  encoding.writeVarString(encoder, JSON.stringify({ ...content, edits }));
  for (const { data } of content.edits) encoding.writeVarUint8Array(encoder, data);
  const body = encoding.toUint8Array(encoder);
  return { sequence, data: Buffer.concat([checksumOf(name, sequence, body), body]) };
}

export function decodeEntry(name: string, { sequence, data }: LogEntry): EntryContent {
  const body = data.subarray(CHECKSUM);
  if (!checksumOf(name, sequence, body).equals(data.subarray(0, CHECKSUM))) {
    throw new Damaged(`The log is damaged. Its entry ${sequence} has a wrong checksum.`);
  }
  const decoder = decoding.createDecoder(body);
  if (decoding.readVarUint(decoder) !== FORMAT) {
    throw new Error('A newer release of the server has written the log.');
  }
  const content = JSON.parse(decoding.readVarString(decoder)) as EntryContent;
  const edits = content.edits.map((edit) => ({
    ...edit,
    data: decoding.readVarUint8Array(decoder),
  }));
  return { ...content, edits };
}
