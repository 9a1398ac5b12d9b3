/** Computes the same results as the markup, from a list that is kept in order. It renders nothing. */
let sorted;
let query = '';
let results;

function compute(hasTotals) {
  const words = query.toLowerCase().split(' ').filter(Boolean);
  const matches = sorted.filter(({ text }) => {
    const lower = text.toLowerCase();
    return words.every((word) => lower.includes(word));
  });
  const totals = {};
  let total = 0;
  for (const { category, amount } of hasTotals ? matches : []) {
    totals[category] = (totals[category] ?? 0) + amount;
    total += amount;
  }
  results = { ids: matches.slice(0, 30).map(({ id }) => id), count: matches.length, totals, total };
}

export function mount(_host, expenses, hasTotals) {
  sorted = expenses.toSorted((a, b) => a.day.localeCompare(b.day));
  return {
    type(text) {
      query = text;
      compute(hasTotals);
    },
    add(expense) {
      sorted.splice(sorted.findLastIndex(({ day }) => day <= expense.day) + 1, 0, expense);
      compute(hasTotals);
    },
    results: () => results,
  };
}
