import { showingAllRows } from '../../template/all-rows.js';
import type { Control } from '../controls/control.js';
import { NEXT_ROW } from '../form/names.js';
import type { VirtualFields } from '../form/virtual-slot.js';
import { virtualPlaceOf, type VirtualPlace } from './place.js';

export class FieldsInVirtualRows implements VirtualFields {
  readonly #form: Element;
  #places = new Map<Control, VirtualPlace>();
  /** Also has the places of controls that have left the form. */
  readonly #lastPlaces = new WeakMap<Control, VirtualPlace>();
  /** The names that stand in several rows. */
  #repeated = new Set<string>();
  /** The edits in rows that have been scrolled away, by the names of their places. */
  readonly #kept = new Map<string, unknown>();

  constructor(form: Element) {
    this.#form = form;
  }

  scan(controls: Control[]): void {
    const indexes = new Map<string, number>();
    this.#places = new Map();
    this.#repeated = new Set();
    for (const control of controls) {
      const place = virtualPlaceOf(control, this.#form);
      if (!place) continue;
      this.#places.set(control, place);
      this.#lastPlaces.set(control, place);
      if ((indexes.get(control.name) ?? place.index) !== place.index)
        this.#repeated.add(control.name);
      indexes.set(control.name, place.index);
    }
  }

  indexOf(control: Control): number | undefined {
    return this.#places.get(control)?.index;
  }

  /** `tags[]` and `rows[][n]` count the controls above them, which may not be rendered. */
  nameFor(name: string, control: Control): string {
    const index = this.indexOf(control);
    if (index === undefined || !this.#repeated.has(name)) return name;
    if (NEXT_ROW.test(name)) return name.replace(NEXT_ROW, `[${index}]`);
    const isItem = !/^(checkbox|radio|hidden)$/.test(control.type) && !control.multiple;
    return isItem ? `${name.replace(/\[\]$/, '')}[${index}]` : name;
  }

  keep(control: Control, content: unknown): void {
    const place = this.#lastPlaces.get(control);
    if (place?.wasScrolledAway() && content !== undefined) this.#kept.set(place.name, content);
  }

  recall(show: (control: Control, content: unknown) => boolean): void {
    const kept = this.#kept;
    // All radio buttons of a name are shown its pick, before that is dropped.
    const done = [...this.#places].filter(
      ([control, { name }]) => kept.has(name) && show(control, kept.get(name)),
    );
    for (const [, { name }] of done) kept.delete(name);
  }

  forget(control?: Control): void {
    if (control) this.#kept.delete(this.#places.get(control)?.name ?? '');
    else this.#kept.clear();
  }

  get hasEdits(): boolean {
    return this.#kept.size > 0;
  }

  showAll(): () => void {
    const form = this.#form;
    showingAllRows.set([...showingAllRows.value, form]);
    return () => showingAllRows.set(showingAllRows.value.filter((one) => one !== form));
  }
}
