import { createHash } from 'node:crypto';
import { Damaged } from '../errors.js';
import type { LogEntry } from './storage.js';

// A file is one line with the log's name, and then its entries. An entry is a head with its length,
// its sequence and a checksum of these two, then its data, and then its sequence again.

const SIGNATURE = 'statekeep-log 1 ';
const [LENGTH, CHECKSUM] = [4, 4];
export const SEQUENCE = 8;
const HEAD = LENGTH + SEQUENCE + CHECKSUM;

function checksumOf(head: Buffer): Buffer {
  const checked = head.subarray(0, LENGTH + SEQUENCE);
  return createHash('sha256').update(checked).digest().subarray(0, CHECKSUM);
}

export function firstLine(name: string): Buffer {
  return Buffer.from(`${SIGNATURE}${name}\n`);
}

/** The name of the log whose file starts with these bytes. */
export function nameIn(start: Buffer): string | undefined {
  const [line = ''] = start.toString().split('\n', 1);
  return line.startsWith(SIGNATURE) ? line.slice(SIGNATURE.length) : undefined;
}

export function frame({ sequence, data }: LogEntry): Buffer {
  const head = Buffer.alloc(HEAD);
  head.writeUInt32BE(data.length);
  head.writeDoubleBE(sequence, LENGTH);
  checksumOf(head).copy(head, LENGTH + SEQUENCE);
  return Buffer.concat([head, data, head.subarray(LENGTH, LENGTH + SEQUENCE)]);
}

/**
 * Reads a file's entries, and says how many of its bytes they take. What is left is an append that a
 * crash has cut short, and that nobody was told of. Anything else that is wrong throws.
 */
export function parse(name: string, bytes: Buffer): { entries: LogEntry[]; length: number } {
  const line = firstLine(name);
  if (!bytes.subarray(0, line.length).equals(line)) throw new Damaged('It has a wrong first line.');
  const entries: LogEntry[] = [];
  let at = line.length;
  while (at + HEAD <= bytes.length) {
    const head = bytes.subarray(at, at + HEAD);
    if (!checksumOf(head).equals(head.subarray(-CHECKSUM))) {
      // After a power cut, a file can be longer than what has reached the disk.
      if (bytes.subarray(at).every((byte) => !byte)) break;
      throw new Damaged(`The entry at byte ${at} has a wrong checksum.`);
    }
    const end = at + HEAD + head.readUInt32BE();
    if (end + SEQUENCE > bytes.length) break;
    const sequence = head.readDoubleBE(LENGTH);
    if (bytes.readDoubleBE(end) !== sequence) {
      if (bytes.subarray(end).every((byte) => !byte)) break;
      throw new Damaged(`The entry at byte ${at} has a wrong end.`);
    }
    entries.push({ sequence, data: bytes.subarray(at + HEAD, end) });
    at = end + SEQUENCE;
  }
  // The first entry is never appended, so no crash can cut it short.
  if (!entries.length) throw new Damaged('It has no whole entry.');
  return { entries, length: at };
}
