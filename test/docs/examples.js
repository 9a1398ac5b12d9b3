/** Finds the examples in a page of the manual. CONTRIBUTING.md describes how they are written. */

const SCRIPTS = ['js', 'jsx', 'ts', 'tsx'];
const FENCE = /^( *)(`{3,})(\w*)([^\n]*)\n([^]*?)^ *\2 *$/;
const NOTE = /<!--\s*(setup|serve|shows|check):([^]*?)-->/;
const BLOCK = new RegExp(`${FENCE.source}|${NOTE.source}`, 'gm');

/**
 * Gives `{ line, html, steps, routes, errors }` for each example. `steps` holds its scripts in
 * order, the hidden ones too.
 */
export function findExamples(markdown) {
  const examples = [];
  // `setup` and `serve` notes stand before the example that they belong to.
  let upcoming = { steps: [], routes: {} };
  let current;

  for (const match of markdown.matchAll(BLOCK)) {
    const [, , , language, info, code, note, text] = match;
    const line = markdown.slice(0, match.index).split('\n').length;

    if (note === 'setup') upcoming.steps.push(text);
    else if (note === 'serve') {
      const [, address, body] = text.trim().match(/^(\S+)\s*([^]*)$/);
      upcoming.routes[address] = body;
    } else if (note) {
      if (!current) throw new Error(`The "${note}" note in line ${line} follows no example.`);
      current.steps.push(note === 'shows' ? `await shows(${JSON.stringify(text.trim())});` : text);
    } else if (language === 'html' || SCRIPTS.includes(language)) {
      const flags = info.trim().split(/\s+/);
      if (flags.includes('fragment') || flags[0].endsWith('.js')) continue;
      if (!flags.includes('continued')) {
        current = { line, html: '', steps: [], routes: {}, errors: false };
        examples.push(current);
      } else if (!current) throw new Error(`The example in line ${line} continues nothing.`);

      current.errors ||= flags.includes('errors');
      current.steps.push(...upcoming.steps);
      Object.assign(current.routes, upcoming.routes);
      upcoming = { steps: [], routes: {} };
      if (language === 'html') current.html += code;
      else current.steps.push(code);
    }
  }
  return examples;
}

/** The code of the block that has this file name after its language. */
export function findFile(markdown, name) {
  const block = [...markdown.matchAll(BLOCK)].find((match) => match[4]?.trim() === name);
  if (!block) throw new Error(`No block is named ${name}.`);
  return block[5];
}
