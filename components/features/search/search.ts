import { isContainer } from '../../../src/tree/nodes.js';
import { boundedCache } from '../../expression/cache.js';
import { fold, NOT_ASCII } from './fold.js';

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
