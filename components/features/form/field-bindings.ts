import { formatPath } from '../../../src/path/format.js';
import { equal } from '../../../src/tree/equal.js';
import { BOUND } from '../../template/markers.js';
import { bindingOf, ControlBinding } from '../controls/binding.js';
import type { Control } from '../controls/control.js';
import { checkbox, radio } from '../controls/kinds/check.js';
import { text } from '../controls/kinds/text.js';
import type { ControlModel } from '../controls/model.js';
import { kindOf } from '../controls/table.js';
import type { EditMemory, Edits } from './edit-memory.js';
import type { FieldIndex } from './field-index.js';
import type { Field } from './field.js';
import { nameOf } from './find.js';
import { isHidden } from './hidden.js';

/** What each control contains, in a format that its binding can show again. */
export type ControlContents = Map<ControlBinding, unknown>;

function contentOf({ control, kind, sample }: ControlBinding): unknown {
  return kind === text || kind === checkbox ? kind.raw(control) : kind?.read(control, sample);
}

/** The bindings of a form's controls, and which of them hold edits that are not stored. */
export class FieldBindings {
  readonly #fields: FieldIndex;
  readonly #modelOf: (control: Control) => ControlModel;
  readonly #bindings = new Map<Control, ControlBinding>();
  /** The edited controls, and what each contained before. */
  readonly #edits: ControlContents = new Map();
  /** What each control contained when it last showed the stored value. */
  readonly #shown = new WeakMap<ControlBinding, unknown>();

  constructor(fields: FieldIndex, modelOf: (control: Control) => ControlModel) {
    this.#fields = fields;
    this.#modelOf = modelOf;
  }

  get controls(): Control[] {
    return [...this.#bindings.keys()];
  }

  /** Binds the controls that the last scan has found, and no others. */
  update(): void {
    const { byControl } = this.#fields;
    for (const control of this.controls) if (!byControl.has(control)) this.#unbind(control);
    for (const control of byControl.keys()) {
      // `data-bind` has its own path to show, and a server's hidden inputs are never overwritten.
      if (this.#bindings.has(control) || control.hasAttribute('data-bind')) continue;
      if (!isHidden(control)) this.#bind(control);
    }
  }

  /** Gives the controls of virtual rows the edits that they had when they were scrolled away. */
  recallScrolledAway(): void {
    this.#fields.virtual?.recall((control, content) => {
      const binding = this.#bindings.get(control);
      if (!binding) return false;
      this.markEdited(control);
      binding.show(content);
      return binding.kind !== radio || control.checked;
    });
  }

  /** Unbinds the controls that a morph has given another name or kind. Call it before a scan. */
  dropConverted(): void {
    for (const [control, { kind }] of this.#bindings) {
      const isRenamed = this.#fields.byControl.get(control)!.name !== nameOf(control);
      if (isRenamed || (kind && kind !== kindOf(control))) this.#unbind(control);
    }
  }

  #bind(control: Control): void {
    const binding = new ControlBinding(control, this.#modelOf(control));
    this.#bindings.set(control, binding);
    control.setAttribute(BOUND, '');
    // A hidden input may be bound only because its widget has just changed it.
    if (control.type === 'hidden' && text.touched!(control)) binding.takeAsEdit();
  }

  #unbind(control: Control): void {
    const binding = this.#bindings.get(control)!;
    if (this.#edits.has(binding)) this.#fields.virtual?.keep(control, contentOf(binding));
    binding.dispose();
    this.#bindings.delete(control);
    this.#edits.delete(binding);
  }

  #of(fields: Field[]): ControlBinding[] {
    return fields
      .flatMap(({ controls }) => controls)
      .flatMap((one) => this.#bindings.get(one) ?? []);
  }

  /** Names a control in a way that holds in a copy of the form. */
  #nameOf({ control }: ControlBinding): string {
    const { path, controls } = this.#fields.byControl.get(control)!;
    return `${controls.indexOf(control)} ${formatPath(path)}`;
  }

  isEdited(field: Field): boolean {
    return this.#of([field]).some((binding) => this.#edits.has(binding));
  }

  /** Whether the field shows its stored value, and nothing has changed it since. */
  isUntouched(field: Field): boolean {
    return !field.secret && this.#of([field]).length > 0 && !this.isEdited(field);
  }

  /** Whether the field has an edit that `earlier` lacks. */
  isEditedSince(field: Field, earlier: ControlContents): boolean {
    return this.#of([field]).some(
      (binding) => this.#edits.has(binding) && !equal(contentOf(binding), earlier.get(binding)),
    );
  }

  markEdited(control: Control): void {
    const binding = this.#bindings.get(control)!;
    this.#edits.set(binding, this.#shown.get(binding));
  }

  markAllEdited(field: Field): void {
    for (const binding of this.#of([field])) this.#edits.set(binding, undefined);
  }

  /** Lets the store's changes show in `fields` again. */
  markUnedited(fields: Field[]): void {
    for (const binding of this.#of(fields)) {
      this.#edits.delete(binding);
      this.#shown.set(binding, contentOf(binding));
    }
  }

  /** Gives the edits to `memory`, and says whether any differs from what its control showed before. */
  rememberIn(memory: EditMemory): boolean {
    const edited = [...this.#edits.keys()];
    const changed = edited.filter((one) => !equal(contentOf(one), this.#edits.get(one)));
    const open = changed.filter(({ control }) => !this.#fields.byControl.get(control)!.secret);
    memory.remember(
      new Map(edited.map((one) => [this.#nameOf(one), contentOf(one)])),
      open.map((one) => this.#nameOf(one)),
    );
    return changed.length > 0 || !!this.#fields.virtual?.hasEdits;
  }

  /** Puts remembered edits back, into the fields that have no newer ones. */
  recall(edits: Edits): void {
    const bindings = [...this.#bindings.values()];
    this.restore(new Map(bindings.map((one) => [one, edits.get(this.#nameOf(one))])));
  }

  snapshot(): ControlContents {
    return new Map([...this.#bindings.values()].map((binding) => [binding, contentOf(binding)]));
  }

  /** Puts a snapshot back as edits, into the fields that have no newer ones. */
  restore(earlier: ControlContents): void {
    const unedited = this.#fields.all.filter((field) => !this.isEdited(field));
    for (const binding of this.#of(unedited)) {
      const value = earlier.get(binding);
      if (value === undefined) continue;
      this.markEdited(binding.control);
      binding.show(value);
    }
  }

  /** Brings the unedited fields up to date with the store. `onChange` hears of each that changes. */
  refresh(onChange: (field: Field) => void): void {
    for (const control of this.#fields.byControl.keys()) bindingOf(control)?.detectEdit();
    for (const field of this.#fields.all) {
      const edited = this.isEdited(field);
      for (const binding of this.#of([field])) {
        // A box that joins an edited group must still show its item, or a submit would drop it.
        if (edited && (this.#shown.has(binding) || binding.kind === radio)) continue;
        if (this.#edits.has(binding)) continue;
        if (!field.secret) binding.refresh();
        const content = contentOf(binding);
        if (!equal(content, this.#shown.get(binding))) onChange(field);
        this.#shown.set(binding, content);
      }
    }
  }

  /** Drops the edits of `fields`, and shows the stored values or the markup's defaults. */
  revert(fields: Field[], to: 'stored' | 'defaults'): void {
    for (const binding of this.#of(fields)) {
      this.#edits.delete(binding);
      binding.show(to === 'stored' ? binding.model.current() : undefined);
    }
    this.markUnedited(fields);
  }
}
