import { typeOf } from '../../src/tree/nodes.js';
import { summarize } from './summary.js';
import { make, setAttribute, setText } from './dom.js';
import type { Badge } from './keys.js';
import type { TreeRow } from './rows.js';

const FLASH = [{ backgroundColor: 'var(--flash)' }, { backgroundColor: 'transparent' }];

/** The nodes of one row. */
export class RowView {
  readonly #label = make('span', { class: 'label' });
  readonly #value = make('span', { class: 'value' });
  readonly #badges = make('span', { class: 'badges' });
  readonly node = make('div', { role: 'treeitem' }, this.#label, ' ', this.#value, this.#badges);
  row!: TreeRow;
  #badgeText = '';
  #flash: Animation | undefined;

  show(row: TreeRow, badges: readonly Badge[]): void {
    const { node } = this;
    if (row.level !== this.row?.level) node.style.setProperty('--level', String(row.level));
    this.row = row;
    setAttribute(node, 'data-path', row.path && row.id);
    setAttribute(node, 'aria-level', row.level);
    setAttribute(node, 'aria-posinset', row.position);
    setAttribute(node, 'aria-setsize', row.siblings);
    setAttribute(node, 'aria-expanded', row.open);
    setAttribute(this.#value, 'data-type', typeOf(row.value));
    setText(this.#label, row.label);
    const unknown = row.value === undefined && row.open !== undefined;
    setText(this.#value, unknown ? '' : summarize(row.value));

    if (String(badges) === this.#badgeText) return;
    this.#badgeText = String(badges);
    this.#badges.replaceChildren(
      ...badges.flatMap(([text, tone = '']) => [' ', make('span', { class: tone }, text)]),
    );
  }

  flash(): void {
    this.#flash?.cancel();
    this.#flash = this.node.animate(FLASH, 900);
  }

  /** Puts a field in the value's place. `commit` says whether it took the text. */
  edit(text: string, commit: (text: string) => boolean): void {
    const field = make('input', { 'aria-label': `Value of ${this.row.id}`, spellcheck: 'false' });
    let open = true;
    const close = (): void => {
      if (!open) return;
      open = false;
      field.replaceWith(this.#value);
    };
    field.value = text;
    field.addEventListener('keydown', (event) => {
      if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
      event.preventDefault();
      if (event.key === 'Escape' || field.value === text || commit(field.value)) this.node.focus();
      else field.setAttribute('aria-invalid', 'true');
    });
    field.addEventListener('blur', close);
    this.#value.replaceWith(field);
    field.focus();
    field.select();
  }
}
