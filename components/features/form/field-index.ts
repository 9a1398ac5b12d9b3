import { formatPath } from '../../../src/path/format.js';
import { isSecret, type Control } from '../controls/control.js';
import { looksSecret, parseName, type Field } from './field.js';
import { findControls, findForm } from './find.js';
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

  /** Finds the form and its fields afresh. */
  scan(): void {
    this.form = findForm(this.#element);
    this.controls = this.form ? findControls(this.form) : [];
    this.byPath.clear();
    this.byControl.clear();
    for (const control of this.controls) this.#add(control);
  }

  #add(control: Control): void {
    const name = control.getAttribute('name')!;
    let path;
    try {
      path = parseName(name);
    } catch (error) {
      if (!this.#reportedNames.has(name)) this.#element.report(error);
      this.#reportedNames.add(name);
      return;
    }
    const key = formatPath(path);
    const field = this.byPath.get(key) ?? { name, path, controls: [], secret: false };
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
