// A plain model of the merge rules. Runs in Node and in the browser alike.
import fc from 'fast-check';

export const DEFAULTS = {
  todos: [
    { id: 1, text: 'First', votes: 0 },
    { id: 2, text: 'Second', votes: 0 },
  ],
  done: [],
  log: ['start'],
};

export const COUNTERS = ['todos.*.votes'];

const KINDS = ['add', 'addSame', 'putBack', 'edit', 'stamp', 'vote', 'move', 'remove', 'transfer'];

const edit = fc.record({
  kind: fc.constantFrom(...KINDS, ...KINDS, 'append', 'append', 'create', 'create', 'empty'),
  pick: fc.nat(50),
  to: fc.nat(50),
});

/** In each round, three devices start from one value and make these edits without hearing of others. */
export const rounds = (count) => {
  const edits = fc.array(edit, { maxLength: 4 });
  return fc.array(fc.tuple(edits, edits, edits), { minLength: count, maxLength: count });
};

/** The value after one edit. `tag` is unique to that edit. Only items of `base` are changed. */
export function edited(value, base, { kind, pick, to }, tag, round) {
  const next = structuredClone(value);
  const { todos } = next;
  const old = todos.filter(({ id }) => base.todos.some((item) => item.id === id));
  const item = old[pick % old.length];
  const take = () => todos.splice(todos.indexOf(item), 1)[0];
  const add = (added) => {
    const isKnown = [...todos, ...base.todos].some(({ id }) => id === added.id);
    if (!isKnown) todos.splice(to % (todos.length + 1), 0, added);
  };
  if (kind === 'add') add({ id: tag, text: tag, votes: 3 });
  if (kind === 'addSame') add({ id: `same-${round}`, text: tag, votes: 3, [tag]: true });
  if (kind === 'putBack') add(DEFAULTS.todos[pick % 2]);
  if (kind === 'append') next.log.push(pick % 2 ? 'again' : tag);
  if (kind === 'empty') next.todos = todos.filter((other) => !old.includes(other));
  if (kind === 'create') {
    const created = (next[`made-${round}`] ??= { list: [] });
    created[tag] = true;
    created.list.push(tag);
  }
  if (!item) return next;
  if (kind === 'edit') item.text = tag;
  if (kind === 'stamp') item.stamp = new Date(to);
  if (kind === 'vote') item.votes += to - 20;
  if (kind === 'move') todos.splice(to % todos.length, 0, take());
  if (kind === 'remove') take();
  if (kind === 'transfer') next.done.push({ id: tag, text: take().text });
  return next;
}

const json = (value) => JSON.stringify(value);
const idsOf = (list) => list.map(({ id }) => id);
const find = (list, id) => list.find((item) => item.id === id);

/** Throws unless `merged` is a right result where the devices have made `sides` out of `base`. */
export function checkMerge(merged, base, sides) {
  const check = (holds, rule) => {
    if (!holds) throw new Error(`Broken: ${rule}\n${json({ merged, base, sides })}`);
  };
  const sameItems = (a, b, rule) =>
    check(json(a.map(json).sort()) === json(b.map(json).sort()), rule);
  const added = (name) => sides.flatMap((side) => side[name].slice(base[name].length));

  const isNew = (id) => !find(base.todos, id);
  const kept = idsOf(base.todos).filter((id) => sides.every(({ todos }) => find(todos, id)));
  const fresh = new Set(sides.flatMap(({ todos }) => idsOf(todos).filter(isNew)));
  sameItems(
    idsOf(merged.todos),
    [...kept, ...fresh],
    'a delete wins, and each added item is there once',
  );

  for (const item of merged.todos) {
    const old = find(base.todos, item.id);
    const versions = sides.flatMap(({ todos }) => find(todos, item.id) ?? []);
    const fields = new Set(versions.flatMap(Object.keys));
    sameItems(Object.keys(item), [...fields], "an item has all sides' fields");
    if (old) {
      const votes = versions.reduce((sum, { votes }) => sum + votes - old.votes, old.votes);
      check(item.votes === votes, 'counts add up');
      fields.delete('votes');
    }
    for (const field of fields) {
      const written = versions.map((version) => json(version[field]));
      const changed = written.filter((value) => value !== json(old?.[field]));
      check((changed.length ? changed : written).includes(json(item[field])), 'one write wins');
    }
  }

  const orders = sides.map(({ todos }) => json(idsOf(todos)));
  const reordered = orders.filter((order) => order !== json(idsOf(base.todos)));
  if (reordered.length < 2) {
    check(json(idsOf(merged.todos)) === (reordered[0] ?? orders[0]), "one side's order holds");
  }
  sameItems(merged.done, [...base.done, ...added('done')], 'a transfer is an add');
  sameItems(merged.log, [...base.log, ...added('log')], 'all appends are kept');

  const created = new Set(sides.flatMap(Object.keys).filter((name) => !(name in base)));
  sameItems(Object.keys(merged), [...Object.keys(base), ...created], 'no field comes or goes');
  for (const name of created) {
    const tags = sides.flatMap((side) => side[name]?.list ?? []);
    sameItems(merged[name].list, tags, "a list that was created twice has both sides' items");
    sameItems(Object.keys(merged[name]), ['list', ...tags], 'and an object has their fields');
  }
}
