import type { Address } from '../../interop.js';
import { formatPath } from '../../../src/path/format.js';
import { isSecret, type Control } from '../controls/control.js';
import { looksSecret, type Field } from './field.js';
import { findControls, findForm, nameOf } from './find.js';
import { detectWidget, observeInput } from './hidden.js';
import { parseName, resolveNumbers, rowNumberer } from './names.js';
import type { StateFormBase } from './state-form-base.js';

/** The `<form>` of one `<state-form>`, and its controls grouped into fields by name. */
export class FieldIndex {
  form: HTMLFormElement | undefined;
  /** In document order. */
  controls: Control[] = [];
  readonly byPath = new Map<string, Field>();
  readonly byControl = new Map<Control, Field>();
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
    const numberRows = rowNumberer();
    for (const control of this.controls) this.#add(control, numberRows);
    resolveNumbers(this.all, (path) => address?.store.peek([...address.path, ...path]));
    for (const { controls } of this.all) {
      // Beside a visible control of its name, a hidden input is only a fallback for the server.
      if (controls.some(({ type }) => type !== 'hidden')) continue;
      for (const control of controls) detectWidget(control, this.#element.isLive);
    }
  }

  #add(control: Control, numberRows: (name: string, control: Control) => string): void {
    const name = nameOf(control);
    let path;
    try {
      path = parseName(numberRows(name, control));
    } catch (error) {
      if (!this.#reportedNames.has(name)) this.#element.report(error);
      this.#reportedNames.add(name);
      return;
    }
    const key = formatPath(path);
    const field = this.byPath.get(key) ?? { name, path, controls: [], secret: false };
    observeInput(control);
    this.markIfSecret(field, control);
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
