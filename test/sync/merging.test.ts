import { expect } from '@open-wc/testing';
import { Device, exchange, room } from './device.js';

const items = (...ids) => ids.map((id) => ({ id, done: false }));
const ids = (list) => list.map(({ id }) => id).join('');
const without = (id) => (list) => list.filter((item) => item.id !== id);
const tick = (id) => (list) =>
  list.map((item) => (item.id === id ? { ...item, done: true } : item));
const move = (from, to) => (list) => list.toSpliced(from, 1).toSpliced(to, 0, list[from]);
const append = (item) => (list) => [...list, item];

/** Yjs settles ties by random ids, so each case runs often enough to meet both orders. */
function often(title, test) {
  it(title, () => {
    for (let i = 0; i < 12; i++) test();
  });
}

/** What two devices agree on after one edit each. */
function merged(options, first, second) {
  const [a, b] = room(options);
  return exchange([a.edit(first), b.edit(second)]);
}

describe('edits on two devices at the same time', () => {
  const abc = { value: items('a', 'b', 'c') };

  often('keep a move and an edit', () => {
    expect(merged(abc, move(0, 2), tick('a'))).to.deep.equal(tick('a')(items('b', 'c', 'a')));
  });

  often('leave one copy of an item that both move', () => {
    const value = items('a', 'b', 'c', 'd', 'e');
    expect(ids(merged({ value }, move(2, 0), move(2, 4)))).to.be.oneOf(['cabde', 'abdec']);
  });

  often('let a delete win against an edit or a move, also of a default item', () => {
    for (const options of [abc, { defaults: abc.value }]) {
      expect(merged(options, without('a'), tick('a'))).to.deep.equal(items('b', 'c'));
      expect(merged(options, without('a'), move(0, 2))).to.deep.equal(items('b', 'c'));
    }
    const value = ['a', 'b'];
    for (const options of [{ value }, { defaults: value }]) {
      const [a, b] = room(options);
      expect(exchange([a.edit(() => ['b']), b.edit(() => ['A', 'b'])])).to.deep.equal(['b']);
      expect(new Device({ value }).join(a.updates).value).to.deep.equal(['b']);
    }
  });

  often("keep both sides' parts of an object or list that both create anew", () => {
    const value = { form: { a: 0, b: 0, c: 0 }, list: items(1, 2, 3) };
    for (const options of [{ value }, { defaults: value }]) {
      for (const gone of [{}, { form: null, list: null }]) {
        const [a, b] = room(options);
        exchange([a.edit(() => gone), b]);
        a.edit(() => ({ form: { a: 1 }, list: items(1) }));
        b.edit(() => ({ form: { b: 2 }, list: items(2) }));
        const { form, list } = exchange([a, b]);
        expect(form).to.deep.equal({ a: 1, b: 2 });
        expect(list).to.have.deep.members(items(1, 2));
      }
    }
  });

  often("keep both sides' items of a list that both delete and then create anew", () => {
    const value = { list: items(1, 2, 3) };
    for (const options of [{ value }, { defaults: value }]) {
      for (const gone of [{}, { list: null }]) {
        const [a, b] = room(options);
        a.edit(() => gone).edit(() => ({ list: items(1) }));
        b.edit(() => gone).edit(() => ({ list: items(2) }));
        expect(exchange([a, b]).list).to.have.deep.members(items(1, 2));
      }
    }
  });

  often('let the delete of a list win against an edit or a move, though it is created anew', () => {
    const value = { list: items(1, 2, 3) };
    for (const options of [{ value }, { defaults: value }]) {
      for (const change of [tick(1), move(0, 2)]) {
        const [a, b] = room(options);
        a.edit(() => ({})).edit(() => ({ list: [] }));
        b.edit(({ list }) => ({ list: change(list) }));
        expect(exchange([a, b])).to.deep.equal({ list: [] });
      }
    }
  });

  often('keep a new field where an earlier edit lost against a delete', () => {
    const [a, b] = room({ value: { form: { a: 0, b: 0 } } });
    exchange([a.edit(() => ({})), b.edit(() => ({ form: { a: 0, b: 1 } }))]);
    a.edit(() => ({ form: { a: 1 } }));
    b.edit(() => ({ form: { b: 2 } }));
    expect(exchange([a, b])).to.deep.equal({ form: { a: 1, b: 2 } });
  });

  often('spare a new item in a list that is emptied', () => {
    expect(merged(abc, () => [], append({ id: 'd' }))).to.deep.equal([{ id: 'd' }]);
  });

  often('fuse items with one id', () => {
    const value = merged({ value: [] }, append({ id: 1, a: 1 }), append({ id: 1, b: 2 }));
    expect(value).to.deep.equal([{ id: 1, a: 1, b: 2 }]);
  });

  often('take a Date, Map, Set or typed array whole', () => {
    for (const make of [
      (n) => new Date(n),
      (n) => new Map([[n, { at: new Date(n) }]]),
      (n) => new Set([n, undefined]),
      (n) => new Float32Array([n, 0]),
    ]) {
      const { leaf } = merged(
        { value: {} },
        () => ({ leaf: make(1) }),
        () => ({ leaf: make(2) }),
      );
      expect([make(1), make(2)]).to.deep.include(leaf);
    }
  });

  often('add up counts, resets included, and no other numbers', () => {
    const counter = { value: 10, counters: [''] };
    expect(
      merged(
        counter,
        () => 11,
        () => 12,
      ),
    ).to.equal(13);
    expect(
      merged(
        counter,
        () => 0,
        () => 0,
      ),
    ).to.equal(-10);
    expect(
      merged(
        { value: 10 },
        () => 11,
        () => 12,
      ),
    ).to.be.oneOf([11, 12]);
    const tally = merged(
      { value: {}, counters: ['*'] },
      () => ({ yes: 1 }),
      () => ({ yes: 1 }),
    );
    expect(tally).to.deep.equal({ yes: 2 });
  });

  often('count on from an item that was deleted and put back', () => {
    const [a, b] = room({ value: [{ id: 1, votes: 0 }], counters: ['*.votes'] });
    const saved = exchange([a, b.edit(() => [{ id: 1, votes: 5 }])]);
    a.edit(() => []).edit(() => saved);
    b.edit(() => [{ id: 1, votes: 6 }]);
    expect(exchange([a, b])).to.deep.equal([{ id: 1, votes: 6 }]);
  });

  it('count once on a device that starts again while an update is missing', () => {
    const [a, b] = room({ value: { likes: 0 }, counters: ['likes'] });
    exchange([a.edit(() => ({ likes: 5 })), b]);
    a.edit(() => ({ likes: 5, seen: true })).edit(() => ({ likes: 6, seen: true }));
    b.receive([a.updates.at(-1)]).reload();
    expect(exchange([b.receive([]), a])).to.deep.equal({ likes: 6, seen: true });
  });

  often('keep a new value of the whole key from a device that starts again without it', () => {
    for (const options of [{ value: 'first' }, { defaults: 'first' }]) {
      const [a, b] = room(options);
      exchange([a.edit(() => ({})), b]);
      a.edit(() => ({ missed: true })).edit(() => 'new');
      // This update removes the key's cell at once, but the new cell waits for the missed update.
      b.receive([a.updates.at(-1)]);
      expect(b.reload().receive([]).value).to.deep.equal({});
      expect(b.document.edits).to.equal(0);
      expect(exchange([a, b])).to.equal('new');
    }
  });

  often('find items without ids by content, and then by place', () => {
    const value = [{ text: 'a' }, { text: 'b' }, { text: 'c' }];
    const edit = (list) => list.with(0, { text: 'A' });
    expect(merged({ value }, (list) => structuredClone(move(0, 2)(list)), edit)).to.deep.equal([
      { text: 'b' },
      { text: 'c' },
      { text: 'A' },
    ]);
    const board = merged(
      { value: [0, 0, 0, 0] },
      () => [1, 0, 0, 1],
      () => [0, 2, 0, 0],
    );
    expect(board).to.deep.equal([1, 2, 0, 1]);
  });

  often('keep each run of added items together, wherever and however it was added', () => {
    const adders = {
      atOnce: (device, at, added) => device.edit((list) => list.toSpliced(at, 0, ...added)),
      forwards: (device, at, added) =>
        added.forEach((item, i) => device.reload().edit((list) => list.toSpliced(at + i, 0, item))),
      backwards: (device, at, added) =>
        added.toReversed().forEach((item) => device.edit((list) => list.toSpliced(at, 0, item))),
    };
    for (const add of Object.values(adders)) {
      for (const at of [0, 1, 2]) {
        const devices = room({ value: items('<', '>') }, 3);
        ['abc', 'klm', 'xyz'].forEach((run, d) => add(devices[d], at, items(...run)));
        expect(ids(exchange(devices)))
          .to.include('abc')
          .and.include('klm')
          .and.include('xyz');
      }
    }
  });

  often('have the parts of a value once, where both remove it and put it back', () => {
    const card = { id: 'card', tags: ['red', 'red'], notes: [{ text: 'a' }] };
    for (const [value, gone] of [
      [[card], []],
      [{ card }, {}],
      [[{ tags: ['red'] }, 'text'], []],
    ]) {
      for (const options of [{ value }, { defaults: value }]) {
        const devices = room(options);
        for (const device of devices) device.edit(() => gone).edit(() => value);
        expect(exchange(devices)).to.deep.equal(value);
      }
    }
  });

  often('can insert between two items that were appended at the same time', () => {
    const [a, b] = room({ value: [] });
    const [first, second] = exchange([a.edit(append('a')), b.edit(append('b'))]);
    a.edit(() => [first, 'between', second]);
    expect(exchange([a, b])).to.deep.equal([first, 'between', second]);
  });
});

