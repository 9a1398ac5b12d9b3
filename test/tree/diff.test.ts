import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { applyAll } from '../../src/tree/apply.js';
import { copyIn } from '../../src/tree/copy.js';
import { diff } from '../../src/tree/diff.js';
import { equal } from '../../src/tree/equal.js';
import { applyTolerantly } from '../../src/tree/tolerant.js';
import { invert } from '../../src/tree/patch.js';
import { values } from '../support/values.js';

const rows = (...ids) =>
  copyIn(
    ids.map((id) => ({ id })),
    ['rows'],
  );
const pair = fc.tuple(values, values).map((both) => copyIn(both, ['pair']));
const longList = fc.shuffledSubarray([...Array(60).keys()]).map((ids) => rows(...ids));

describe('diff', () => {
  it('gives patches that lead to the new value, and back when inverted', () => {
    fc.assert(
      fc.property(fc.oneof(pair, fc.tuple(longList, longList)), ([before, after]) => {
        const patches = diff(before, after);
        const result = applyAll(before, patches);
        expect(result).to.eql(after);
        expect(patches.length === 0).to.equal(equal(before, after));
        expect(applyTolerantly(before, patches)).to.eql(after);
        expect(applyAll(result, patches.map(invert).reverse())).to.eql(before);
      }),
      { seed: 2, numRuns: 1500 },
    );
  });

  it('moves one item with one edit, however long the list', () => {
    const ids = [...Array(1000).keys()];
    const [patch, ...others] = diff(rows(...ids), rows(...ids.slice(1), 0));
    expect(others).to.eql([]);
    expect(patch.edits).to.eql([{ from: 0, to: 999, item: { id: 0 } }]);
  });

  it('exchanges any two items with at most two moves, and changes no item', () => {
    const position = fc.nat(9);
    fc.assert(
      fc.property(position, position, (a, b) => {
        const before = rows(...Array(10).keys());
        const after = before.with(a, before[b]).with(b, before[a]);
        const patches = diff(before, after);
        const edits = patches.flatMap((patch) => patch.edits);
        expect(edits).to.have.length(Math.min(2, Math.abs(a - b)));
        expect(applyAll(before, patches)).to.have.ordered.members(after);
      }),
      { seed: 3, numRuns: 200 },
    );
  });

  it('does not miss a change between two exchanged items', () => {
    const [first, last] = rows(1, 2);
    const before = Object.freeze([first, 0, last]);
    expect(applyAll(before, diff(before, [last, -0, first]))).to.eql([last, -0, first]);
  });

  it('finds one removal in a list without ids', () => {
    expect(diff(['a', 'b', 'c', 'd'], ['a', 'c', 'd'])).to.eql([
      { op: 'list', path: [], edits: [{ from: 1, item: 'b' }] },
    ]);
  });
});

describe('a patch on a value that has changed since', () => {
  it('finds its items by id', () => {
    const [removal] = diff(rows(1, 2, 3), rows(1, 3));
    expect(applyTolerantly(rows(9, 3, 2, 1), [removal])).to.eql(rows(9, 3, 1));
    const edit = { op: 'set', path: [{ id: 2 }, 'done'], value: true };
    expect(applyTolerantly(rows(2, 1), [edit])).to.eql([{ id: 2, done: true }, { id: 1 }]);
    expect(applyTolerantly(rows(1), [edit])).to.eql(rows(1));
  });

  it('keeps what others put into a list that it creates or deletes', () => {
    const [creation] = diff(undefined, rows(1));
    expect(applyTolerantly(rows(2), [creation])).to.eql(rows(1, 2));
    expect(applyTolerantly(rows(1, 2), [invert(creation)])).to.eql(rows(2));
    expect(applyTolerantly(rows(1), [invert(creation)])).to.equal(undefined);
  });
});
