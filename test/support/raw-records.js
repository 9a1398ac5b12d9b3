/**
 * Every record in the database of a named store, as `[recordKey, record]`. This function uses
 * nothing outside itself, so that an end-to-end test can run it in a tab.
 */
export async function allRawRecords(name) {
  const result = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const opening = indexedDB.open(`statekeep:${name}`);
  opening.onupgradeneeded = () => opening.result.createObjectStore('log');
  const connection = await result(opening);
  try {
    const tables = [...connection.objectStoreNames].map(async (tableName) => {
      const table = connection.transaction(tableName).objectStore(tableName);
      const [keys, records] = await Promise.all([table.getAllKeys(), table.getAll()].map(result));
      return keys.map((key, i) => [key, records[i]]);
    });
    return (await Promise.all(tables)).flat();
  } finally {
    connection.close();
  }
}

/** The records of all keys, without the epoch and the receipts. Given a `tab`, it reads there. */
export async function rawRecords(name, tab) {
  const records = await (tab ? tab.evaluate(allRawRecords, name) : allRawRecords(name));
  return records.filter(([key]) => Array.isArray(key));
}
