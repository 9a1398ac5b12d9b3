import { formatPath } from '../../src/path/format.js';
import { isContainer, isPlainObject, typeOf, type Fields } from '../../src/tree/nodes.js';
import type { Patch } from '../../src/tree/patch.js';

const MAX_TEXT = 120;
const MAX_FIELDS = 4;

const names = new WeakMap<Fields, string[]>();

/** An object's field names. They are kept, since listing those of a large one takes a while. */
export function namesOf(fields: Fields): string[] {
  if (!names.has(fields)) names.set(fields, Object.keys(fields));
  return names.get(fields)!;
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

function summarizeLeaf(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.slice(0, MAX_TEXT)) + (value.length > MAX_TEXT ? '…' : '');
  }
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || !value || value instanceof RegExp) return String(value);
  if (value instanceof Date) return `Date(${value.toJSON() ?? 'invalid'})`;
  const { name, size, byteLength } = value as Partial<File & ArrayBuffer>;
  const bytes = value instanceof Blob ? size : byteLength;
  const details = [name, bytes === undefined ? size : count(bytes, 'byte')];
  return `${typeOf(value)}(${details.filter((detail) => detail !== undefined).join(', ')})`;
}

/** A value in one short line, however large it is. */
export function summarize(value: unknown, nested = false): string {
  if (!isContainer(value)) return summarizeLeaf(value);
  if (!isPlainObject(value)) return value.length ? `[${count(value.length, 'item')}]` : '[]';
  if (nested) return '{…}';
  const all = namesOf(value);
  const shown = all.slice(0, MAX_FIELDS).map((name) => `${name}: ${summarize(value[name], true)}`);
  if (all.length > MAX_FIELDS) shown.push(`… ${count(all.length, 'field')}`);
  return `{${shown.join(', ')}}`;
}

/** A patch as its path and what happened there. */
export function summarizePatch(patch: Patch): [path: string, change: string] {
  const path = formatPath(patch.path);
  if (patch.op === 'set') {
    if (patch.value === undefined) return [path, `deleted ${summarize(patch.previous)}`];
    const from = patch.previous === undefined ? '' : `${summarize(patch.previous)} `;
    return [path, `${from}→ ${summarize(patch.value)}`];
  }
  const edits = { added: [], removed: [], moved: [] } as Record<string, unknown[]>;
  for (const { from, to, item } of patch.edits) {
    edits[from === undefined ? 'added' : to === undefined ? 'removed' : 'moved']!.push(item);
  }
  const parts = Object.entries(edits)
    .filter(([, items]) => items.length)
    .map(([verb, items]) =>
      items.length === 1
        ? `${verb} ${summarize(items[0])}`
        : `${verb} ${count(items.length, 'item')}`,
    );
  return [path, parts.join(', ')];
}
