// Where a start tag ends depends on the language around it. `<state-object {% if a > b %}undoable`
// is over at the first `>` for HTML, and not for the server. The later end is the safe one.

const HTML_TAG = /(?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*/y;

/** What opens or closes a part of a template: brackets, and the tags of PHP, ERB and their like. */
const TOKEN = /<[%?]|[%?]>|"[^"]*"|'[^'\n]*'|[{(})>]/g;

function endInHtml(text: string, start: number): number {
  HTML_TAG.lastIndex = start;
  return start + HTML_TAG.exec(text)![0].length;
}

/** With `skipsStrings` off, a stray apostrophe in a template's comment cannot hide a bracket. */
function endInTemplate(text: string, start: number, skipsStrings: boolean): number {
  let depth = 0;
  TOKEN.lastIndex = start;
  for (let match; (match = TOKEN.exec(text));) {
    const [token] = match;
    if (/^['"]/.test(token)) {
      if (!skipsStrings) TOKEN.lastIndex = match.index + 1;
    } else if (/^[<{(]/.test(token)) depth++;
    else if (token !== '>') depth--;
    else if (depth <= 0) return match.index;
  }
  return text.length;
}

/** The text from each match of `name` to the end of the start tag that it may begin. */
export function startTags(text: string, name: RegExp): string[] {
  const tags: string[] = [];
  for (const { 0: found, index } of text.matchAll(name)) {
    const start = index + found.length;
    const ends = [true, false].map((skipsStrings) => endInTemplate(text, start, skipsStrings));
    tags.push(text.slice(start, Math.max(endInHtml(text, start), ...ends)));
  }
  return tags;
}
