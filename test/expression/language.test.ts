import { expect } from '@open-wc/testing';
import { compileExpression } from '../../components/expression/index.js';
import { thrown } from '../support/errors.js';
import { evaluate } from './support.js';

const state = {
  n: 2,
  größe: 3,
  user: { name: 'Ada', constructor: 'own' },
  todos: [
    { id: 7, slug: 'home', done: true },
    { id: 8, slug: 'work', done: false },
  ],
  file: new File(['abc'], 'a.txt'),
};

describe('expressions', () => {
  for (const [source, expected] of [
    ['1 + 2 * 3 ** 2 ** 1 - 8 / 4 % 3', 17],
    ['0x1f + 1e3 + .5 + 1_000', 2031.5],
    [String.raw`'a\n\'\u00e9\u{1F600}\x41' + "\""`, 'a\n\'é😀A"'],
    ['n > 1 ? n < 2 ? "a" : "b" : "c"', 'b'],
    ['n?.5:1', 0.5],
    ['größe', 3],
    ['missing.deep[0].deeper', undefined],
    ['missing?.trim().length', undefined],
    ['missing ?? null ?? 0 ?? 1', 0],
    ['user.name.length + user["name"][0]', '3A'],
    ['todos.0.id + todos[1].id + todos.length', 17],
    ['todos[id=8].slug', 'work'],
    ['todos[id=n + 5].slug', 'home'],
    ['todos[slug=work].id', 8],
    ['todos.filter(t => !t.done).map((t, i) => t.id + i + n)', [10]],
    ['todos.map(t => todos.map(u => t.id * u.id))[1]', [56, 64]],
    ['todos.reduce((sum, t) => sum + t.id, 0).toFixed(1)', '15.0'],
    ['[0, ...[1, 2], ...missing, ..."ab",]', [0, 1, 2, 'a', 'b']],
    ['({ ...todos[0], id: 1, "a-b": 2, [n]: 3, n, ...missing })["a-b"]', 2],
    ['{ n, [n + 1]: true }', { n: 2, 3: true }],
    ['(x => x * n)(4)', 8],
    ['typeof n', 'number'],
    ['file.name + file.size', 'a.txt3'],
    ['user.constructor', 'own'],
  ]) {
    it(`evaluates ${source}`, () => expect(evaluate(source, state)).to.eql(expected));
  }

  it('reaches no global, prototype or function', () => {
    const event = new UIEvent('x', { view: window });
    for (const source of [
      'window',
      'globalThis',
      'this',
      'Math.PI',
      'toString',
      'todos.constructor',
      'todos.map',
      'todos.__proto__',
      '"".constructor',
      '""["__proto__"]',
      '(x => x).constructor',
      'file.constructor',
      'event.view',
      'node.ownerDocument',
      'node.parentNode.parentNode',
    ]) {
      expect(evaluate(source, { ...state, event, node: document.body }), source).to.be.undefined;
    }
    expect(Object.getPrototypeOf(evaluate('{ __proto__: user }', state))).to.equal(
      Object.prototype,
    );
  });

  it('refuses methods that change things or are not on the list', () => {
    for (const source of ['todos.push(1)', 'todos.sort()', '"".constructor("x")', 'file.slice()']) {
      expect(thrown(() => evaluate(source, state)).code, source).to.equal('expression');
    }
  });

  for (const [source, message] of [
    ['a +', 'Expected a value but found the end at position 4.'],
    ['a b', 'Expected an operator but found "b" at position 3.'],
    ['f(a', 'Expected "," or ")" but found the end at position 4.'],
    ['a = 1', 'Only a data-on handler can assign at position 3. To compare, write ===.'],
    ['a; b', 'Expected an operator but found ";" at position 2.'],
  ]) {
    it(`says where ${source} goes wrong`, () => {
      expect(thrown(() => compileExpression(source))).to.include({ code: 'expression', message });
    });
  }

  it('lets a handler assign to paths only', () => {
    for (const source of ['1 = 2', 'f() = 1', 'list.map(t => t.done = true)', '(a + b)++']) {
      expect(thrown(() => compileExpression(source, true)).message).to.include('Only a path');
    }
  });

  it('has limits of 10,000 characters and 100 levels', () => {
    const nested = (levels) => `${'('.repeat(levels)}1${')'.repeat(levels)}`;
    expect(evaluate(nested(100))).to.equal(1);
    expect(evaluate(`${'1+'.repeat(4999)}1 `)).to.equal(5000);
    for (const source of [nested(101), '['.repeat(5000), '!'.repeat(200), '1'.repeat(10_001)]) {
      expect(thrown(() => evaluate(source)).code).to.equal('limit');
    }
  });
});
