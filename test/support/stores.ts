import { createStore } from '../../src/index.js';

const opened = [];
let count = 0;

afterEach(() => Promise.all(opened.splice(0).map((store) => store.close())));

/** A database name that no other test uses. */
export function freshName() {
  return `test-${Date.now()}-${count++}`;
}

/** A store that is closed after the test. Its unclaimed errors collect in `errors`. */
export function openStore(name?, ...declaration) {
  const store = createStore(typeof name === 'string' ? { name } : name);
  store.errors = [];
  store.onError((error) => store.errors.push(error));
  if (declaration.length) store.persistKey(...declaration);
  opened.push(store);
  return store;
}

/** The name of a database that holds `values`, each persisted with `options`. */
export async function stored(values, options = {}) {
  const name = freshName();
  const store = openStore(name, ...Object.keys(values), options);
  for (const [key, value] of Object.entries(values)) await store.write([key], value);
  await store.close();
  return name;
}

/** Every change to `store` from now on. */
export function changesOf(store) {
  const changes = [];
  store.onChange((change) => changes.push(change));
  return changes;
}

/** The list into which the notices of a new subscription go. */
export function heard(store, path, options?) {
  const notices = [];
  store.sub(path, (notice) => notices.push(notice), options);
  return notices;
}
