import { add, write } from 'statekeep';
import { settled } from 'statekeep/elements';

const TOTALS = `
  <section data-let-groups="groupBy($matches, e => e.category)" data-let-total="sum($matches, e => e.amount)">
    <template data-repeat="groups" data-as="group">
      <p title="{{ $key }}">{{ sum(group, e => e.amount) }}</p>
    </template>
    <b>{{ total }}</b>
  </section>`;

export async function mount(host, expenses, hasTotals) {
  await write('expenses', expenses);
  host.innerHTML = `
    <state-repeat key="expenses" as="e" filter="matches(e.text, query)" sort="e.day" limit="30">
      <input data-bind="query"><output>{{ $count }}</output>${hasTotals ? TOTALS : ''}
      <table><tbody><template>
        <tr><td>{{ e.id }}</td><td>{{ e.day }}</td><td>{{ e.text }}</td><td>{{ e.amount }}</td></tr>
      </template></tbody></table>
    </state-repeat>`;
  await settled();
  const input = host.querySelector('input');
  const all = (selector) => [...host.querySelectorAll(selector)];
  return {
    type(text) {
      input.value = text;
      input.dispatchEvent(new InputEvent('input', { bubbles: true }));
    },
    add: (expense) => add('expenses', expense),
    results: () => ({
      ids: all('td:first-child').map((cell) => +cell.textContent),
      count: +host.querySelector('output').textContent,
      totals: Object.fromEntries(all('p').map((line) => [line.title, +line.textContent])),
      total: +(host.querySelector('b')?.textContent ?? 0),
    }),
  };
}
