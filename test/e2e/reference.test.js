import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import ts from 'typescript';
import manifest from '../../package.json' with { type: 'json' };
import { readPage } from '../docs/pages.js';
import { ROOT } from './support/bundle.js';

// Compares docs/reference.md with the source, and with the build that `npm test` has made of it.

const sections = new Map(
  readPage('docs/reference.md')
    .split(/^#+ /m)
    .map((section) => [section.split('\n', 1)[0].replaceAll('`', ''), section]),
);

/** The code in the links that start the table rows under these headings. */
function entriesIn(...headings) {
  const links = headings.flatMap((heading) => [
    ...sections.get(heading).matchAll(/^\| \[(.*?)\]\(/gm),
  ]);
  return links.flatMap(([, text]) => text.match(/`[^`]+`/g).map((code) => code.slice(1, -1)));
}

/** The name alone: `read` for `read(path)`, and `data-on-` for `data-on-EVENT="…"`. */
const nameOf = (entry) =>
  entry
    .replace(/^new /, '')
    .match(/^[<.]?([\w$-]*)/)[1]
    .replace(/-[A-Z]+$/, '-');

function assertLists(headings, names) {
  const listed = entriesIn(...[headings].flat()).map(nameOf);
  const without = (all, others) =>
    [...new Set(all)].filter((name) => name && !others.includes(name));
  const differences = { unlisted: without(names, listed), unknown: without(listed, names) };
  assert.deepEqual(differences, { unlisted: [], unknown: [] });
}

describe('the reference lists the exports', () => {
  const entryPoints = Object.entries(manifest.exports)
    .filter(([name, target]) => target.types && !name.startsWith('./dist/'))
    .map(([name, { types }]) => [name.replace('.', 'statekeep'), join(ROOT, types)]);
  const program = ts.createProgram(
    entryPoints.map(([, file]) => file),
    { strict: true, module: ts.ModuleKind.NodeNext },
  );
  const checker = program.getTypeChecker();
  const exported = entryPoints.flatMap(([entry, file]) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .map((alias) => {
        const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
        // The single features export parts of `statekeep/elements`, and all bundlers get the same.
        const heading = entry
          .replace(/(elements)\/.*/, '$1')
          .replace(/rollup|esbuild|webpack/, 'vite');
        return { heading, name: alias.name, symbol, isValue: symbol.flags & ts.SymbolFlags.Value };
      }),
  );
  const values = exported.filter(({ isValue }) => isValue);
  const headings = [...new Set(values.map(({ heading }) => heading))];

  for (const heading of headings) {
    it(`of ${heading}`, () => {
      assertLists(
        heading,
        values.filter((value) => value.heading === heading).map(({ name }) => name),
      );
    });
  }

  it('that are types', () => {
    assertLists(
      'Types',
      exported.filter(({ isValue }) => !isValue).map(({ name }) => name),
    );
  });

  /** The shape of a list of parameters: `x x? ...` for `(path, options?, ...rest)`. */
  const shapeOf = (parameters) =>
    parameters
      .map((text) => (text.startsWith('...') ? '...' : text.endsWith('?') ? 'x?' : 'x'))
      .join(' ');

  /** The shape that covers all overloads. A parameter is optional if any of them lacks it. */
  function shapeInSource(signatures) {
    const lists = signatures.map(({ parameters }) =>
      parameters.map(({ valueDeclaration }) => valueDeclaration),
    );
    const longest = lists.reduce((a, b) => (b.length > a.length ? b : a));
    return shapeOf(
      longest.map((parameter, i) => {
        if (parameter.dotDotDotToken) return '...';
        return lists.some((list) => !list[i] || checker.isOptionalParameter(list[i])) ? 'x?' : 'x';
      }),
    );
  }

  it('with the parameters that they take', () => {
    const entries = entriesIn(...headings);
    const [listed, actual] = [{}, {}];
    for (const { name, symbol } of values) {
      const entry = entries.find((candidate) => nameOf(candidate) === name);
      const type = checker.getTypeOfSymbol(symbol);
      const signatures = entry.startsWith('new ')
        ? type.getConstructSignatures()
        : type.getCallSignatures();
      if (!signatures.length) continue;
      listed[name] = shapeOf(entry.match(/\((.*)\)/)[1].match(/[^, ]+/g) ?? []);
      actual[name] = shapeInSource(signatures);
    }
    assert.deepEqual(listed, actual);
  });
});

describe('the reference lists the markup', () => {
  const { modules } = JSON.parse(readFileSync(join(ROOT, 'dist/custom-elements.json')));
  const elements = modules.flatMap(({ declarations }) => declarations);
  const namesIn = (list = []) => list.map(({ name }) => name);

  const readSource = (file) => readFileSync(join(ROOT, 'components', file), 'utf8');
  /** Warnings and the catalog are left out, as they speak of markup that is not ours. */
  const source = readdirSync(join(ROOT, 'components'), { recursive: true })
    .filter((file) => file.endsWith('.ts') && !/warnings|inspector|catalog/.test(file))
    .map((file) => readSource(file).replace(/\/\*[^]*?\*\/|\/\/ .*/g, ''))
    .join('\n');
  const found = (pattern, text = source) => [...text.matchAll(pattern)].map(([, name]) => name);

  async function registered(table) {
    for (const entry of ['elements', 'elements/virtual', 'elements/route', 'sync', 'offline'])
      await import(`statekeep/${entry}`);
    return Object.keys(globalThis[Symbol.for(`statekeep.${table}`)].value);
  }

  it('elements', () =>
    assertLists(
      'Elements',
      elements.map(({ tagName }) => tagName),
    ));

  for (const { tagName, attributes } of elements) {
    it(`attributes of <${tagName}>`, () => {
      const shared = tagName === 'state-inspector' ? [] : ['All state elements'];
      const own = [`<${tagName}>`].filter((heading) => sections.has(heading));
      assertLists([...shared, ...own], namesIn(attributes));
    });
  }

  it('properties', () => {
    const withoutAttribute = ({ members, attributes }) =>
      namesIn(members).filter((name) => !namesIn(attributes).includes(name));
    assertLists('Properties', elements.flatMap(withoutAttribute));
  });

  it('bindings and other data-* attributes', async () => {
    const bindings = (await registered('bindings')).map((name) => `data-${name}`);
    const isCovered = (name) =>
      /^data-(sk-|on$)/.test(name) ||
      namesIn(elements.flatMap(({ attributes }) => attributes)).includes(name.slice(5));
    const family = (name) =>
      bindings.find((binding) => binding.endsWith('-') && name.startsWith(binding));
    const listedAnyway = ['data-loading', 'data-error', 'data-store'];
    const others = found(/\b(data-[a-z][a-z-]*)/g).filter(
      (name) => !isCovered(name) && !family(name),
    );
    assertLists(
      ['Bindings', 'Templates', 'Other attributes'],
      [...bindings, ...others, ...listedAnyway],
    );
  });

  it('modifiers', () => {
    const text = readSource('features/modifiers/trigger.ts');
    const [flags, held, keys] = ['FLAGS', 'HELD_KEYS', 'KEYS'].map(
      (name) => text.match(new RegExp(`const ${name} = ([^;]*)`))[1],
    );
    assertLists('Modifiers', [
      ...found(/'(\w+)'/g, flags),
      ...found(/(\w+)/g, held),
      ...found(/(\w+):/g, keys),
    ]);
  });

  it('functions', async () => assertLists('Functions', await registered('functions')));

  it('names', () => assertLists('Names', found(/'(\$[a-z]+)'/g)));

  it('events', () => {
    const fired = found(/(?:new (?:Custom)?Event\(|fire\(element, )'([\w-]+)'/g);
    assertLists('Events', [...fired, ...elements.flatMap(({ events }) => namesIn(events))]);
  });
});
