/** Where a text stops being JSON, and why. */
export type JsonSyntaxError = [at: number, cause: string];

const SPACE = /[ \t\n\r]*/y;
const LITERAL = /true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex -- these are the characters that JSON forbids in a string
const STRING_PART = /[^"\\\0-\x1f]+|\\(["\\/bfnrt]|u[\da-fA-F]{4})/y;

const VALUE = 'a value';
const NAME = 'a name in double quotes';
const COLON = '":"';
const END = 'the end';

function nameToken(rest: string): string {
  if (/^<[!?a-z]/i.test(rest)) return 'HTML or XML';
  if (/^\/[/*]/.test(rest)) return 'a comment';
  const [found] = /^\w+|^./su.exec(rest)!;
  const code = found.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return /[\s\p{C}\ufffd]/u.test(found) ? `the character U+${code}` : `"${found}"`;
}

/**
 * Finds the first fault in a text that `JSON.parse` has refused. Engines word their own errors
 * differently, and some give no position at all. It keeps its own stack, so depth cannot crash it.
 */
export function findSyntaxError(text: string): JsonSyntaxError {
  const closers: string[] = [];
  let at = 0;
  let wanted = VALUE;
  let last = '';

  const take = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    const found = pattern.test(text);
    if (found) at = pattern.lastIndex;
    return found;
  };
  const cutOff = (): JsonSyntaxError => [text.length, 'it ends too early, as if it was cut off'];

  for (;;) {
    take(SPACE);
    const char = text[at];
    const closer = closers.at(-1);
    if (!char) return last ? cutOff() : [0, 'it is empty'];

    let next: string | undefined;
    if (char === '"' && (wanted === VALUE || wanted === NAME)) {
      for (at++; take(STRING_PART););
      if (/^(\\(u[\da-fA-F]*)?)?$/.test(text.slice(at, at + 6))) return cutOff();
      if (text[at] === '\\') return [at, 'a backslash in a string must be doubled'];
      if (text[at] !== '"') return [at, 'a string is not closed, or holds a raw line end or tab'];
      if (wanted === NAME) next = COLON;
    } else if (char === closer && last !== ':' && wanted !== COLON) {
      if (last === ',') return [at, `a comma must not stand before "${char}"`];
      closers.pop();
    } else if (wanted === VALUE && (char === '[' || char === '{')) {
      closers.push(char === '[' ? ']' : '}');
      next = char === '[' ? VALUE : NAME;
    } else if (wanted === COLON && char === ':') {
      next = VALUE;
    } else if (char === ',' && wanted.startsWith('","')) {
      next = closer === ']' ? VALUE : NAME;
    } else if (wanted === VALUE && take(LITERAL)) {
      at--;
    } else {
      const rest = text.slice(at, at + 20);
      if (closer && /^(t|tru?|f|fa|fals?|n|nul?|-|\.|[eE][+-]?)$/.test(rest)) return cutOff();
      return [at, `expected ${wanted} but found ${nameToken(rest)}`];
    }
    at++;
    last = char;
    wanted = next ?? (closers.length ? `"," or "${closers.at(-1)}"` : END);
  }
}
