import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { defineFunctions } from '../../components/elements/index.js';
import { groupBy, range, sum } from '../../components/features/lists/lists.js';
import { max, min, round } from '../../components/features/numbers/numbers.js';
import { matches } from '../../components/features/search/search.js';
import { functions } from '../../components/template/registry.js';
import { bound, settled } from '../support/markup.js';

const STATE = {
  lines: [
    { name: 'Tea', kind: 'drink', price: 4 },
    { name: 'Bun', kind: 'food', price: '1.5' },
    { name: 'Water', kind: 'drink' },
    { name: 'Bag', price: null },
  ],
  sum: 9,
};

describe('functions that compute', () => {
  for (const [source, expected] of Object.entries({
    'round(2.5)': 3,
    '[addDays("2024-03-01", -1), addDays("2025-12-31", 1), addDays(none, 1)]': [
      '2024-02-29',
      '2026-01-01',
      null,
    ],
    'round(1.005, 2)': 1.01,
    'round(1250, -2)': 1300,
    'round(1e21, 2)': 1e21,
    'number(round(-0.2))': '0',
    '[floor(-1.5), ceil("1.2"), abs(-3)]': [-2, 2, 3],
    '[round(none), floor(none), min(none), max([])]': [null, null, null, null],
    '[min(3, 1, 2), max([3, none, "10"])]': [1, 10],
    'max("2026-03-07", "2026-11-01")': '2026-11-01',
    'sum(lines, l => l.price)': 5.5,
    '[sum(lines, "price"), sum([1, 2]), sum({ a: 1, b: 2 }), sum(none)]': [5.5, 3, 3, 0],
    'sum([sum, 1])': 10,
    'groupBy(lines, l => l.kind).drink.map(l => l.name)': ['Tea', 'Water'],
    'groupBy(lines, "kind")[""].length': 1,
    'groupBy(none, l => l)': {},
    '[range(3), range(2, 4), range(0), range(4, 2)]': [[0, 1, 2], [2, 3, 4], [], []],
    '[range(none), range(1, none), range(-1)]': [[], [], []],
    'lines.filter(l => matches([l.name, l.kind], "DRI te")).map(l => l.name)': ['Tea', 'Water'],
    'lines.filter(l => l.name.includes(none)).length': 4,
    '["a".startsWith(null), "a b".split(none), [1].includes(none)]': [true, ['a b'], false],
  })) {
    it(source, async () => {
      const page = await bound(`<p>{{ json(${source}) }}</p>`, STATE);
      expect(JSON.parse(page.text('p'))).to.eql(expected);
    });
  }

  for (const [source, remedy] of Object.entries({
    'range(1e9)': 'at most 100000',
    'addDays("soon", 1)': 'addDays(today(), -7)',
    'sum(lines)': 'x => x.amount',
    'sum(3, 4)': 'needs a list',
    'groupBy(lines)': 'needs a function',
    'new Date()': 'now(), today()',
    'Date.now()': 'Write now()',
    'Math.ceil(1.5)': 'ceil(), abs()',
    'lines.filter(Boolean)': 'filter(x => x)',
    'confirm("Sure?")': 'Only a data-on handler',
    'emit("picked")': 'Only a data-on handler',
  })) {
    it(`${source} is refused with a remedy`, async () => {
      const page = await bound(`<p>{{ ${source} }}</p>`, STATE);
      expect(page.takeError().message).to.include(`<p>{{ ${source} }}`).and.include(remedy);
    });
  }

  it('matches ignores case and accents, in both the text and the query', () => {
    for (const [text, query] of [
      ['Crème Brûlée', 'brulee CREME'],
      ['Creme', 'crème'],
      ['Łódź Straße', 'lodz strasse'],
      ['İstanbul', 'istanbul'],
      ['ΟΔΟΣΤΡΩΜΑ', 'οδός'],
      [[12.5, null, 'a+b'], '2.5 a+b'],
      [undefined, ' '],
      [null, undefined],
    ]) {
      expect(matches(text, query), `${text} has ${query}`).to.equal(true);
    }
    for (const [text, query] of [
      ['Tea', 'tea bun'],
      [['ab', 'cd'], 'bc'],
      [undefined, 'undefined'],
      ['abc', 'a.c'],
      ['한', '하'],
    ]) {
      expect(matches(text, query), `${text} lacks ${query}`).to.equal(false);
    }
  });

  it('agree with plain JavaScript on random lists', () => {
    const lists = fc.array(fc.integer({ min: -999, max: 999 }), { minLength: 1 });
    const property = fc.property(lists, (list) => {
      expect(sum(list)).to.equal(list.reduce((a, b) => a + b));
      expect([min(list), max(...list)]).to.eql([Math.min(...list), Math.max(...list)]);
      expect(groupBy(list, (n) => n % 3)).to.eql({ ...Object.groupBy(list, (n) => n % 3) });
      expect(round(list[0] / 100, 1)).to.equal(
        (Math.sign(list[0]) * Math.round(Math.abs(list[0]) / 10)) / 10 + 0,
      );
    });
    fc.assert(property, { seed: 1 });
  });

  it('take long lists, and any text as the name of a group', () => {
    expect(max(range(100_000).concat(range(100_000)))).to.equal(99_999);
    const names = ['__proto__', 'constructor'];
    expect(Object.keys(groupBy(names, (name) => name))).to.eql(names);
  });

  it('today is the local day, and now is a Date', async () => {
    const page = await bound('<p>{{ today() }}</p><b>{{ +now() }}</b>');
    expect(page.text('p')).to.equal(new Date().toLocaleDateString('sv'));
    expect(Number(page.text('b'))).to.be.closeTo(Date.now(), 60_000);
  });

  it('leave the page free to call a function "if"', async () => {
    defineFunctions({ if: (test, yes) => test && yes });
    expect((await bound('{{ if(1, 2) }}')).text()).to.equal('2');
  });

  it('give way to a function of the page', async () => {
    const before = functions.value;
    const page = await bound('<p>{{ abs(-1) }}</p>');
    defineFunctions({ abs: () => 'own' });
    await settled();
    expect(page.text('p')).to.equal('own');
    functions.set(before);
  });
});