describe('defaults', () => {
  const defaults = items('a', 'b');

  often('come once, with ids or without, and also with random ids', () => {
    for (const make of [
      () => defaults,
      () => ['x', 'x'],
      () => items(Math.random(), Math.random()),
    ]) {
      const devices = [0, 1].map(() => new Device({ defaults: make() }).join());
      expect(exchange(devices)).to.have.length(2);
      expect(new Device({ defaults: make() }).join(devices[0].updates).value).to.have.length(2);
    }
  });

  often('give way to real data', () => {
    const atOnce = (...options) => exchange(options.map((own) => new Device(own).join()));
    expect(atOnce({ defaults }, { value: items('x') })).to.deep.equal(items('x'));
    expect(atOnce({ defaults }, { defaults, value: items('b') })).to.deep.equal(items('b'));
    const settings = atOnce({ defaults: { size: 1, lang: 'en' } }, { value: { size: 2 } });
    expect(settings).to.deep.equal({ size: 2, lang: 'en' });
  });

  often('that come with later code give way too', () => {
    const [a, b] = room({ value: {} });
    a.defaults = { size: 1 };
    expect(exchange([a.edit(() => ({ size: 1 })), b.edit(() => ({ size: 2 }))]).size).to.equal(2);
  });

  it('stay deleted, whether that happened in the room or before the join', () => {
    const [a] = room({ defaults }, 1);
    const late = new Device({ defaults, value: items('b') }).join(a.updates);
    expect(exchange([a, late])).to.deep.equal(items('b'));
    expect(new Device({ defaults }).join(a.updates).value).to.deep.equal(items('b'));
  });

  often('stay deleted with their list, whenever another device brings them', () => {
    const options = { defaults: { list: defaults } };
    const [a, atOnce] = [0, 1].map(() => new Device(options).join());
    a.edit(() => ({})).edit(() => ({ list: [] }));
    const late = new Device({ ...options, value: { list: tick('a')(defaults) } }).join(a.updates);
    expect(exchange([a, atOnce, late])).to.deep.equal({ list: [] });
  });
});

