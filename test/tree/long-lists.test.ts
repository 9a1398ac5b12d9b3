import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { applyAll } from '../../src/tree/apply.js';
import { copyIn } from '../../src/tree/copy.js';
import { diff } from '../../src/tree/diff.js';

describe('the patches between two long lists without ids', () => {
  it('lead from one to the other, however often their items repeat', () => {
    const lists = fc
      .integer({ min: 1, max: 50 })
      .chain((max) => fc.array(fc.nat(max), { minLength: 20, maxLength: 60 }));
    const splices = fc.array(
      fc.tuple(fc.nat(60), fc.nat(12), fc.array(fc.nat(50), { maxLength: 12 })),
      { maxLength: 4 },
    );
    const property = fc.property(lists, splices, (before, edits) => {
      const after = [...before];
      for (const [at, count, items] of edits) after.splice(at, count, ...items);
      const frozen = copyIn(before, []);
      expect(applyAll(frozen, diff(frozen, after))).to.eql(after);
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});
