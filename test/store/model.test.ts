import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { createStore } from '../../src/index.js';
import { formatPath } from '../../src/path/format.js';
import { applyTolerantly } from '../../src/tree/tolerant.js';
import { ids, items, names, values } from '../support/values.js';

// The model: plain, changeable JSON, with every rule spelled out in the simplest way.

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const stepsOf = (value) =>
  Array.isArray(value) ? [...value.keys()] : isObject(value) ? Object.keys(value) : [];
const own = (value, step) =>
  typeof value === 'object' && value && Object.hasOwn(value, step) ? value[step] : undefined;
const text = (value) =>
  JSON.stringify(value, (_, part) =>
    isObject(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part,
  );

function stepOf(parent, segment) {
  if (typeof segment !== 'object') return segment;
  const [[field, id]] = Object.entries(segment);
  const position = Array.isArray(parent) ? parent.findIndex((item) => own(item, field) === id) : -1;
  return position < 0 ? undefined : position;
}

const get = (root, path) => path.reduce((value, part) => own(value, stepOf(value, part)), root);

function put(parent, [segment, ...rest], value) {
  parent ??= segment === 0 ? [] : {};
  const step = stepOf(parent, segment);
  const fits = Array.isArray(parent) ? step <= parent.length : isObject(parent);
  if (step === undefined || !fits) throw new Error('path');
  parent[step] = rest.length ? put(own(parent, step), rest, value) : structuredClone(value);
  return parent;
}

function combine(base, top, topWins) {
  if (!isObject(base) || !isObject(top)) return topWins || base === undefined ? top : base;
  const result = { ...base };
  for (const name in top) result[name] = combine(own(base, name), top[name], topWins);
  return result;
}

const isOdd = (_, step) => step === 1 || step === 'b';
const reversed = (value) => (Array.isArray(value) ? [...value].reverse() : [value ?? null]);

const MODEL = {
  write: put,
  update: (root, path) => put(root, path, reversed(get(root, path))),
  merge: (root, path, value) => put(root, path, combine(get(root, path), value, true)),
  init(root, path, value) {
    if (path.some((_, i) => get(root, path.slice(0, i)) === null)) return;
    put(root, path, combine(get(root, path), value, false));
  },
  add(root, path, item) {
    const list = get(root, path) ?? [];
    if (!Array.isArray(list)) throw new Error('path');
    put(root, path, [...list, item]);
  },
  remove(root, path) {
    const parent = get(root, path) ?? {};
    if (typeof parent !== 'object') throw new Error('path');
    if (Array.isArray(parent)) parent.splice(1, 1);
    else delete parent.b;
  },
  clear(root, path) {
    const parent = get(root, path.slice(0, -1));
    const step = stepOf(parent, path.at(-1));
    if (step === undefined) return;
    if (isObject(parent)) delete parent[step];
    else if (Array.isArray(parent) && typeof step !== 'number') throw new Error('path');
    else if (Array.isArray(parent)) parent.splice(step, 1);
  },
};

const ARGUMENT = { update: reversed, remove: isOdd };

const segment = fc.oneof(
  names,
  fc.nat(2),
  ids.map((id) => ({ id })),
  fc.constant({ a: 1 }),
);
const pathOf = (part) =>
  fc
    .tuple(fc.constantFrom('k', 'l'), fc.array(part, { maxLength: 3 }))
    .map(([key, rest]) => [key, ...rest]);
const call = fc.record({
  name: fc.constantFrom(...Object.keys(MODEL)),
  path: pathOf(segment),
  value: fc.oneof(values, items),
});
const step = fc.record({
  calls: fc.array(call, { minLength: 1, maxLength: 3 }),
  looks: fc.boolean(),
});
const pattern = pathOf(fc.oneof(segment, fc.constantFrom('*', '*', 'length')));

function concretePaths(roots, [first, ...rest], path = []) {
  if (first === undefined) return [path];
  const steps =
    first === '*' ? roots.flatMap((root) => stepsOf(get(root, path)).map(String)) : [first];
  return [...new Set(steps)].flatMap((next) => concretePaths(roots, rest, [...path, next]));
}

function expectedNotices(patterns, before, after) {
  return patterns.flatMap((subscribed, i) =>
    concretePaths([before, after], subscribed).flatMap((path) => {
      const [previous, data] = [get(before, path), get(after, path)];
      if (text(previous) === text(data)) return [];
      return [text({ i, key: formatPath(path), previous, data })];
    }),
  );
}

/** Equal parts under the same name, or with the same unique id, must be the very same object. */
function expectShared(before, after) {
  if (typeof before !== 'object' || !before) return;
  if (text(before) === text(after)) return expect(after).to.equal(before);
  if (isObject(before) && isObject(after)) {
    for (const name in before) expectShared(before[name], own(after, name));
  }
}

describe('random operations', () => {
  it('agree with a plain model in values, errors, notices, patches and identity', async () => {
    const scenario = fc.tuple(
      fc.record({ k: values, l: values }, { noNullPrototype: true }),
      fc.array(pattern, { maxLength: 8 }),
      fc.array(step, { minLength: 5, maxLength: 20 }),
    );
    const property = fc.asyncProperty(scenario, async ([initial, patterns, steps]) => {
      const store = createStore({ initial });
      let model = structuredClone(initial);
      let replica = structuredClone(initial);
      const notices = [];
      const errors = [];
      store.onError((error) => errors.push(error));
      store.onChange(({ patches }) => (replica = applyTolerantly(replica, patches)));
      patterns.forEach((path, i) =>
        store.sub(path, ({ key, data, previous }) =>
          notices.push(text({ i, key, previous, data })),
        ),
      );

      for (const { calls, looks } of steps) {
        // Looking freezes the tree, and a write takes another route through frozen nodes.
        const seen = looks && { k: store.peek('k'), l: store.peek('l') };
        const before = model;
        let expectedCode;
        try {
          model = structuredClone(before);
          for (const { name, path, value } of calls) MODEL[name](model, path, value);
        } catch (error) {
          [model, expectedCode] = [before, error.message];
        }

        const run = ({ name, path, value }) =>
          name === 'clear' ? store.clear(path) : store[name](path, ARGUMENT[name] ?? value);
        const done = calls.length > 1 ? store.batch(() => calls.forEach(run)) : run(calls[0]);
        const code = await done.then(
          () => undefined,
          (error) => error.code,
        );

        expect(code).to.equal(expectedCode);
        expect(notices.splice(0).sort()).to.eql(expectedNotices(patterns, before, model).sort());
        expect(text(replica)).to.equal(text(model));
        if (!seen) continue;
        const now = { k: store.peek('k'), l: store.peek('l') };
        expect(text(seen)).to.equal(text(before));
        expect(text(now)).to.equal(text(model));
        if (calls.length === 1 || code) for (const key in seen) expectShared(seen[key], now[key]);
      }
      expect(errors).to.eql([]);
      expect(text({ k: store.peek('k'), l: store.peek('l') })).to.equal(text(model));
    });
    await fc.assert(property, { seed: 3, numRuns: 600, includeErrorInReport: true });
  });
});
