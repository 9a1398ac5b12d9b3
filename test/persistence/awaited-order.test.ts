import { createStore } from '../../src/index.js';
import { checkTabsModel } from '../support/tabs-model.js';

describe('disk holds the result of all resolved operations, in an order that respects each await', function () {
  this.timeout(120_000);

  it('where stores write equal values and miss messages', () =>
    checkTabsModel(createStore, { hasFaults: false, numRuns: 15 }));

  it('through evictions, wipes and page exits', () =>
    checkTabsModel(createStore, { hasFaults: true, numRuns: 40 }));
});
