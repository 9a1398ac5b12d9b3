import { figure, inGroup, meanRatio, median, ratio, times } from './figures.js';

/** How far a cost may stray and still count as flat, as linear, and as back at the start. */
const FLAT = 1.5;
const LINEAR = 15;
const LEFT_OVER = 0.05;

/** Gives `[work, target, measured, met]` for each target, from a full run's results. */
export function judgeTargets(results) {
  const get = (id) => results.find((result) => result.id === id);
  const ours = (id) => median(get(id), 'statekeep');
  const ratios = (group) => inGroup(results, group).map((result) => ratio(result, 'statekeep'));

  function atMost(work, limit, of, values) {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const measured = values.length > 1 ? `${times(low)} to ${times(high)}` : times(high);
    return [work, `at most ${figure(limit)}× ${of}`, measured, high <= limit];
  }

  const table = (name, metric) => meanRatio(inGroup(results, 'table/'), name, metric);
  const tableAgainst = (name, metric) => table('statekeep', metric) / table(name, metric);
  const scriptsAgainstSolid = ['swap', 'update', 'select', 'create'].map(
    (id) =>
      ratio(get(`table/${id}`), 'statekeep', 'script') /
      ratio(get(`table/${id}`), 'solid', 'script'),
  );
  const heapAgainst = (name) => ours('heap/held') / median(get('heap/held'), name);
  const leafGrowth = ['object', 'position', 'id'].map(
    (shape) => ours(`leaf/${shape}-10000`) / ours(`leaf/${shape}-100`),
  );
  const scaling = inGroup(results, 'scaling/').map((result) => ratio(result, 'large'));
  const size = (work, id, limit) => [
    work,
    `at most ${limit} kB`,
    `${figure(ours(id))} kB`,
    ours(id) <= limit,
  ];

  return [
    atMost('Table operations with layout', 1, 'Solid', [tableAgainst('solid')]),
    atMost('', 1, 'lit-html', [tableAgainst('lit-html')]),
    atMost('', 1, 'Alpine', [tableAgainst('alpine')]),
    atMost('Table operations, script only', 1, 'Solid', [tableAgainst('solid', 'script')]),
    atMost('Script of swap, update, select and create', 1.25, 'Solid', scriptsAgainstSolid),
    atMost('A search keystroke', 3, 'a plain function', [
      ...ratios('search/keystroke'),
      ...ratios('search/totals'),
    ]),
    atMost('Adding one expense', 1, 'a keystroke', [ours('search/add') / ours('search/totals')]),
    atMost('A virtual list', 1, '@lit-labs/virtualizer', ratios('virtual/')),
    atMost('One leaf write with its subscriber', 1.25, 'Valtio', ratios('leaf/')),
    atMost('', FLAT, 'slower in 10,000 than in 100', leafGrowth),
    atMost('One durable edit', 1.5, 'a bare append', ratios('disk/edit')),
    atMost('1,000 un-awaited edits', 3, 'a bare grouped append', ratios('disk/burst')),
    atMost('First write of 100,000 records', 1.5, 'idb-keyval', ratios('disk/write')),
    atMost('Cold load of 100,000 records', 1.25, 'idb-keyval', ratios('disk/load')),
    atMost("From an edit to the other device's page", 2, 'plain Yjs', ratios('sync/delay')),
    atMost('Bytes for a synced edit', FLAT, 'more in 10,000 than in 100', [
      ours('sync/bytes-10000') / ours('sync/bytes-100'),
    ]),
    atMost('Heap for 10,000 rows', 1, 'lit-html', [heapAgainst('lit-html')]),
    atMost('', 1 / 3, 'Alpine', [heapAgainst('alpine')]),
    atMost('Heap left after 20 rounds', LEFT_OVER, 'that of the rows', [
      ours('heap/left') / ours('heap/held'),
    ]),
    atMost('Ten times the data', LINEAR, 'the cost', scaling),
    size('Size of the store', 'size/store', 26),
    size('Size with the elements', 'size/elements', 75),
  ];
}
