import { formatPath } from '../../../src/path/format.js';
import type { Segment } from '../../../src/path/segments.js';
import type { Address } from '../../interop.js';
import { isSecret, looksSecret, type Control } from '../controls/control.js';
import type { Field } from './field.js';
import { findControls, findForm, nameOf } from './find.js';
import { detectWidget, observeInput } from './hidden.js';
import { namerByIndex, parseName, resolveNumbers, rowNumberer } from './names.js';
import type { StateFormBase } from './state-form-base.js';
import { hasVirtualList, virtualRows, type VirtualPlace } from './virtual-slot.js';

/** The `<form>` of one `<state-form>`, and its controls grouped into fields by name. */
export class FieldIndex {
  form: HTMLFormElement | undefined;
  /** In document order. */
  controls: Control[] = [];
  readonly byPath = new Map<string, Field>();
  readonly byControl = new Map<Control, Field>();
  /** The controls that stand in rows of a virtual list. */
  readonly virtualPlaces = new Map<Control, VirtualPlace>();
  readonly #element: StateFormBase;
  /** A name stays secret for good, since a "show password" button may swap the input. */
  readonly #secretNames = new Set<string>();
  readonly #reportedNames = new Set<string>();

  constructor(element: StateFormBase) {
    this.#element = element;
  }

  get all(): Field[] {
    return [...this.byPath.values()];
  }

  /** Finds the form and its fields afresh. `address` is where the value that they show is stored. */
  scan(address: Address | undefined): void {
    this.form = findForm(this.#element);
    this.controls = this.form ? findControls(this.form) : [];
    this.byPath.clear();
    this.byControl.clear();
    this.#findVirtualPlaces();
    const numberRows = rowNumberer();
    const byIndex = namerByIndex(this.virtualPlaces);
    for (const control of this.controls) {
      this.#add(control, (name) => numberRows(byIndex(name, control), control));
    }
    const storedAt = (path: readonly Segment[]): unknown =>
      address?.store.peek([...address.path, ...path]);
    resolveNumbers(
      this.all,
      storedAt,
      (field) => this.virtualPlaces.get(field.controls[0]!)?.index,
    );
    for (const { controls } of this.all) {
      // Beside a visible control of its name, a hidden input is only a fallback for the server.
      if (controls.some(({ type }) => type !== 'hidden')) continue;
      for (const control of controls) detectWidget(control, this.#element.isLive);
    }
  }

  #findVirtualPlaces(): void {
    this.virtualPlaces.clear();
    if (!hasVirtualList(this.#element)) return;
    const { placeOf } = virtualRows.get();
    for (const control of this.controls) {
      const place = placeOf(control, this.#element);
      if (place) this.virtualPlaces.set(control, place);
    }
  }

  #add(control: Control, numberRows: (name: string) => string): void {
    const name = nameOf(control);
    const numbered = numberRows(name);
    let path;
    try {
      path = parseName(numbered);
    } catch (error) {
      if (!this.#reportedNames.has(name)) this.#element.report(error);
      this.#reportedNames.add(name);
      return;
    }
    const key = formatPath(path);
    const field = this.byPath.get(key) ?? { name, path, controls: [], secret: false };
    observeInput(control);
    this.markIfSecret(field, control);
    field.isItem ||= name.endsWith('[]') && !numbered.endsWith('[]');
    field.isPartial ||= this.virtualPlaces.has(control);
    field.controls.push(control);
    this.byPath.set(key, field);
    this.byControl.set(control, field);
  }

  markIfSecret(field: Field, control: Control): void {
    const key = formatPath(field.path);
    if (!looksSecret(control) && !this.#secretNames.has(key)) return;
    // The attribute outlasts a change of type, also in a copy of the page.
    control.toggleAttribute('data-secret', true);
    this.#secretNames.add(key);
    field.secret ||= isSecret(control);
  }
}