describe('a first join', () => {
  it('adds what the room lacks and has not deleted, and gives way elsewhere', () => {
    const [a] = room(
      { value: { list: items('a', 'b'), tags: ['x', 'y'], title: 'Room', old: 1 } },
      1,
    );
    a.edit(({ title }) => ({ list: items('b'), tags: ['x'], title }));
    const own = {
      list: tick('b')(items('a', 'b', 'c')),
      tags: ['z', 'y', 'x'],
      title: 'Own',
      old: 2,
      new: 3,
    };
    const value = exchange([a, new Device({ value: own }).join(a.updates)]);
    expect(value).to.deep.equal({ list: items('b', 'c'), tags: ['x', 'z'], title: 'Room', new: 3 });
  });

  it('does not bring back or repeat an item without an id that the room has changed', () => {
    const join = (first, edited, own) => {
      const [a] = room({ value: first }, 1);
      return new Device({ value: own }).join(a.edit(() => edited).updates).value;
    };
    expect(join([0, 0, 0], [1, 0, 0], [0, 0, 0])).to.deep.equal([1, 0, 0]);
    expect(join(['x', 'y', 'x'], ['y', 'x'], ['x', 'y', 'x'])).to.deep.equal(['y', 'x']);
    expect(join(['a'], ['b'], ['a', 'b'])).to.deep.equal(['b', 'a']);
  });

  often('brings the same data only once, also at the same time', () => {
    const value = { tags: ['x', 'x', { y: 1 }], votes: 10 };
    const join = () => new Device({ value, counters: ['votes'] }).join([], { value });
    expect(exchange([join(), join()])).to.deep.equal(value);
  });

  often('adds what was counted while it waited for the room', () => {
    const device = (value) => new Device({ value, defaults: 0, counters: [''] });
    const [a, b] = [device(2).join([], {}), device(13).join([], { value: 10 })];
    const c = device(4).join(a.updates, {});
    expect(exchange([a, b, c])).to.equal(10 + 2 + 3 + 4);
  });

  it('adds those counts in any item with an id, but for a new one', () => {
    const join = (shared, start, value, counters = ['*.n']) => {
      const [a] = room({ value: shared, counters }, 1);
      return new Device({ value, counters }).join(a.updates, { value: start }).value;
    };
    const item = (n) => ({ id: 1, n });
    expect(join([item(5)], [item(1)], [item(3)])).to.deep.equal([item(7)]);
    expect(join([item(5)], [], [item(3)])).to.deep.equal([item(3)]);
    expect(join([item(5)], [{ id: 1 }], [item(3)])).to.deep.equal([item(8)]);
    expect(join([item(5)], [item(1), 'x'], [item(3), 'x'])).to.deep.equal([item(7), 'x']);
    expect(join([item(5)], [item(1)], [item(3), item(9)])).to.deep.equal([item(7), item(9)]);
    // This path names no counter, so the number is a field like any other.
    const named = (n) => ({ list: [{ ...item(n), name: 'x' }] });
    expect(join({}, named(1), named(3), ['list[name=x].n'])).to.deep.equal(named(3));
  });
});

