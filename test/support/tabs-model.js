// Several stores on one database, against a plain model. The rule: what disk holds is the result of
// all resolved operations, in some order that respects each `await` and each store's call order.
// The values are few, so that writes which equal a store's memory are common.
import fc from 'fast-check';

const STORES = 3;
const KEYS = ['word', 'count', 'list', 'object'];

const operation = (key, isBlind, call, model) => ({ key, isBlind, call, model });
const clear = (key) =>
  operation(
    key,
    true,
    (store) => store.clear(key),
    () => undefined,
  );
const write = (key, value) =>
  operation(
    key,
    true,
    (store) => store.write(key, value),
    () => value,
  );
const update = (key, change) => operation(key, false, (store) => store.update(key, change), change);

/** Each takes 0 or 1. A blind one needs no value to start from, so a leaving page can store it. */
const OPERATIONS = {
  writeWord: (n) => write('word', ['idle', 'busy'][n]),
  clearWord: () => clear('word'),
  writeCount: (n) => write('count', n),
  increment: () => update('count', (count = 0) => count + 1),
  atMost: (n) => update('count', (count = 0) => Math.min(count, n)),
  writeList: (n) => write('list', n ? [1] : []),
  add: (n) =>
    operation(
      'list',
      true,
      (store) => store.add('list', n),
      (list = []) => [...list, n],
    ),
  remove: (n) =>
    operation(
      'list',
      false,
      (store) => store.remove('list', (item) => item === n),
      (list) => list?.filter((item) => item !== n),
    ),
  merge: (n) =>
    operation(
      'object',
      true,
      (store) => store.merge('object', { a: n }),
      (object) => ({ ...object, a: n }),
    ),
  writeField: (n) =>
    operation(
      'object',
      true,
      (store) => store.write('object.b', n),
      (object) => ({ ...object, b: n }),
    ),
  writeObject: (n) => write('object', { a: n }),
  clearObject: () => clear('object'),
};

const plans = (hasFaults) => {
  const fault = (...faults) => fc.constantFrom('none', 'none', ...(hasFaults ? faults : []));
  const step = fc.record({
    tab: fc.nat(STORES - 1),
    name: fc.constantFrom(...Object.keys(OPERATIONS)),
    n: fc.nat(1),
    isAwaited: fc.boolean(),
    before: fault('none', 'evict', 'leave', 'evict and leave'),
  });
  const round = fc.record({
    steps: fc.array(step, { minLength: 3, maxLength: 7 }),
    dropsMessages: fc.boolean(),
    before: fault('none', 'none', 'wipe'),
  });
  return fc.array(round, { minLength: 3, maxLength: 5 });
};

const text = (value) =>
  JSON.stringify(value?.constructor === Object ? Object.entries(value).sort() : value);

/**
 * Whether some allowed order of `calls` leads from `value` to `result`. After a wipe, a store may
 * put back the value that it holds wherever the key has none: those values are `survivors`.
 */
function explains(value, calls, result, survivors) {
  if (value === undefined && survivors.some((one) => explains(one, calls, result, []))) return true;
  if (!calls.length) return text(value) === text(result);
  const precedes = (a, b) => a.end < b.start || (a.tab === b.tab && a.start < b.start);
  return calls.some(
    (call) =>
      !calls.some((other) => precedes(other, call)) &&
      explains(
        call.model(value),
        calls.filter((other) => other !== call),
        result,
        survivors,
      ),
  );
}

/** A store with page events of its own, so that it can leave while the others stay. */
function openTab(createStore, name) {
  const page = new EventTarget();
  const { addEventListener } = globalThis;
  globalThis.addEventListener = (type, listener) => page.addEventListener(type, listener);
  const store = createStore({ name });
  store.persistKey(...KEYS);
  store.status(KEYS[0]);
  globalThis.addEventListener = addEventListener;
  return { store, fire: (type) => page.dispatchEvent(new Event(type)) };
}

async function readAll(store) {
  return Object.fromEntries(
    await Promise.all(KEYS.map(async (key) => [key, await store.read(key)])),
  );
}

async function runRound(tabs, steps) {
  const calls = [];
  let clock = 0;
  for (const { tab, name, n, isAwaited, before } of steps) {
    const { store, fire } = tabs[tab];
    const call = { ...OPERATIONS[name](n), tab, name };
    const leaves = before.endsWith('leave') && call.isBlind;
    // A leaving page cannot run an updater again, which the manual names as a limit.
    if (leaves)
      await Promise.all(
        calls.filter((one) => one.tab === tab && !one.isBlind).map(({ done }) => done),
      );
    if (before.startsWith('evict')) for (const cacheSize of [0, 50]) store.configure({ cacheSize });
    if (leaves && n) fire('pagehide');
    call.start = clock++;
    call.done = call.call(store).then(() => (call.end = clock++));
    calls.push(call);
    if (leaves && !n) fire('pagehide');
    if (isAwaited || leaves) await call.done;
    if (leaves) fire('pageshow');
  }
  await Promise.all(calls.map(({ done }) => done));
  return calls;
}

async function runPlan(createStore, rounds) {
  const name = `model-${crypto.randomUUID()}`;
  const tabs = Array.from({ length: STORES }, () => openTab(createStore, name));
  const { postMessage } = BroadcastChannel.prototype;
  const onDisk = async () => {
    const { store } = openTab(createStore, name);
    return readAll(store).finally(store.close);
  };
  const survivors = Object.fromEntries(KEYS.map((key) => [key, []]));
  let values = {};
  try {
    for (const { steps, dropsMessages, before } of rounds) {
      BroadcastChannel.prototype.postMessage = dropsMessages ? () => {} : postMessage;
      if (before === 'wipe') {
        await Promise.all(tabs.map(({ store }) => store.flush()));
        for (const key of KEYS) if (values[key] !== undefined) survivors[key].push(values[key]);
        await new Promise(
          (done) => (indexedDB.deleteDatabase(`statekeep:${name}`).onsuccess = done),
        );
        values = {};
      }
      const calls = await runRound(tabs, steps);
      const stored = await onDisk();
      for (const key of KEYS) {
        const own = calls.filter((call) => call.key === key);
        if (explains(values[key], own, stored[key], survivors[key])) continue;
        const names = own.map((call) => `${call.name} in store ${call.tab}`).join(', ');
        throw new Error(
          `No order of [${names}] takes "${key}" from ${text(values[key])} to ${text(stored[key])}.`,
        );
      }
      values = stored;
    }
    // The first flush of a store may put back a wiped key, which the second reads in the others.
    for (const { store } of [...tabs, ...tabs]) await store.flush();
    const stored = await onDisk();
    for (const { store } of tabs) {
      const held = await readAll(store);
      const stale = KEYS.find((key) => text(held[key]) !== text(stored[key]));
      if (stale)
        throw new Error(
          `A store holds ${text(held[stale])} in "${stale}", and disk ${text(stored[stale])}.`,
        );
    }
  } finally {
    BroadcastChannel.prototype.postMessage = postMessage;
    await Promise.all(tabs.map(({ store }) => store.close()));
  }
}

/** Rejects with a plan that breaks the rule. `hasFaults` adds evictions, wipes and page exits. */
export function checkTabsModel(createStore, { hasFaults, numRuns, seed = 12 }) {
  const property = fc.asyncProperty(plans(hasFaults), (rounds) => runPlan(createStore, rounds));
  return fc.assert(property, { seed, numRuns, endOnFailure: true, includeErrorInReport: true });
}