describe('statements behind a condition', () => {
  for (const [source, expected] of Object.entries({
    'yes ? s.a = 1 : s.b = 2': { a: 1 },
    'no ? s.a = 1 : s.b = 2': { b: 2 },
    'yes && s.a = 1; no && s.b = 2': { a: 1 },
    'no || s.a += 2; yes || s.b++': { a: 2 },
    'yes && !no && (s.a = 1; s.b = s.a + 1;)': { a: 1, b: 2 },
    'no ? (s.a = 1, s.b = 1) : (s.c = 1, s.c++)': { c: 2 },
  })) {
    it(source, async () => {
      const page = await bound(`<b data-on-click="${source}"></b>`, { yes: true });
      await page.click('b');
      expect(page.store.peek('s')).to.eql(expected);
    });
  }

  it('refuse an assignment in a test, and name the spelling for "if"', async () => {
    const page = await bound('<b data-on-click="remove(list, t => t.a && b = 1)"></b>');
    expect(page.takeError().message).to.include('Only a path');
    const other = await bound('<b data-on-click="if (a) b = 1"></b>');
    expect(other.takeError().message).to.include('a && b');
    page.errors.length = 0;
  });

  it('emit fires a bubbling event with its detail', async () => {
    const page = await bound(
      `<div data-on-picked="last = $event.detail.name">
        <template data-repeat="lines"><b data-on-click="emit('picked', item)"></b></template>
      </div>`,
      STATE,
    );
    await page.click('b', 1);
    expect(page.store.peek('last')).to.equal('Bun');
  });
});
