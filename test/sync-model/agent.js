/**
 * The application of the model test. It runs in each tab, on the current build or a released one,
 * and is sent there as text. So it must use nothing from this file.
 */
export function createAgent(Statekeep, { url, version, timeout }) {
  const { store } = Statekeep;
  const migrate = {
    2: (old) => ({ ...old, items: old.items.map((item) => ({ ...item, rank: 0 })) }),
    3: (old) => ({ ...old, format: 3 }),
  };
  for (const step of Object.keys(migrate)) if (step > version) delete migrate[step];
  store.onError(() => {});
  store.persistKey('k', { version, migrate });
  const ready = store.init('k', { fields: {}, items: [], log: [], total: 0 });
  const history = Statekeep.undoable('k');
  let handle;

  const itemAt = (pick) => store.peek('k.items')[pick % store.peek('k.items').length];
  const pathOf = ({ id }) => ['k', 'items', { id }];
  const newItem = (tag) => ({ id: tag, text: tag, tags: ['red'], ...(version > 1 && { rank: 0 }) });
  const onItem =
    (edit) =>
    async ({ pick, tag }) => {
      const item = itemAt(pick);
      return item && { id: item.id, text: item.text, done: await edit(item, tag) };
    };
  const edits = {
    set: ({ pick, tag }) => store.write(`k.fields.f${pick % 3}`, tag),
    async unset({ pick }) {
      const path = `k.fields.f${pick % 3}`;
      const text = store.peek(path);
      return text && { text, done: await store.clear(path) };
    },
    count: () => store.update('k.total', (total) => total + 1),
    append: ({ tag }) => store.add('k.log', tag),
    add: ({ tag }) => store.add('k.items', newItem(tag)),
    retext: onItem((item, tag) => store.write([...pathOf(item), 'text'], tag)),
    remove: onItem((item) => store.clear(pathOf(item))),
    move: onItem((item) => store.move(pathOf(item), 0)),
    undo: onItem((item) => store.clear(pathOf(item)).then(() => history.undo())),
  };

  function status() {
    const { state, pending, error, conflicts = [] } = handle.status();
    return { state, pending, error: error?.message, conflicts, value: store.peek('k') };
  }

  return {
    status,
    async start() {
      await ready;
      handle = Statekeep.sync('k', url, { counters: ['total'] });
    },
    async edit(edit) {
      await ready;
      // A write rejects where another tab has just deleted its item.
      const result = await edits[edit.kind](edit).catch(
        (error) => error.code !== 'path' && Promise.reject(error),
      );
      return result && { id: result.id, text: result.text };
    },
    /** Waits until nothing is pending, or sync has stopped. */
    confirmation() {
      return new Promise((resolve) => {
        const check = ({ pending, state }) =>
          (!pending || state === 'stopped') && resolve(status());
        handle.onStatus(check);
        check(handle.status());
      });
    },
    /** Waits until the tab has done all that it can, and says whether the server has its edits. */
    rest(isOnline) {
      return new Promise((resolve, reject) => {
        const timer = setTimeout(
          () => reject(new Error(`Stuck: ${JSON.stringify(status())}`)),
          timeout,
        );
        const end = (isSettled) => {
          clearTimeout(timer);
          stop();
          resolve({ ...status(), isSettled });
        };
        // A released build that the server refuses goes on trying.
        const check = ({ state, error }) =>
          state === 'offline' && (error || !isOnline) && end(false);
        const stop = handle.onStatus(check);
        handle.settled().then(
          () => end(true),
          () => end(false),
        );
        check(handle.status());
      });
    },
  };
}

/** Deletes the database under the open tabs. It too is sent as text. */
export function wipe(factory = indexedDB) {
  return new Promise(
    (resolve) => (factory.deleteDatabase('statekeep:default').onsuccess = resolve),
  ).then(() => {});
}

/** Whether the database holds the sync state of the key. It does not create the database. */
export async function hasSyncState(factory = indexedDB) {
  const done = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  if (!(await factory.databases()).length) return false;
  const database = await done(factory.open('statekeep:default'));
  const [name] = database.objectStoreNames;
  const keys = await done(database.transaction(name).objectStore(name).getAllKeys());
  database.close();
  return keys.some(([log]) => String(log) === 'sync,k');
}
