import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { parsePattern } from '../../src/path/parse.js';
import { formatPath } from '../../src/path/format.js';
import { merge3 } from '../../src/sync/document/merge3.js';
import { checkMerge, COUNTERS, DEFAULTS, edited, rounds } from './model.js';

function merge(base, local, room, { counters = [], isLater = true } = {}) {
  const rules = { counters: counters.map((path) => parsePattern(path)), exclude: [] };
  const { value, losses } = merge3(base, local, room, { rules, isLocalLater: () => isLater });
  const lost = losses.map((loss) => [formatPath(['k', ...loss.path]), loss.value]);
  return { value, lost: Object.fromEntries(lost) };
}

describe('a three-way merge', () => {
  it('gives what the model of the merge rules allows, and hands back each write that lost', () => {
    const property = fc.property(rounds(4), fc.boolean(), (all, isLater) => {
      let base = DEFAULTS;
      all.forEach((edits, round) => {
        const [local, room] = [0, 1].map((side) =>
          edits[side].reduce(
            (value, edit, i) => edited(value, base, edit, `${round}-${side}-${i}`, round),
            base,
          ),
        );
        const { value, lost } = merge(base, local, room, { counters: COUNTERS, isLater });
        checkMerge(value, base, [local, room]);
        for (const { id, text } of local.todos) {
          const textIn = ({ todos }) => todos.find((item) => item.id === id)?.text;
          const isLost = text !== textIn(base) && text !== textIn(value);
          expect(lost[formatPath(['k', 'todos', { id }, 'text'])]).to.equal(
            isLost ? text : undefined,
          );
        }
        base = value;
      });
    });
    fc.assert(property, { seed: 17, numRuns: 300 });
  });

  it('settles a write against a write or a deletion of one field by time', () => {
    const [base, local, room] = [
      { a: 0, b: 0, c: 0 },
      { a: 1, c: 1 },
      { a: 2, b: 2 },
    ];
    expect(merge(base, local, room)).to.deep.equal({ value: local, lost: {} });
    expect(merge(base, local, room, { isLater: false })).to.deep.equal({
      value: room,
      lost: { 'k.a': 1, 'k.b': undefined, 'k.c': 1 },
    });
  });

  it('lets the deletion of a container win against a later edit inside it', () => {
    const [base, changed] = [{ form: { a: 0, b: 0 } }, { form: { a: 1, b: 0 } }];
    expect(merge(base, changed, {})).to.deep.equal({ value: {}, lost: { 'k.form.a': 1 } });
    expect(merge(base, {}, changed, { isLater: false }).value).to.deep.equal({});
  });

  it('finds an object without an id that both have edited, though items came before it', () => {
    const [a, b] = ['a', 'b'].map((name) => ({ name, size: 0, done: false }));
    const fresh = { name: 'new', size: 5, done: true };
    const { value } = merge([a, b], [fresh, a, { ...b, size: 1 }], [{ ...b, done: true }]);
    expect(value).to.deep.equal([fresh, { name: 'b', size: 1, done: true }]);
  });

  it('keeps an item that took the place of one which both have deleted', () => {
    expect(merge(['old'], [], ['new']).value).to.deep.equal(['new']);
    expect(merge(['old'], ['new'], []).value).to.deep.equal(['new']);
  });

  it('keeps the runs that both have added together', () => {
    const list = (text) => [...text].map((id) => ({ id }));
    expect(merge(list('<>'), list('<abc>'), list('<xyz>')).value).to.deep.equal(list('<xyzabc>'));
  });

  it('has equal items once in a list that both create, and twice where both append', () => {
    expect(merge(undefined, ['a', 'b'], ['a', 'c']).value).to.have.members(['a', 'b', 'c']);
    expect(merge([], ['a'], ['a']).value).to.deep.equal(['a', 'a']);
  });
});
