import type { UntypedStore } from '../../src/store/types.js';
import { make, setAttribute, setChildren } from './dom.js';
import { fromText, toText } from './editing.js';
import type { KeyList } from './keys.js';
import { RowView } from './row-view.js';
import { visibleRows, type TreeRow } from './rows.js';

/** The live tree. It follows the WAI-ARIA tree pattern: one tab stop, and arrow keys inside. */
export class Tree {
  readonly node = make('div', { role: 'tree', 'aria-label': 'Keys' });
  readonly #store: UntypedStore;
  readonly #keys: KeyList;
  readonly #showProblem: (problem?: unknown) => void;
  readonly #toggled = new Map<string, boolean>();
  #views: RowView[] = [];
  /** The row that is the tab stop. */
  #active: RowView | undefined;

  /** `showProblem` shows a problem, or with none takes the last one away. */
  constructor(store: UntypedStore, keys: KeyList, showProblem: (problem?: unknown) => void) {
    this.#store = store;
    this.#keys = keys;
    this.#showProblem = showProblem;
    this.node.addEventListener('keydown', (event) => this.#onKey(event));
    this.node.addEventListener('click', (event) => this.#onClick(event));
    this.node.addEventListener('focusin', ({ target }) => this.#activate(this.#viewOf(target)));
  }

  /** Rows whose value changed flash, and so do new ones if `changed` says that a write made them. */
  render(changed = false): void {
    const before = new Map(this.#views.map((view) => [view.row.id, view]));
    const place = this.#views.indexOf(this.#active!);
    const focused = this.#active?.node === (this.node.getRootNode() as ShadowRoot).activeElement;

    this.#views = visibleRows(this.#keys.values(), this.#toggled).map((row) => {
      const view = before.get(row.id) ?? new RowView();
      const differs = before.has(row.id) ? !Object.is(view.row.value, row.value) : changed;
      view.show(row, row.path?.length === 1 ? this.#keys.badges(row.path[0]) : []);
      if (differs && row.value !== undefined) view.flash();
      return view;
    });
    setChildren(
      this.node,
      this.#views.map(({ node }) => node),
    );
    this.node.hidden = !this.#views.length;

    const stays = this.#views.includes(this.#active!);
    this.#activate(stays ? this.#active : (this.#views[Math.max(place, 0)] ?? this.#views.at(-1)));
    // Moving or removing a row takes its focus away.
    if (focused) this.#active?.node.focus({ preventScroll: true });
  }

  #viewOf(target: EventTarget | null): RowView | undefined {
    return this.#views.find(({ node }) => node.contains(target as Node));
  }

  #activate(active: RowView | undefined): void {
    this.#active = active;
    for (const view of this.#views) setAttribute(view.node, 'tabindex', view === active ? 0 : -1);
  }

  #onClick({ target }: MouseEvent): void {
    const view = this.#viewOf(target);
    if (!view || target instanceof HTMLInputElement) return;
    if (view.row.open === undefined) this.#edit(view);
    else this.#toggle(view.row);
  }

  #onKey(event: KeyboardEvent): void {
    const view = this.#active;
    if (event.target !== view?.node || event.altKey || event.ctrlKey || event.metaKey) return;
    const { row } = view;
    const index = this.#views.indexOf(view);
    const go = (to: number): void => this.#views[to]?.node.focus();
    const parent = (): number =>
      this.#views.findLastIndex((other, i) => i < index && other.row.level < row.level);

    const actions: Record<string, () => unknown> = {
      ArrowDown: () => go(index + 1),
      ArrowUp: () => go(index - 1),
      Home: () => go(0),
      End: () => go(this.#views.length - 1),
      ArrowRight: () => (row.open ? go(index + 1) : this.#toggle(row)),
      ArrowLeft: () => (row.open ? this.#toggle(row) : go(parent())),
      ' ': () => this.#toggle(row),
      Enter: () => (row.open === undefined ? this.#edit(view) : this.#toggle(row)),
      F2: () => this.#edit(view),
      Delete: () => row.path && this.#store.clear(row.path).catch(this.#showProblem),
    };
    if (!Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]!();
  }

  #toggle({ id, open, path, value }: TreeRow): void {
    if (open === undefined) return;
    this.#toggled.set(id, !open);
    this.render();
    // The inspector loads a key only when the user opens its row.
    if (path && value === undefined)
      this.#store.read(path).then(() => this.render(), this.#showProblem);
  }

  #edit(view: RowView): void {
    const { id, path, value } = view.row;
    if (!path) return;
    const text = toText(value);
    if (text === undefined) {
      return this.#showProblem(
        `"${id}" is too large, or holds more than JSON can, to edit as text.`,
      );
    }
    view.edit(text, (edited) => {
      try {
        this.#store.write(path, fromText(edited, value, id)).catch(this.#showProblem);
        this.#showProblem();
        return true;
      } catch (error) {
        this.#showProblem(error);
        return false;
      }
    });
  }
}
