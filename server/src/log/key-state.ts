import type { EntryContent, KeyFacts } from './entries.js';
import { lineOf } from './generations.js';
import { KeyDocument } from './key-document.js';

/** One generation of a key, as its log holds it. A seal or a purge replaces the whole object. */
export class KeyState {
  readonly facts: KeyFacts;
  /** When a device of the first release has last been seen, or 0. */
  olderDeviceAt = 0;
  /** Older devices that raise the version leave the lower one open, so there can be several. */
  readonly #documents = new Map<number, KeyDocument>();

  constructor(facts: KeyFacts, ...documents: KeyDocument[]) {
    this.facts = facts;
    for (const document of documents) this.#documents.set(document.version, document);
  }

  /** The documents that hold anything. */
  get documents(): KeyDocument[] {
    return [...this.#documents.values()].filter(({ isEmpty }) => !isEmpty);
  }

  /** The document of the highest version that holds anything. */
  get highest(): KeyDocument | undefined {
    let highest: KeyDocument | undefined;
    for (const document of this.#documents.values()) {
      if (!document.isEmpty && document.version > (highest?.version ?? -1)) highest = document;
    }
    return highest;
  }

  /** Whether it needs no log: it is empty, and has the generation that a key without a log has. */
  get isBlank(): boolean {
    return !this.highest && !this.facts.isSeeded;
  }

  /** The room's document, for a device that has declared this version. */
  current(declared: number): KeyDocument {
    return this.highest ?? this.document(declared);
  }

  document(version: number): KeyDocument {
    if (!this.#documents.has(version)) this.#documents.set(version, new KeyDocument(version));
    return this.#documents.get(version)!;
  }

  isPurged(generation: string): boolean {
    return lineOf(generation) <= (this.facts.purgedAt ?? -1);
  }

  replay({ edits, olderDeviceAt = 0 }: EntryContent): void {
    for (const edit of edits) this.document(edit.version).replay(edit);
    this.olderDeviceAt = Math.max(this.olderDeviceAt, olderDeviceAt);
  }

  /** The content of an entry that can stand for the whole log. */
  whole(previous: number): EntryContent {
    const { facts, olderDeviceAt } = this;
    return { previous, facts, olderDeviceAt, edits: this.documents.map((one) => one.whole()) };
  }
}
