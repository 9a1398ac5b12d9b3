/** The page that each entrant runs in. The harness calls `begin` once, then `sample` repeatedly. */
const suites = {
  table: () => import('./table.js'),
  leaf: () => import('./leaf.js'),
  disk: () => import('./disk.js'),
  search: () => import('./search.js'),
  virtual: () => import('./virtual.js'),
  sync: () => import('./sync.js'),
  growth: () => import('./growth.js'),
};

/** A work takes a contestant and a size, and gives `{ sample, finish? }`. */
globalThis.begin = async ({ suite, work, contestant, size }) => {
  const works = await suites[suite]();
  const library = contestant && (await import(`../contestants/${suite}/${contestant}.js`));
  Object.assign(globalThis, { finish() {} }, await works[work]({ library, contestant, size }));
};
