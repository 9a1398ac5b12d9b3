import { STRING } from '../expression/tokens.js';

const MEMBER = String.raw`\.[\p{ID_Continue}$]+|\[\d+\]`;
const STRING_HERE = new RegExp(STRING, 'y');

/** The shorthand's word for a name: with `prefix`, only `u.name`; otherwise a bare `vis` too. */
export function wordFor(name: string, needsMember: boolean): string {
  const escaped = name.replace(/[^\w]/gu, (sign) => `\\u{${sign.codePointAt(0)!.toString(16)}}`);
  const withMembers = `${escaped}(?:${MEMBER})+`;
  // A class such as `vis-row` is one word.
  return needsMember ? withMembers : `${withMembers}|(?<!-)${escaped}(?!-)`;
}

export function shorthandOf(words: readonly string[]): RegExp | undefined {
  if (!words.length) return undefined;
  const letter = String.raw`[\p{ID_Continue}$]`;
  return new RegExp(`(?<!${letter}\\.?)(${words.join('|')})(?!${letter})`, 'u');
}

/** What opens and what closes a hole. */
export type Delimiters = readonly [open: string, close: string];

/** How holes are written. A template inherits this from the markup around it. */
export interface HoleSyntax {
  /** The names that the shorthand looks for. */
  readonly words: readonly string[];
  readonly delimiters: Delimiters;
}

export const BRACES: Delimiters = ['{{', '}}'];

/** Where the delimiter is that closes a hole. One in its strings, objects or lists does not. */
function closeOf(text: string, from: number, close: string): number {
  for (let at = from, depth = 0; at < text.length && depth >= 0; at++) {
    if (!depth && text.startsWith(close, at)) return at;
    STRING_HERE.lastIndex = at;
    if (STRING_HERE.test(text)) at = STRING_HERE.lastIndex - 1;
    else if ('{[('.includes(text[at]!)) depth++;
    else if ('}])'.includes(text[at]!)) depth--;
  }
  return text.indexOf(close, from);
}

/** Splits text at its holes: plain text stands at the even positions, expressions at the odd. */
export function splitHoles(text: string, [open, close]: Delimiters, shorthand?: RegExp): string[] {
  const pieces: string[] = [];
  const addPlain = (plain: string): unknown =>
    pieces.push(...(shorthand ? plain.split(shorthand) : [plain]));
  let at = 0;
  for (let start, end; (start = text.indexOf(open, at)) >= 0; at = end + close.length) {
    end = closeOf(text, start + open.length, close);
    if (end < 0) break;
    addPlain(text.slice(at, start));
    pieces.push(text.slice(start + open.length, end).trim());
  }
  addPlain(text.slice(at));
  return pieces;
}
