import { promisifyRequest } from 'idb-keyval';

const restorers = [];

afterEach(() => {
  for (const restore of restorers.splice(0).reverse()) restore();
});

/** Runs `work` on the raw object store of a named store, over a connection of its own. */
export async function withRawStore(name, mode, work) {
  const request = indexedDB.open(`statekeep:${name}`);
  request.onupgradeneeded = () => request.result.createObjectStore('log');
  const connection = await promisifyRequest(request);
  try {
    const transaction = connection.transaction('log', mode);
    const [result] = await Promise.all([
      work(transaction.objectStore('log')),
      promisifyRequest(transaction),
    ]);
    return result;
  } finally {
    connection.close();
  }
}

export function putRawRecords(name, records) {
  return withRawStore(name, 'readwrite', (store) => {
    for (const [key, record] of records) store.put(record, key);
  });
}

/** Keeps a real write transaction open, so that loads and commits wait. Resolves to its release. */
export function holdDatabase(name) {
  return new Promise((resolve) => {
    let isHeld = true;
    const release = () => ((isHeld = false), done);
    restorers.push(release);
    const done = withRawStore(name, 'readwrite', async (store) => {
      while (isHeld) {
        await promisifyRequest(store.get('nothing'));
        resolve(release);
      }
    });
  });
}

/** Replaces a method until the test ends, or until the returned function is called. */
export function patchMethod(owner, name, replacement) {
  const original = owner[name];
  owner[name] = function (...args) {
    return replacement.call(this, () => original.apply(this, args), ...args);
  };
  const restore = () => (owner[name] = original);
  restorers.push(restore);
  return restore;
}

export function dropMessages() {
  return patchMethod(BroadcastChannel.prototype, 'postMessage', () => {});
}

/** Counts the write transactions and the records that they add, from now on. */
export function countWrites() {
  const counts = { transactions: 0, records: [] };
  patchMethod(IDBDatabase.prototype, 'transaction', (original, _, mode) => {
    if (mode === 'readwrite') counts.transactions++;
    return original();
  });
  patchMethod(IDBObjectStore.prototype, 'add', (original, record) => {
    counts.records.push(record);
    return original();
  });
  return counts;
}

/** Aborts the commits whose record `shouldFail`, with `errorName` and no event on the request. */
export function failCommits(errorName, shouldFail = () => true) {
  return patchMethod(IDBObjectStore.prototype, 'add', function (original, record, key) {
    const request = original();
    if (shouldFail(record, key)) {
      const value = errorName && new DOMException('', errorName);
      Object.defineProperty(this.transaction, 'error', { value });
      this.transaction.abort();
    }
    return request;
  });
}
