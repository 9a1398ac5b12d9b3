import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { NAMES } from '../cases.js';
import { drawChart } from './chart.js';
import { entrantsOf, inGroup, meanRatio, ratio, summary, times } from './figures.js';
import { judgeTargets } from './targets.js';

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

function sections({ results, setting }) {
  const group = (name) => inGroup(results, `${name}/`);
  return {
    setting,
    targets: markdownTable(
      ['Work', 'Target', 'Measured', 'Met'],
      judgeTargets(results).map((row) => row.with(-1, row.at(-1) ? 'yes' : '**no**')),
    ),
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
        ...entrantsOf(result).map((name) => summary(result, name, 'total', result.unit)),
        times(ratio(result, 'large')),
      ]),
    ),
  };
}

/** Rewrites the marked parts of performance.md in `folder`, and its chart, from a full run. */
export async function rewriteManual(folder, run) {
  const file = join(folder, 'performance.md');
  const texts = sections(run);
  const page = readFileSync(file, 'utf8').replace(
    GENERATED,
    (_, start, name, end) => `${start}\n\n${texts[name]}\n\n${end}`,
  );
  writeFileSync(file, await format(page, { parser: 'markdown' }));
  writeFileSync(join(folder, 'performance.svg'), drawChart(run.results));
}
