import { generateNKeysBetween } from 'fractional-indexing';
import { DELETED } from './cells.js';
import { hash } from './hidden-ids.js';
import { HIDDEN_ID } from './names.js';
import type { Node } from './node.js';
import { isPosition } from './positions.js';

// A shared text is the string that it started from, and one cell for each character that was typed
// or deleted since. Two devices that start from one string write the same cell for it, so it is
// there once. Every device can read such a text. Writing one takes `statekeep/sync/text`.

/** One code point of a text. */
export interface Character {
  readonly segment: string;
  readonly position: string;
  readonly text: string;
}

/** Starts the segments of the characters that belong to the text which started from `start`. */
export function prefixOf(start: string): string {
  return `${HIDDEN_ID}${hash(start).slice(-5)}.`;
}

/** The characters that the text of `node` shows, in order. */
export function charactersOf(node: Node, start: string): Character[] {
  const prefix = prefixOf(start);
  const points = [...start];
  const characters = generateNKeysBetween(null, null, points.length)
    .map((position, at) => ({ segment: prefix + position, position, text: points[at]! }))
    .filter(({ segment }) => node.children?.get(segment)?.real !== DELETED);
  for (const [segment, { real }] of node.children ?? []) {
    if (real?.kind !== 'leaf' || typeof real.value !== 'string') continue;
    const [position, writer] = segment.slice(prefix.length).split('.');
    if (segment.startsWith(prefix) && writer && isPosition(position)) {
      characters.push({ segment, position, text: real.value });
    }
  }
  // The dot behind a position sorts before all of its digits.
  return characters.sort((a, b) => (a.segment < b.segment ? -1 : 1));
}

/** Works out the string of a shared text, and shows the nodes of its characters. */
export function buildText(node: Node, start: string): string {
  const characters = charactersOf(node, start);
  for (const { segment, text } of characters) node.children?.get(segment)?.show(text);
  return characters.map(({ text }) => text).join('');
}
