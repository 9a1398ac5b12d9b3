import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import * as Y from 'yjs';
import { compact } from '../../src/sync/document/generation.js';
import { Device, exchange, room } from './device.js';
import { checkMerge, COUNTERS, DEFAULTS, edited, rounds } from './model.js';

/** Delivers updates one at a time, out of order and some of them twice. */
function shuffled(numbers) {
  return (updates) =>
    [...updates, ...updates.filter(() => numbers.next().value % 4 === 0)]
      .map((update) => [numbers.next().value, update])
      .sort(([a], [b]) => a - b)
      .map(([, update]) => [update]);
}

function compacted({ updates }) {
  const doc = new Y.Doc();
  for (const update of updates) Y.applyUpdate(doc, update);
  return compact(doc);
}

const numbers = fc.infiniteStream(fc.noBias(fc.nat()));

const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, 0, 1, 0.5, NaN, '', 'a', 'b', '\ud83d', 5n, new Date(5)),
    fc.dictionary(fc.constantFrom('a', 'n', 'id', '', '/@', '%0041'), tie('value'), {
      noNullPrototype: true,
    }),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(
      fc.record(
        { id: fc.constantFrom(1, 2, '1', 'x'), a: tie('value') },
        { noNullPrototype: true },
      ),
      { maxLength: 4 },
    ),
  ),
}));

describe('three replicas', () => {
  it('merge as the model does, with late, repeated and reordered updates', () => {
    const property = fc.property(rounds(4), numbers, (all, random) => {
      // All three take the room for empty, and bring the same defaults.
      const devices = [0, 1, 2].map(() =>
        new Device({ defaults: DEFAULTS, counters: COUNTERS }).join(),
      );
      let base = DEFAULTS;
      all.forEach((editsByDevice, round) => {
        const sides = devices.map((device, d) => {
          editsByDevice[d].forEach((edit, i) => {
            device.edit((value) => edited(value, base, edit, `${round}-${d}-${i}`, round));
            if (random.next().value % 5 === 0) device.reload();
          });
          return device.value;
        });
        const merged = exchange(devices, shuffled(random));
        checkMerge(merged, base, sides);
        base = merged;
      });
    });
    fc.assert(property, { seed: 17, numRuns: 40 });
  });

  it('keep whatever is written, and agree after any writes and deliveries', () => {
    const step = fc.record({ device: fc.nat(2), from: fc.option(fc.nat(2)), value: anyValue });
    const steps = fc.array(step, { minLength: 4, maxLength: 12 });
    const property = fc.property(anyValue, steps, (defaults, all) => {
      const devices = room({ defaults: { data: defaults }, counters: ['data', 'data.n'] }, 3);
      all.forEach(({ device: d, from, value }, i) => {
        const device = devices[d].edit(() => ({ data: value }));
        expect(device.value).to.deep.equal({ data: value });
        expect(new Device().join(device.updates).value).to.deep.equal({ data: value });
        if (from !== null) device.receive(devices[from].updates);
        if (i % 3) return;
        // A device that starts again has nothing new to say.
        const { length } = device.updates;
        expect(device.reload().receive([]).updates).to.have.length(length);
      });
      const merged = exchange(devices);
      expect(new Device().join(devices[0].updates).value).to.deep.equal(merged);
      expect([...devices[0].document.ignored]).to.deep.equal([]);
      expect(new Device().join([compacted(devices[0])]).value).to.deep.equal(merged);
    });
    fc.assert(property, { seed: 17, numRuns: 200 });
  });

  it('agree after joining with any values, in turn or at once', () => {
    const values = fc.array(anyValue, { minLength: 3, maxLength: 3 });
    const property = fc.property(anyValue, values, fc.boolean(), (defaults, all, isInTurn) => {
      const devices = all.map(
        (data) => new Device({ value: { data }, defaults: { data: defaults } }),
      );
      expect(devices[0].join().value).to.deep.equal({ data: all[0] });
      for (const device of devices.slice(1)) device.join(isInTurn ? devices[0].updates : []);
      exchange(devices);
    });
    fc.assert(property, { seed: 17, numRuns: 500 });
  });
});

describe('a compacted document', () => {
  it('has no trace of what was deleted, and the same names for the rest', () => {
    const [a] = room({ value: [{ text: 'kept' }, { id: 'secret-id', text: 'secret' }] }, 1);
    const doc = new Y.Doc();
    Y.applyUpdate(doc, compacted(a.edit((list) => list.slice(0, 1))));
    expect(new TextDecoder().decode(Y.encodeStateAsUpdate(doc))).not.to.include('secret');
    const old = new Y.Doc();
    Y.applyUpdate(old, a.document.encode());
    expect(old.getMap('values').toJSON()).to.deep.include(doc.getMap('values').toJSON());
  });

  it('keeps defaults as defaults, and deleted ones deleted', () => {
    const defaults = { size: 1, list: [{ id: 1 }, { id: 2 }] };
    const [a] = room({ defaults }, 1);
    a.edit((value) => ({ ...value, list: [{ id: 2 }] }));
    const late = new Device({ defaults, value: { size: 2, list: [{ id: 1, n: 1 }, { id: 2 }] } });
    expect(late.join([compacted(a)]).value).to.deep.equal({ size: 2, list: [{ id: 2 }] });
  });
});
