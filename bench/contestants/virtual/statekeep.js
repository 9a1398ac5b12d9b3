import { write } from 'statekeep';
import 'statekeep/elements';
import 'statekeep/elements/virtual';

export const load = (records) => write('records', records);

export function mount(box) {
  box.innerHTML =
    '<state-repeat key="records" as="record" virtual><template>' +
    '<div class="record"><b>{{ record.id }}</b> <span>{{ record.label }}</span></div>' +
    '</template></state-repeat>';
}
