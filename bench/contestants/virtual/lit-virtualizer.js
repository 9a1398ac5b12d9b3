import '@lit-labs/virtualizer';
import { html } from 'lit';

let items;

export const load = (records) => void (items = records);

const keyFunction = ({ id }) => id;
const renderItem = ({ id, label }) =>
  html`<div class="record"><b>${id}</b> <span>${label}</span></div>`;

export function mount(box) {
  const list = document.createElement('lit-virtualizer');
  box.append(Object.assign(list, { items, keyFunction, renderItem }));
}
