import { add, batch, peek, update, write } from 'statekeep';
import { settled } from 'statekeep/elements';

export async function mount(host) {
  await write('rows', []);
  host.innerHTML =
    '<state-repeat key="rows" as="row"><table><tbody><template>' +
    '<tr data-class-danger="row.id === selected"><td>{{ row.id }}</td>' +
    '<td><a class="select" data-on-click="selected = row.id">{{ row.label }}</a></td>' +
    '<td><a class="remove" data-on-click="remove(row)"><span></span></a></td><td></td></tr>' +
    '</template></tbody></table></state-repeat>';
  await settled();
}

export const create = (rows) => write('rows', rows);
export const append = (rows) => add('rows', ...rows);
export const clear = () => write('rows', []);

export const updateEveryTenth = () =>
  batch(() => {
    const length = peek('rows.length');
    for (let index = 0; index < length; index += 10) {
      update(['rows', index, 'label'], (label) => `${label} !!!`);
    }
  });

export function swap(a, b) {
  const rows = [...peek('rows')];
  [rows[a], rows[b]] = [rows[b], rows[a]];
  return write('rows', rows);
}
