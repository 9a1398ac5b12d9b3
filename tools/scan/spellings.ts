import { decodeHTML } from 'entities/decode';

const ESCAPE = /\\(?:u\{([\da-f]{1,5})\}|u([\da-f]{4})|x([\da-f]{2})|(\r?\n)|(.))/gi;

/** What the escapes of a script's strings stand for. Any white space will do for another. */
function decodeEscapes(text: string): string {
  return text.replace(ESCAPE, (_, long, four, two, lineEnd, character: string) => {
    const code: string | undefined = long ?? four ?? two;
    if (code) return String.fromCodePoint(parseInt(code, 16));
    return lineEnd ? '' : /[nrtf]/.test(character) ? ' ' : character;
  });
}

/** `element.dataset.bindOpen` sets `data-bind-open`. */
function expandDataset(text: string): string {
  return text.replace(/\bdataset(?:\.|\[['"`])(\w+)/g, (_, name: string) => {
    return ` data-${name.replace(/[A-Z]/g, '-$&')}`;
  });
}

/**
 * The ways to read a file: as it stands, and as markup inside a script's strings, each with and
 * without its character references decoded. The scan need not know which of them is right.
 */
export function spellingsOf(text: string): string[] {
  const texts = [text, expandDataset(decodeEscapes(text))];
  return [...new Set([...texts, ...texts.map((one) => decodeHTML(one))])];
}
