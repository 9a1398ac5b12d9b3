/**
 * Everything that is measured in the browser. A case runs one work of a suite (page/<suite>.js) for
 * several entrants in turn. Ratios are to the first entrant.
 *
 * `seconds` is the time that each entrant may take. `fresh` reloads the page for every sample, and
 * `warmUps` is the number of first samples to throw away.
 */
export const NAMES = {
  statekeep: 'Statekeep',
  'hand-written': 'Hand-written',
  'lit-html': 'lit-html',
  solid: 'Solid',
  alpine: 'Alpine',
  valtio: 'Valtio',
  tinybase: 'TinyBase',
  'legend-state': 'Legend-State',
  'bare-append': 'Bare append',
  'idb-keyval': 'idb-keyval',
  dexie: 'Dexie',
  plain: 'Plain function',
  'lit-virtualizer': '@lit-labs/virtualizer',
  yjs: 'Plain Yjs',
  'stored-yjs': 'Yjs with bare appends',
};

const RENDERERS = ['hand-written', 'statekeep', 'lit-html', 'solid', 'alpine'];
const STORES = ['valtio', 'statekeep', 'tinybase', 'legend-state'];
const WHOLE = ['idb-keyval', 'statekeep', 'dexie'];
const APPENDERS = ['bare-append', 'statekeep', 'dexie'];
const SYNCERS = ['yjs', 'statekeep', 'stored-yjs'];

const count = (size) => size.toLocaleString('en');
const DEFAULTS = { unit: 'ms', rounds: 15, warmUps: 2, seconds: 4 };

function contest(id, title, contestants, { suite, work, size, ...options }) {
  const entrants = contestants.map((name) => ({ name, contestant: name, suite, work, size }));
  return { ...DEFAULTS, id, title, entrants, ...options };
}

const table = (id, title, work = id, size = 1000) =>
  contest(`table/${id}`, title, RENDERERS, { suite: 'table', work, size });

const leaf = (work, title) =>
  [100, 10_000].map((size) =>
    contest(`leaf/${work}-${size}`, `${title}, ${count(size)} records`, STORES, {
      suite: 'leaf',
      work,
      size,
      unit: 'µs',
      rounds: 9,
    }),
  );

const disk = (id, title, contestants, work, size, options) =>
  contest(`disk/${id}`, title, contestants, { suite: 'disk', work, size, warmUps: 1, ...options });

const search = (id, title, work, size) =>
  contest(`search/${id}`, title, ['plain', 'statekeep'], {
    suite: 'search',
    work,
    size,
    seconds: 8,
  });

const virtual = (work, title) =>
  [100_000, 1_000_000].map((size) =>
    contest(
      `virtual/${work}-${size}`,
      `${title}, ${count(size)} items`,
      ['lit-virtualizer', 'statekeep'],
      {
        suite: 'virtual',
        work,
        size,
        rounds: 7,
        seconds: 8,
      },
    ),
  );

const sync = (work, title, contestants, unit, rounds) =>
  [100, 10_000].map((size) =>
    contest(`sync/${work}-${size}`, `${title}, ${count(size)} records`, contestants, {
      suite: 'sync',
      work,
      size,
      unit,
      rounds,
    }),
  );

const HEAP = { unit: 'MB', fresh: true, warmUps: 0, rounds: 1 };
const FEW = { warmUps: 1, rounds: 5 };
const COLD = { fresh: true, warmUps: 0, rounds: 7, seconds: 8 };

const heap = (work, title, contestants) =>
  contest(`heap/${work}`, title, contestants, { suite: 'table', work, size: 10_000, ...HEAP });

/** Statekeep against itself, with ten times the data. */
function scaling(id, title, suite, work, small, options) {
  const contestant = suite === 'growth' ? undefined : 'statekeep';
  const entrants = Object.entries({ small, large: small * 10 }).map(([name, size]) => {
    return { name, size, suite, work, contestant };
  });
  const sizes = entrants.map(({ size }) => count(size)).join(' and ');
  return { ...DEFAULTS, id: `scaling/${id}`, title: `${title}, ${sizes}`, entrants, ...options };
}

export const CASES = [
  table('create', 'Create 1,000 rows'),
  { ...table('create-10000', 'Create 10,000 rows', 'create', 10_000), warmUps: 1, seconds: 8 },
  table('replace', 'Replace 1,000 rows'),
  table('update', 'Update every tenth row'),
  table('select', 'Select a row'),
  table('swap', 'Swap two rows'),
  table('remove', 'Remove a row'),
  table('append', 'Append 1,000 rows'),
  table('clear', 'Clear 1,000 rows'),

  search('keystroke', 'A keystroke in 100,000 sorted items', 'keystroke', 100_000),
  search('totals', 'A keystroke with totals, 20,000 expenses', 'keystrokeWithTotals', 20_000),
  search('add', 'Adding one with totals, 20,000 expenses', 'addWithTotals', 20_000),

  ...virtual('first', 'First render'),
  ...virtual('scroll', 'A scrolled frame'),

  ...leaf('object', 'In an object'),
  ...leaf('position', 'In a list, by position'),
  ...leaf('id', 'In a list, by id'),

  disk('write', 'First write of 100,000 records', WHOLE, 'write', 100_000, COLD),
  disk('load', 'Cold load of 100,000 records', WHOLE, 'load', 100_000, COLD),
  ...[1000, 10_000, 100_000].map((size) =>
    disk(
      `edit-${size}`,
      `One edit in ${count(size)} records`,
      [...APPENDERS, 'idb-keyval'],
      'edit',
      size,
    ),
  ),
  disk('burst', '1,000 un-awaited edits in 1,000 records', APPENDERS, 'burst', 1000),

  ...sync('delay', "From an edit to the other device's page", SYNCERS, 'ms', 15),
  ...sync('bytes', 'Sent for one edit', ['yjs', 'statekeep'], 'bytes', 3),

  heap('held', 'Held by 10,000 rendered rows', RENDERERS),
  heap('left', 'Left after 20 rounds of create and clear', ['hand-written', 'statekeep']),

  scaling('render', 'Render rows, layout included', 'table', 'create', 1000, { warmUps: 1 }),
  scaling('heap', 'Heap for rendered rows', 'table', 'held', 1000, HEAP),
  scaling('load', 'Cold load of records', 'disk', 'load', 10_000, COLD),
  scaling('update', '`update` of every record in a list', 'growth', 'update', 10_000),
  scaling('append', 'Appends one by one', 'growth', 'append', 1000),
  scaling('merge', '20 merges of one field into an object', 'growth', 'merge', 10_000),
  scaling('remote-keys', 'A remote change among loaded keys', 'growth', 'remoteKeys', 200, FEW),
  scaling(
    'remote-defaults',
    'A remote edit among `init` paths',
    'growth',
    'remoteDefaults',
    200,
    FEW,
  ),
  scaling(
    'capped-log',
    'A stored `push` and `shift` in a list without ids',
    'growth',
    'cappedLog',
    5000,
    FEW,
  ),
  scaling('batches', 'Stored batches that share a key', 'growth', 'batches', 200, FEW),
  scaling('append-rendered', 'Appends one by one, each rendered', 'table', 'appendOneByOne', 1000),
];