describe('what stays on its device', () => {
  it('includes Blobs, through edits from both sides and a reload', () => {
    const blob = new Blob(['a']);
    const [a, b] = room({ value: { photo: blob, files: ['a', blob], note: 'a' } });
    expect(b.value).to.deep.equal({ files: ['a'], note: 'a' });
    b.edit(() => ({ files: ['b', 'a'], note: 'b' }));
    a.reload().receive(b.updates);
    expect(a.value).to.deep.equal({ photo: blob, files: ['b', 'a', blob], note: 'b' });
    expect(a.document.localNode.value).to.equal(blob);
    expect(a.edit(() => ({})).document.localNode).to.equal(undefined);
  });

  it('includes a Blob in an item without an id, through a first join', () => {
    const value = [{ name: 'a', photo: new Blob(['a']) }];
    const [a] = room({ value, defaults: [{ name: 'a' }] }, 1);
    expect(a.value).to.deep.equal(value);
    expect(new Device({ value }).join(a.updates).value).to.deep.equal(value);
  });

  it('includes a field named __proto__, whose item a first join does not repeat', () => {
    const value = JSON.parse('[{ "name": "a", "__proto__": 1 }]');
    const [a] = room({ value: [] }, 1);
    a.edit(() => value);
    expect(new Device({ value }).join(a.updates).value).to.have.length(1);
  });

  it('includes excluded fields, which another device may still sync', () => {
    const options = {
      defaults: { pin: 'default-pin' },
      value: { pin: 'own-pin' },
      exclude: ['pin'],
    };
    const a = new Device(options).join();
    expect(a.updates.map((update) => new TextDecoder().decode(update)).join()).not.to.include(
      'pin',
    );
    const b = new Device({ value: { pin: 'shared' } }).join(a.updates);
    a.edit(() => ({ name: 'Ada' })).receive(b.updates);
    expect(a.value).to.deep.equal({ name: 'Ada' });
    expect(b.receive(a.updates).value).to.deep.equal({ name: 'Ada', pin: 'shared' });
  });
});

describe('an edit', () => {
  it('takes as many bytes in a long list as in a short one, and arrives as one patch', () => {
    const [short, long] = [20, 2000].map((length) => {
      const [a, b] = room({ value: items(...Array(length).keys()) });
      return [tick(7), move(9, 3), append({ id: 'new' }), without(8)].map((edit) => {
        const update = a.edit(edit).updates.at(-1);
        expect(b.receive([update]).patches).to.have.length(1);
        return update.length;
      });
    });
    // Yjs's counter takes a byte more in the long list, wherever an update names it.
    long.forEach((bytes, i) => expect(bytes).to.be.at.most(short[i] + 8));
  });

  it('can go into one gap any number of times', () => {
    const [a, b] = room({ value: ['first', 'last'] });
    for (let i = 0; i < 3200; i++)
      a.edit(([first, second]) => [first, { id: i }, second].slice(0, 3));
    expect(exchange([a, b])).to.deep.equal(['first', { id: 3199 }, { id: 3198 }]);
  });
});
