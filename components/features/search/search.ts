import { isContainer } from '../../../src/tree/nodes.js';
import { boundedCache } from '../../expression/cache.js';

const NOT_ASCII = /[^ -~\n]/;
const ACCENTS = /[\u0300-\u036f]/g;
/**
 * The letters that Unicode does not split into a plain letter and an accent. They are given by
 * number, because a classic script is read in the page's encoding, which need not be UTF-8.
 */
const PLAIN: Record<number, string> = {
  0xdf: 'ss', // ß
  0xe6: 'ae', // æ
  0xf8: 'o', // ø
  0x111: 'd', // đ
  0x131: 'i', // ı
  0x142: 'l', // ł
  0x153: 'oe', // œ
  0x3c2: String.fromCharCode(0x3c3), // ς, which is σ at the end of a word
};
const UNSPLIT = /[\xdf\xe6\xf8\u0111\u0131\u0142\u0153\u03c2]/g;

/** Takes the case and the accents out of a text. */
function fold(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  const bare = text.normalize('NFKD').replace(ACCENTS, '').toLowerCase();
  // Hangul and kana are composed again, or a syllable would match a part of another.
  return bare.replace(UNSPLIT, (letter) => PLAIN[letter.charCodeAt(0)]!).normalize();
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  return isContainer(value) ? Object.values(value).map(textOf).join('\n') : String(value ?? '');
}

/** A word of a query, with a search that settles most texts without folding them. */
interface Word {
  readonly folded: string;
  /** Finds the word in any case, or else a letter that folding might turn into a part of it. */
  readonly search: RegExp | undefined;
}

function wordOf(folded: string): Word {
  // A pattern has a greatest length.
  if (NOT_ASCII.test(folded) || folded.length > 100) return { folded, search: undefined };
  return {
    folded,
    search: new RegExp(`${folded.replace(/\W/g, '\\$&')}|${NOT_ASCII.source}`, 'gi'),
  };
}

/** A filter asks with the same few queries for every item, so their words are kept. */
const wordsByQuery = boundedCache<Word[]>(100);
let lastQuery: unknown;
let words: Word[] = [];

/** Whether every word of `query` is in `text`, or in any of a list of texts. */
export function matches(text: unknown, query: unknown): boolean {
  if (query !== lastQuery) {
    lastQuery = query;
    const asked = textOf(query);
    words = wordsByQuery(asked, () => (fold(asked).match(/\S+/g) ?? []).map(wordOf));
  }
  if (!words.length) return true;
  const whole = textOf(text);
  let folded: string | undefined;
  for (const { folded: word, search } of words) {
    if (search) {
      search.lastIndex = 0;
      if (!search.test(whole)) return false;
      // A match that ends in a visible ASCII character is the word itself.
      const last = whole.charCodeAt(search.lastIndex - 1);
      if (last > 0x20 && last < 0x7f) continue;
    }
    if (!(folded ??= fold(whole)).includes(word)) return false;
  }
  return true;
}
