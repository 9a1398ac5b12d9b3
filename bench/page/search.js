/** Works on a long list that is filtered and sorted, of which 30 rows are shown. */
import { makeExpenses } from './data.js';
import { assert, microtasks, rest, time } from './measure.js';

/** A search that is typed and then deleted, so it narrows and widens. */
const TYPED = ['t', 'ta', 'tal', 'tall', 'tall ', 'tall r', 'tall ', 'tall', 'tal', 'ta', 't', ''];

function check({ ids, count, totals, total }, expenses, query, hasTotals) {
  const words = query.split(' ');
  const matches = expenses.filter(({ text }) => words.every((w) => text.toLowerCase().includes(w)));
  const first = matches.sort((a, b) => (a.day < b.day ? -1 : +(a.day > b.day))).slice(0, 30);
  assert(count === matches.length, `${count} matches, not ${matches.length}`);
  assert(ids.join() === first.map(({ id }) => id).join(), `the rows for "${query}"`);
  if (!hasTotals) return;
  const sum = (some) => some.reduce((all, { amount }) => all + amount, 0);
  assert(total === sum(matches), 'the total');
  for (const name of new Set(matches.map(({ category }) => category))) {
    assert(totals[name] === sum(matches.filter(({ category }) => category === name)), name);
  }
}

const typing =
  (hasTotals) =>
  async ({ library, size }) => {
    const expenses = makeExpenses(size);
    const list = await library.mount(document.body, structuredClone(expenses), hasTotals);
    return {
      async sample() {
        let total = 0;
        await rest();
        for (const text of TYPED) {
          total += await time(() => (list.type(text), microtasks()));
          check(list.results(), expenses, text, hasTotals);
        }
        return { total: total / TYPED.length };
      },
    };
  };

export const keystroke = typing(false);
export const keystrokeWithTotals = typing(true);

/** Adds a matching expense under each search that `keystrokeWithTotals` types. */
export async function addWithTotals({ library, size }) {
  const expenses = makeExpenses(size);
  const list = await library.mount(document.body, structuredClone(expenses), true);
  return {
    async sample() {
      let total = 0;
      await rest();
      for (const text of TYPED) {
        list.type(text);
        await microtasks();
        const expense = { ...expenses[0], id: expenses.length, text: 'Tall red lamp' };
        expenses.push(expense);
        total += await time(() => (list.add({ ...expense }), microtasks()));
        check(list.results(), expenses, text, true);
      }
      return { total: total / TYPED.length };
    },
  };
}
