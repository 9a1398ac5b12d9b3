/**
 * Where documents are kept, each as one Yjs update.
 *
 * @typedef {object} Storage
 * @property {(name: string) => Promise<Uint8Array | undefined>} read
 * @property {(name: string, merge: Merge) => Promise<void>} update Stores what `merge` gives.
 * @property {() => Promise<unknown>} check Rejects if the storage does not answer.
 * @property {() => Promise<void>} close
 */

/** @typedef {(stored: Uint8Array | undefined) => Uint8Array} Merge */

import { createHash } from 'node:crypto';

/**
 * @param {string | Uint8Array} content
 * @returns {string}
 */
export function digest(content) {
  return createHash('sha256').update(content).digest('hex');
}
