import { virtualize } from '@lit-labs/virtualizer/virtualize.js';
import { html, render } from 'lit';

let items;

export const load = (records) => void (items = records);

const keyFunction = ({ id }) => id;
const renderItem = ({ id, label }) =>
  html`<div class="record"><b>${id}</b> <span>${label}</span></div>`;

export function mount(box) {
  render(html`<div>${virtualize({ items, keyFunction, renderItem })}</div>`, box);
}
