import { randomBytes } from 'node:crypto';
import { FIRST_GENERATION } from '../../../src/sync/protocol.js';

// A generation's id is `<line>.<number>.<secret>`. A line is the time at which a key was first
// sealed, or last purged, and the number counts the seals since. So an id alone says whether it is
// earlier than another, or was purged, and no list of past generations is kept.

const ID = /^(\d{1,15})\.(\d{1,15})\.[\w-]{1,40}$/;

export function isGeneration(id: unknown): id is string {
  return id === FIRST_GENERATION || (typeof id === 'string' && ID.test(id));
}

function partsOf(id: string): { line: number; number: number } {
  const [, line = 0, number = 0] = ID.exec(id) ?? [];
  return { line: Number(line), number: Number(number) };
}

export function lineOf(id: string): number {
  return partsOf(id).line;
}

export function newSecret(): string {
  return randomBytes(12).toString('base64url');
}

export function firstOfLine(line: number, secret = newSecret()): string {
  return `${line}.1.${secret}`;
}

export function generationAfter(id: string): string {
  if (id === FIRST_GENERATION) return firstOfLine(Date.now());
  const { line, number } = partsOf(id);
  return `${line}.${number + 1}.${newSecret()}`;
}

export function isEarlier(id: string, than: string): boolean {
  const [one, other] = [partsOf(id), partsOf(than)];
  return one.number < other.number && (id === FIRST_GENERATION || one.line === other.line);
}
