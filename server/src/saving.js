/** @import { Document, Extension, Hocuspocus } from '@hocuspocus/server' */
/** @import { Storage } from './storage/storage.js' */
import * as Y from 'yjs';
import { messageOf, refusal } from './errors.js';
import { digest } from './storage/storage.js';

/** In milliseconds: the pause between an edit and its save. A larger document waits longer. */
const MIN_DELAY = 100;
const MAX_DELAY = 5000;
const BYTES_PER_MILLISECOND = 2000;

/** One document in memory, and how it stands with the storage. */
class SavedDocument {
  /** Its size at the last load or save, plus that of the updates since. */
  size = 0;
  failures = 0;
  #document;
  #storage;
  #onSaved;
  #log;
  #isDirty = false;
  /** @type {string | undefined} The digest of the stored state that the document includes. */
  #included;
  /** @type {NodeJS.Timeout | undefined} */
  #timer;
  #lastSave = Promise.resolve();

  /**
   * @param {Document} document
   * @param {Storage} storage
   * @param {(message: string) => void} log
   * @param {() => void} onSaved
   */
  constructor(document, storage, log, onSaved) {
    this.#document = document;
    this.#storage = storage;
    this.#log = log;
    this.#onSaved = onSaved;
    // Updates from other instances count too, as the one that got them first may die unsaved.
    document.on('update', (update, origin) => {
      if (origin === this) return;
      this.size += update.length;
      this.#isDirty = true;
      this.#schedule();
    });
  }

  /**
   * Takes in what is stored, which another instance may have added to.
   *
   * @returns {Promise<void>}
   */
  async load() {
    this.#include(await this.#storage.read(this.#document.name));
  }

  /**
   * Saves until nothing is left, or a save fails. Says whether all is saved.
   *
   * @returns {Promise<boolean>}
   */
  async flush() {
    do await this.#save();
    while (this.#isDirty && !this.failures);
    return !this.#isDirty;
  }

  /**
   * The exact size. `size` still counts what has been overwritten since the last save.
   *
   * @returns {number}
   */
  measure() {
    return (this.size = Y.encodeStateAsUpdate(this.#document).length);
  }

  /** @returns {void} */
  stop() {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** @returns {void} */
  #schedule() {
    const delay = MIN_DELAY * 2 ** this.failures + this.size / BYTES_PER_MILLISECOND;
    this.#timer ??= setTimeout(() => this.#save().then(this.#onSaved), Math.min(delay, MAX_DELAY));
  }

  /** @returns {Promise<void>} */
  #save() {
    this.stop();
    return (this.#lastSave = this.#lastSave.then(() =>
      this.#isDirty ? this.#write() : undefined,
    ));
  }

  /** @returns {Promise<void>} */
  async #write() {
    const name = JSON.stringify(this.#document.name);
    try {
      await this.#storage.update(this.#document.name, (stored) => {
        this.#include(stored);
        this.#isDirty = false;
        const state = Y.encodeStateAsUpdate(this.#document);
        this.#included = digest(state);
        this.size = state.length;
        return state;
      });
      if (this.failures) this.#log(`Saved ${name} after all.`);
      this.failures = 0;
    } catch (error) {
      this.#log(`Saving ${name} failed, and will be tried again: ${messageOf(error)}`);
      this.#isDirty = true;
      this.failures++;
      this.#schedule();
    }
  }

  /**
   * @param {Uint8Array | undefined} stored
   * @returns {void}
   */
  #include(stored) {
    if (!stored || digest(stored) === this.#included) return;
    Y.applyUpdate(this.#document, stored, this);
    this.#included = digest(stored);
    this.size = Math.max(this.size, stored.length);
  }
}

/**
 * Loads and saves documents. Hocuspocus's own `onStoreDocument` is not used: a failure there ends
 * the process, and with Redis it skips a save whenever it does not get a lock.
 *
 * @implements {Extension}
 */
export class Saving {
  /** It runs last, so that nothing can edit a document between its last save and its unloading. */
  priority = 1;
  /** @type {Map<Document, SavedDocument>} */
  documents = new Map();
  #storage;
  #log;

  /**
   * @param {Storage} storage
   * @param {(message: string) => void} log
   */
  constructor(storage, log) {
    this.#storage = storage;
    this.#log = log;
  }

  /** @returns {number} */
  get failedSaves() {
    return [...this.documents.values()].filter(({ failures }) => failures).length;
  }

  /**
   * @param {{ document: Document, instance: Hocuspocus }} payload
   * @returns {Promise<void>}
   */
  async onLoadDocument({ document, instance }) {
    // A document that could not be saved when its last client left is unloaded after the retry.
    const saved = new SavedDocument(document, this.#storage, this.#log, () => {
      if (!saved.failures && !document.isDestroyed) void instance.unloadDocument(document);
    });
    try {
      await saved.load();
    } catch (error) {
      this.#log(`Loading ${JSON.stringify(document.name)} failed: ${messageOf(error)}`);
      document.destroy();
      throw refusal('unavailable');
    }
    this.documents.set(document, saved);
    document.on('destroy', () => {
      saved.stop();
      this.documents.delete(document);
    });
  }

  /**
   * @param {{ document: Document }} payload
   * @returns {Promise<void>}
   */
  async beforeUnloadDocument({ document }) {
    if (!(await this.documents.get(document)?.flush())) throw refusal('unavailable');
  }

  /**
   * Takes in what other instances have stored. A failure is only logged: the next save merges too.
   *
   * @param {Document} document
   * @returns {Promise<void>}
   */
  async reload(document) {
    try {
      await this.documents.get(document)?.load();
    } catch (error) {
      this.#log(`Reading ${JSON.stringify(document.name)} again failed: ${messageOf(error)}`);
    }
  }

  /** @returns {Promise<void>} */
  async close() {
    const all = [...this.documents.values()];
    const unsaved = (await Promise.all(all.map((saved) => saved.flush()))).filter((ok) => !ok);
    for (const document of this.documents.keys()) document.destroy();
    await this.#storage.close();
    if (unsaved.length) throw new Error(`${unsaved.length} of the documents could not be saved.`);
  }
}
