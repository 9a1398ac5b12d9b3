import { STRING } from '../expression/tokens.js';

const MEMBER = String.raw`\.[\p{ID_Continue}$]+|\[\d+\]`;
const BRACE_OR_STRING = new RegExp(`[{}]|${STRING}`, 'g');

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

/** Where the `}}` is that closes a hole. Those in its strings and objects do not. */
function closeOf(text: string, from: number): number {
  let depth = 0;
  BRACE_OR_STRING.lastIndex = from;
  for (let found; depth >= 0 && (found = BRACE_OR_STRING.exec(text));) {
    if (!depth && text.startsWith('}}', found.index)) return found.index;
    if (found[0] === '{') depth++;
    else if (found[0] === '}') depth--;
  }
  return text.indexOf('}}', from);
}

/** Splits text at its holes: plain text stands at the even positions, expressions at the odd. */
export function splitHoles(text: string, shorthand?: RegExp): string[] {
  const pieces: string[] = [];
  const addPlain = (plain: string): unknown =>
    pieces.push(...(shorthand ? plain.split(shorthand) : [plain]));
  let at = 0;
  for (let open, close; (open = text.indexOf('{{', at)) >= 0; at = close + 2) {
    close = closeOf(text, open + 2);
    if (close < 0) break;
    addPlain(text.slice(at, open));
    pieces.push(text.slice(open + 2, close).trim());
  }
  addPlain(text.slice(at));
  return pieces;
}
