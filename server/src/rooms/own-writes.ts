import { randomInt } from 'node:crypto';
import { project } from '../../../src/sync/document/project.js';
import {
  MAX_VALUES,
  TooLarge,
  Writer,
  type WriterMemory,
} from '../../../src/sync/document/writer.js';
import { FIRST_GATE_CLIENT } from '../../../src/sync/protocol.js';
import type { KeyDocument, Stamp } from '../log/key-document.js';
import { Spoiled, type Turn } from '../log/turn.js';
import { viewOf } from '../log/view.js';

/** To a device, the server's own writes are those of one more device, and no corrections. */
const writerIds = new WeakMap<KeyDocument, number>();

/** Writes what differs between a frozen value and what the document shows. It passes no rules. */
export function writeValue(
  turn: Turn,
  document: KeyDocument,
  value: unknown,
  maxDocument: number,
): void {
  const { doc, maps } = document;
  const tree = viewOf(document);
  const memory: WriterMemory = { locals: new Set(), removed: [] };
  const [gateId, valuesBefore, sizeBefore] = [doc.clientID, tree.size, document.size];
  if (!writerIds.has(document)) writerIds.set(document, randomInt(FIRST_GATE_CLIENT));
  doc.clientID = writerIds.get(document)!;
  try {
    const edit = document.edit((transaction) => {
      new Writer(tree, 'server', memory).write(value);
      const stamp: Stamp = { time: Date.now() };
      const names = [...(transaction.changed.get(maps.values as never) ?? [])] as string[];
      return names.filter((name) => maps.values.has(name)).map((name) => [name, stamp]);
    });
    if (edit) turn.record(document, edit);
  } catch (cause) {
    throw cause instanceof TooLarge
      ? new Spoiled(`A key holds at most ${MAX_VALUES} values.`)
      : cause;
  }
  doc.clientID = gateId;
  project(tree.root);
  if (memory.locals.size)
    throw new Spoiled('A room cannot hold a Blob, or a field named __proto__.');
  const mayHaveGrown = tree.size >= valuesBefore && document.size > maxDocument;
  if (mayHaveGrown && document.measure() > Math.max(maxDocument, sizeBefore)) {
    throw new Spoiled(`The key would be larger than the ${maxDocument} bytes that are allowed.`);
  }
}
