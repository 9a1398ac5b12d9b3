import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { rejection, thrown } from '../support/errors.js';
import { openStore } from '../support/stores.js';

let store;
beforeEach(() => (store = openStore()));

describe('an updater that edits its copy and returns a primitive', () => {
  const CASES = {
    push: [[1], (list) => list.push(2)],
    pop: [[1], (list) => list.pop()],
    assignment: [{ a: 1 }, (object) => (object.a = 2)],
    'assignment of the same value': [{ a: { b: 1 } }, (object) => (object.a.b = 1)],
    'assignment of null': [{ a: 1 }, (object) => (object.a = null)],
    'delete of a missing field': [{}, (object) => delete object.a],
    'delete in a Set': [new Set([1]), (set) => set.delete(1)],
    'setter of a Date': [new Date(0), (date) => date.setTime(1)],
  };
  for (const [what, [value, updater]] of Object.entries(CASES)) {
    it(`is refused: ${what}`, async () => {
      await store.write('k', value);
      const before = store.peek('k');
      expect((await rejection(store.update('k', updater), 'value')).message).to.include('braces');
      expect(store.peek('k')).to.equal(before);
    });
  }

  it('differs from one that only reads it', async () => {
    await store.write('k', { list: [1, 2], image: { data: new ImageData(1, 1) } });
    await store.update('k.list', (list) => list.toReversed()[0]);
    await store.update('k.image', () => null);
    expect(store.peek('k')).to.eql({ list: 2, image: null });
  });
});

describe('an instance of a class', () => {
  class Price {
    #cents = 250;
    format() {
      return this.#cents;
    }
  }
  const amounts = new WeakMap();
  class Amount {
    get value() {
      return amounts.get(this);
    }
  }
  class Day extends Price {
    get [Symbol.toStringTag]() {
      return 'Day';
    }
  }

  for (const Class of [Price, Amount, Day, class Discount extends Price {}]) {
    it(`is refused where all its state is private: ${Class.name}`, async () => {
      const error = await rejection(store.write('k', [new Class()]), 'value');
      expect([error.path, error.message.includes(Class.name)]).to.eql(['k.0', true]);
    });
  }

  it('is stored where it has fields, or plainly has no state', async () => {
    await store.write('k', [Object.assign(new Price(), { a: 1 }), new (class Filter {})()]);
    expect(store.peek('k')).to.eql([{ a: 1 }, {}]);
  });
});

describe('a sparse list', () => {
  const sparse = (list = []) => Object.assign(list, { 1_700_000_000: 'x' });
  const CALLS = {
    write: () => store.write('k.list', sparse()),
    merge: () => store.merge('k', { list: sparse() }),
    add: () => store.add('k.list', sparse()),
    update: () => store.update('k', ({ list }) => void sparse(list)),
  };
  for (const [call, act] of Object.entries(CALLS)) {
    it(`is refused by ${call}`, async () => {
      await store.write('k.list', [1]);
      expect((await rejection(act(), 'value')).message).to.include('use an object');
      expect(store.peek('k')).to.eql({ list: [1] });
    });
  }

  it('with a few empty positions is filled in', async () => {
    expect((await store.write('k', new Array(2))).data).to.eql([undefined, undefined]);
  });
});

describe('a Map or Set from the store', () => {
  it('has no method that changes it', async () => {
    for (const collection of [new Map([[1, 1]]), new Set([1])]) {
      const { data } = await store.write('k', collection);
      for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(data))) {
        try {
          data[name](name === 'delete' ? 1 : 2, () => 2);
        } catch {
          // Refusals are checked below, and readers may not take these arguments.
        }
      }
      expect(data).to.eql(collection);
      expect(thrown(() => data.clear()).code).to.equal('readonly');
      expect([data.has(1), data.size, [...data.keys()]]).to.eql([true, 1, [1]]);
    }
    expect(store.peek('k').union(new Set([2])).size).to.equal(2);
  });
});

describe('values from another frame', () => {
  it('are data like any other', async () => {
    const frame = document.body.appendChild(document.createElement('iframe'));
    const make = () => ({
      list: [{ at: new Date(1) }],
      map: new Map([[1, { a: 1 }]]),
      bytes: new Uint8Array([1]),
    });
    const foreign = frame.contentWindow.eval(`(${make})()`);
    await store.write('k', foreign);
    const before = store.peek('k');
    expect(before).to.eql(make());
    expect(before.map).to.be.instanceOf(Map);
    await store.merge('k', foreign);
    expect(store.peek('k')).to.equal(before);
    await store.merge('k', frame.contentWindow.eval('({ more: 1 })'));
    expect(await store.keys('k')).to.eql(['list', 'map', 'bytes', 'more']);
    await rejection(store.update('k', frame.contentWindow.eval('async () => 1')), 'value');
    frame.remove();
  });
});

describe('the result of merge', () => {
  const step = fc.tuple(
    fc.constantFrom('merge', 'write', 'add', 'clear', 'fail', 'peek'),
    fc.nat(2),
    fc.nat(2),
  );

  it('is the value of that moment, whenever it is read', async () => {
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 5, maxLength: 25 }),
      async (steps) => {
        const [lazy, eager] = [openStore(), openStore()];
        const results = [];
        for (const [kind, name, n] of steps) {
          const calls = {
            merge: (one) => one.merge('k', { [`f${name}`]: { n } }),
            write: (one) => one.write(`k.f${name}.deep`, n),
            add: (one) => one.add('k.list', n),
            clear: (one) => one.clear(n ? `k.f${name}` : 'k'),
            fail: (one) =>
              one
                .batch(() => (one.write(`k.f${name}.n`, 7), one.write(`k.f${name}.n.x`, 1)))
                .catch(() => {}),
            peek: (one) => one.peek('k'),
          };
          const [result] = await Promise.all([lazy, eager].map(calls[kind]));
          if (kind === 'merge') results.push([result, eager.peek('k')]);
        }
        for (const [result, expected] of results)
          expect(result).to.eql({ key: 'k', data: expected });
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 100 });
  });

  it('stays right through thousands of later writes, and through an eviction', async () => {
    store = openStore({ name: `merge-${Date.now()}` }, 'k');
    await store.write('k', { a: 0 });
    const first = await store.merge('k', { b: 1 });
    await store.batch(() => Array.from({ length: 6000 }, (_, n) => store.write('k.a', n)));
    const second = await store.merge('k', { b: 2 });
    store.configure({ cacheSize: 0 });
    expect([store.peek('k'), first.data, second.data]).to.eql([
      undefined,
      { a: 0, b: 1 },
      { a: 5999, b: 2 },
    ]);
    expect(Object.isFrozen(first.data)).to.equal(true);
  });
});
