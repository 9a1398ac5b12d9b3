import { formatPath } from '../../../src/path/format.js';
import type { Segment } from '../../../src/path/segments.js';
import type { Address } from '../../interop.js';
import { Slot } from '../../template/slot.js';
import { isSecret, looksSecret, type Control } from '../controls/control.js';
import type { Field } from './field.js';
import { findControls, findForm, nameOf } from './find.js';
import { detectWidget, observeInput } from './hidden.js';
import { parseName } from './names.js';
import type { StateFormBase } from './state-form-base.js';
import { hasVirtualList, virtualFields, type VirtualFields } from './virtual-slot.js';

/** Matches a name with a position or a record number in it, or with the `[]` that stands for the next row. */
const NUMBERED = /(^|[.["'])\d|\[\][[.]/;

/** Works out what the numbers in a form's names stand for. */
export const numberedNames = new Slot<{
  rowNumberer(): (name: string, control: Control) => string;
  resolveNumbers(
    fields: Field[],
    storedAt: (path: readonly Segment[]) => unknown,
    rowIndexOf: (field: Field) => number | undefined,
  ): void;
}>('form-lists', 'A field with a number in its name');

/** The `<form>` of one `<state-form>`, and its controls grouped into fields by name. */
export class FieldIndex {
  form: HTMLFormElement | undefined;
  /** In document order. */
  controls: Control[] = [];
  readonly byPath = new Map<string, Field>();
  readonly byControl = new Map<Control, Field>();
  /** Made when the form first has a virtual list. */
  virtual: VirtualFields | undefined;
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
    if (hasVirtualList(this.#element)) this.virtual ??= virtualFields.get()(this.#element);
    const { virtual } = this;
    virtual?.scan(this.controls);
    const lists =
      virtual || this.controls.some((one) => NUMBERED.test(nameOf(one)))
        ? numberedNames.get()
        : undefined;
    const numberRows = lists?.rowNumberer();
    for (const control of this.controls) {
      this.#add(
        control,
        (name) => numberRows?.(virtual?.nameFor(name, control) ?? name, control) ?? name,
      );
    }
    const storedAt = (path: readonly Segment[]): unknown =>
      address?.store.peek([...address.path, ...path]);
    lists?.resolveNumbers(this.all, storedAt, ({ controls }) => virtual?.indexOf(controls[0]!));
    for (const { controls } of this.all) {
      // Beside a visible control of its name, a hidden input is only a fallback for the server.
      if (controls.some(({ type }) => type !== 'hidden')) continue;
      for (const control of controls) detectWidget(control, this.#element.isLive);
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
    field.isPartial ||= this.virtual?.indexOf(control) !== undefined;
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
