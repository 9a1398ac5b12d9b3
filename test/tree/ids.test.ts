import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { applyAll } from '../../src/tree/apply.js';
import { copyIn } from '../../src/tree/copy.js';
import { diff } from '../../src/tree/diff.js';
import { findItem } from '../../src/tree/ids.js';

describe('a search by id', () => {
  it('finds the first such item, at any search and after any edit', () => {
    const id = fc.nat(12);
    const items = fc.array(fc.record({ id }, { requiredKeys: [] }), { maxLength: 8 });
    const rounds = fc.array(fc.tuple(items, fc.array(id, { maxLength: 3 })), { maxLength: 6 });
    const property = fc.property(rounds, (steps) => {
      let list = [];
      for (const [model, searches] of steps) {
        list = applyAll(list, diff(list, copyIn(model, [])));
        for (const wanted of searches) {
          const position = model.findIndex((item) => item.id === wanted);
          expect(findItem(list, 'id', wanted)).to.equal(position);
        }
      }
    });
    fc.assert(property, { seed: 7, numRuns: 500 });
  });
});
