import { entrantsOf, inGroup, meanRatio, ratio, summary, times } from './figures.js';
import { judgeTargets } from './targets.js';

export function printResult(result) {
  for (const name of entrantsOf(result)) {
    const samples = result.samples[name];
    const columns = Object.keys(samples[0]).map((metric) => {
      const value = summary(result, name, metric, result.unit).padStart(17);
      return `${metric} ${value} ${times(ratio(result, name, metric)).padStart(8)}`;
    });
    console.log(`  ${name.padEnd(16)}${columns.join('    ')}    n=${samples.length}`);
  }
}

export function printTableMeans(results) {
  const table = inGroup(results, 'table/');
  if (table.length < 2) return;
  console.log(`Geometric mean of ${table.length} table operations`);
  for (const name of entrantsOf(table[0])) {
    const [total, script] = ['total', 'script'].map((metric) => meanRatio(table, name, metric));
    console.log(`  ${name.padEnd(14)}total ${times(total)}    script ${times(script)}`);
  }
}

/** Says which of the project's own targets a full run has met. */
export function printTargets(results) {
  console.log('Targets');
  for (const [work, target, measured, isMet] of judgeTargets(results)) {
    console.log(`  ${isMet ? 'met   ' : 'MISSED'}  ${work.padEnd(44)}${target}: ${measured}`);
  }
}
