import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { NAMES } from '../cases.js';
import { drawChart } from './chart.js';
import {
  entrantsOf,
  figure,
  inGroup,
  meanRatio,
  median,
  ratio,
  summary,
  times,
} from './figures.js';

const GENERATED = /(<!-- bench: (\w+) -->)[^]*?(<!-- \/bench -->)/g;

const markdownTable = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

/** One row for each case and one column for each entrant, Statekeep first. */
function comparison(results, { metric, mean, ratios = true } = {}) {
  const names = [...new Set(['statekeep', ...results.flatMap(entrantsOf)])];
  const rows = results.map((result) => [
    result.title,
    ...names.map((name) => {
      if (!result.samples[name]) return '';
      const relative = ratios && name !== entrantsOf(result)[0];
      const suffix = relative ? ` (${times(ratio(result, name, metric))})` : '';
      return summary(result, name, metric) + suffix;
    }),
  ]);
  if (mean) {
    const means = names.map((name) => times(meanRatio(results, name, metric)));
    rows.push(['Geometric mean', ...means].map((cell) => `**${cell}**`));
  }
  return markdownTable([results[0].unit, ...names.map((name) => NAMES[name])], rows);
}

/** The README's figures: Statekeep's own, and those of its peers. */
function headline(results) {
  const row = (work, peers, valueOf) => [
    work,
    valueOf('statekeep'),
    peers.map((name) => `${NAMES[name]} ${valueOf(name)}`).join(', '),
  ];
  function ofCase(work, id, peers) {
    const result = results.find((candidate) => candidate.id === id);
    return row(work, peers, (name) => `${figure(median(result, name))} ${result.unit}`);
  }
  const table = (name) => times(meanRatio(inGroup(results, 'table/'), name));
  return markdownTable(
    ['Work', 'Statekeep', 'Beside'],
    [
      row(
        'Nine table operations, against hand-written code',
        ['solid', 'lit-html', 'alpine'],
        table,
      ),
      ofCase('Saving one edit in 100,000 records', 'disk/edit-100000', ['dexie', 'idb-keyval']),
      ofCase('Loading 100,000 records', 'disk/load', ['idb-keyval', 'dexie']),
      ofCase('The persisted store, gzipped', 'size/store', ['tinybase', 'dexie']),
      ofCase('With the three elements, gzipped', 'size/elements', ['alpine']),
    ],
  );
}

/** The larger size of these cases is a row of another table, and one figure for it is enough. */
const ONLY_GROWTH = ['scaling/render', 'scaling/heap', 'scaling/load'];

function sections({ results, setting }) {
  const group = (name) => inGroup(results, `${name}/`);
  return {
    setting,
    headline: headline(results),
    table: comparison(group('table'), { mean: true }),
    script: comparison(group('table'), { mean: true, metric: 'script' }),
    search: comparison(group('search')),
    virtual: comparison(group('virtual')),
    leaf: comparison(group('leaf')),
    disk: comparison(group('disk')),
    syncDelay: comparison(group('sync').filter(({ unit }) => unit === 'ms')),
    syncBytes: comparison(group('sync').filter(({ unit }) => unit === 'bytes')),
    heap: comparison(group('heap'), { ratios: false }),
    size: comparison(group('size'), { ratios: false }),
    scaling: markdownTable(
      ['Work', 'Small', 'Large', 'Growth'],
      group('scaling').map((result) => [
        result.title,
        ...entrantsOf(result).map((name) =>
          ONLY_GROWTH.includes(result.id) ? '' : summary(result, name, 'total', result.unit),
        ),
        times(ratio(result, 'large')),
      ]),
    ),
  };
}

/** Rewrites the marked parts of the README and of the performance page, and the chart. */
export async function rewriteManual(root, run) {
  const texts = sections(run);
  for (const file of ['README.md', 'docs/performance.md'].map((name) => join(root, name))) {
    const page = readFileSync(file, 'utf8').replace(
      GENERATED,
      (_, start, name, end) => `${start}\n\n${texts[name]}\n\n${end}`,
    );
    writeFileSync(file, await format(page, { ...(await resolveConfig(file)), parser: 'markdown' }));
  }
  writeFileSync(join(root, 'docs/performance.svg'), drawChart(run.results));
}
