import { isContainer } from '../../../src/tree/nodes.js';

const NOT_ASCII = /[^ -~\n]/;
const ACCENTS = /[\u0300-\u036f]/g;
/** The letters that Unicode does not split into a plain letter and an accent. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
};
const UNSPLIT = /[ßæœøłđıς]/g;

/** Takes the case and the accents out of a text. */
function fold(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  const bare = text.normalize('NFKD').replace(ACCENTS, '').toLowerCase();
  // Hangul and kana are composed again, or a syllable would match a part of another.
  return bare.replace(UNSPLIT, (letter) => PLAIN[letter]!).normalize();
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  return isContainer(value) ? Object.values(value).map(textOf).join('\n') : String(value ?? '');
}

/** A filter asks with the same query for every item, so the last one's words are kept. */
let lastQuery: unknown;
let words: string[] = [];

/** Whether every word of `query` is in `text`, or in any of a list of texts. */
export function matches(text: unknown, query: unknown): boolean {
  if (query !== lastQuery) {
    lastQuery = query;
    words = fold(textOf(query)).match(/\S+/g) ?? [];
  }
  if (!words.length) return true;
  const folded = fold(textOf(text));
  for (const word of words) if (!folded.includes(word)) return false;
  return true;
}
