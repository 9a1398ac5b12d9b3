import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { createStore } from '../../src/index.js';

const initial = () => ({
  n: 0,
  user: { name: 'a', age: 1, tags: ['x', 'y'] },
  rows: [
    { id: 1, slug: 'a', n: 0 },
    { id: 2, slug: 'b', n: 0 },
  ],
});

const PATHS = `n user.name user.age user.missing user.tags.0 user.tags.length user.name.length
  rows.0.n rows.1.n rows.0.id rows.1.slug rows[id=1].n rows[id=2].n rows[id=2].id rows[id=1].slug
  rows[slug=a].n rows[slug=b].slug`.split(/\s+/);
const PATTERNS = [...PATHS, ...'user rows rows.0 rows[id=1] rows.*.n user.* * n.below'.split(' ')];

const path = fc.constantFrom(...PATHS);
const value = fc.constantFrom(0, -0, 1, 2, NaN, 'a', 'b', null, true, undefined);
const write = fc.record({ kind: fc.constant('write'), path, value });
const step = fc.oneof(
  { arbitrary: write, weight: 8 },
  { arbitrary: fc.record({ kind: fc.constant('sub'), path, then: fc.option(write) }), weight: 3 },
  fc.record({ kind: fc.constant('sub'), path: fc.constantFrom(...PATTERNS) }),
  fc.record({ kind: fc.constant('unsub') }),
  fc.record({ kind: fc.constant('peek'), path: fc.constantFrom('user', 'rows', 'rows.0') }),
  fc.record({ kind: fc.constant('merge'), value }),
);

/** Runs the steps, and gives all that a user of the store could have seen. */
async function run(steps, store) {
  const seen = [];
  const stops = [];
  const results = [];
  const note = (promise) => results.push(promise.catch(({ code }) => code));
  steps.forEach(({ kind, path, value, then }, index) => {
    if (kind === 'write') note(store.write(path, value));
    if (kind === 'merge') note(store.merge('user', { age: value }));
    if (kind === 'peek') seen.push(store.peek(path));
    if (kind === 'unsub') stops.shift()?.();
    if (kind !== 'sub') return;
    let writesLeft = then ? 2 : 0;
    const hear = (notice) => {
      seen.push([index, notice]);
      if (writesLeft-- > 0) note(store.write(then.path, then.value));
      seen.push('returned');
    };
    stops.push(store.sub(path, hear));
  });
  const outcomes = (await Promise.all(results)).map((result) => [
    result.key ?? result,
    result.data,
  ]);
  return [seen, outcomes, PATHS.map((path) => store.peek(path))];
}

describe('a write of one primitive', () => {
  it('resolves with its path as it was at the call', async () => {
    const store = createStore({ initial: { n: 0 } });
    const path = ['n'];
    store.sub('n', () => (path[0] = 'other'));
    expect(await store.write(path, 1)).to.eql({ key: 'n', data: 1 });
  });

  it('cannot be told from the same write as a transaction', () =>
    fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 25, size: 'max' }), async (steps) => {
        const [short, general] = [0, 1].map(() => createStore({ initial: initial() }));
        // Patches are made only in transactions, so a listener for them rules the short way out.
        general.onChange(() => {});
        expect(await run(steps, short)).to.eql(await run(steps, general));
      }),
      { seed: 16, numRuns: 1500 },
    ));
});
