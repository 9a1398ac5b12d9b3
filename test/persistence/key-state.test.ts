import { expect } from '@open-wc/testing';
import { StateError } from '../../src/errors.js';
import { PersistedKey } from '../../src/persistence/key-state.js';
import { Defaults } from '../../src/store/defaults.js';

describe('a key whose save has failed, and that then reads an unload record', () => {
  function failedKey() {
    const key = new PersistedKey('k', { version: 1, exclude: [] }, [], new Defaults());
    key.read();
    key.addPending();
    key.saveFailed(new StateError('storage', 'The transaction was aborted.'));
    return key;
  }

  function readUnloadRecord(key) {
    const patches = [{ op: 'set', path: [], value: 1 }];
    const record = { format: 1, version: 1, time: 1, weight: 1, patches };
    key.forgetLog();
    key.log.apply({ keys: [['k', 'parting', 'id']], records: [record], isWhole: true });
    key.read();
  }

  it('stores that with no error, once the failed write is gone', () => {
    const key = failedKey();
    key.removePending();
    readUnloadRecord(key);
    expect([key.error, key.awaitsRetry, key.needsWriting]).to.eql([undefined, false, true]);
  });

  it('keeps its error while the failed write is pending', () => {
    const key = failedKey();
    readUnloadRecord(key);
    expect([key.error.code, key.awaitsRetry]).to.eql(['storage', true]);
  });
});
