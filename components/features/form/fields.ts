import type { StateError } from '../../../src/errors.js';
import { formatPath } from '../../../src/path/format.js';
import { equal } from '../../../src/tree/equal.js';
import { ControlBinding } from '../controls/binding.js';
import { isSecret, type Control } from '../controls/control.js';
import { checkbox, radio } from '../controls/kinds/check.js';
import { text } from '../controls/kinds/text.js';
import { bindingOf } from '../controls/model.js';
import { isHidden, looksSecret, parseName, partOf, withPart, type Field } from './field.js';

/** The state behind the fields of a form. */
export interface FieldsPort {
  /** The controls are copies of rendered ones. */
  restored(): boolean;
  stored(field: Field): unknown;
  /** What `field` holds is changing, by the user's hand or from the store. */
  changing(field: Field): void;
  /** The user has changed it, and it can be read. */
  changed(field: Field): void;
  /** It can no longer be read, and `value` is what was stored before the user began to type. */
  takeBack(field: Field, value: unknown): void;
  report(error: StateError): void;
}

/** What each control holds, in a form that it can be given back. */
export type Snapshot = Map<ControlBinding, unknown>;

function held({ control, kind, like }: ControlBinding): unknown {
  return kind === text || kind === checkbox ? kind.raw(control) : kind?.read(control, like);
}

/** The fields of one form: which there are, which the user has edited, and what the others show. */
export class Fields {
  /** By the text of their path. */
  all = new Map<string, Field>();
  readonly #port: FieldsPort;
  #fieldOf = new Map<Control, Field>();
  readonly #bindings = new Map<Control, ControlBinding>();
  /** The edited controls, and what each held before. */
  readonly #edits: Snapshot = new Map();
  /** What each control held when it last showed the stored value. */
  readonly #shown = new WeakMap<ControlBinding, unknown>();
  /** A name stays secret for good, since a "show password" button may swap the input. */
  readonly #secretNames = new Set<string>();
  readonly #badNames = new Set<string>();

  constructor(port: FieldsPort) {
    this.#port = port;
  }

  /** Takes `controls` to be the form's controls from now on. */
  scan(controls: Control[]): void {
    this.all = new Map();
    this.#fieldOf = new Map();
    for (const control of controls) this.#place(control);
    for (const [control, binding] of this.#bindings) {
      if (this.#fieldOf.has(control)) continue;
      binding.dispose();
      this.#bindings.delete(control);
      this.#edits.delete(binding);
    }
    for (const control of this.#fieldOf.keys()) {
      // `data-bind` has its own path to show, and hidden inputs are never overwritten.
      if (this.#bindings.has(control) || control.hasAttribute('data-bind')) continue;
      if (!isHidden(control)) this.#bind(control);
    }
  }

  #place(control: Control): void {
    const name = control.getAttribute('name')!;
    let path;
    try {
      path = parseName(name);
    } catch (error) {
      if (!this.#badNames.has(name)) this.#port.report(error as StateError);
      this.#badNames.add(name);
      return;
    }
    const key = formatPath(path);
    const field = this.all.get(key) ?? { name, path, controls: [], secret: false };
    this.#markSecret(field, control);
    field.controls.push(control);
    this.all.set(key, field);
    this.#fieldOf.set(control, field);
  }

  #markSecret(field: Field, control: Control): void {
    const key = formatPath(field.path);
    if (!looksSecret(control) && !this.#secretNames.has(key)) return;
    // The mark outlasts a change of type, also in a copy of the page.
    control.toggleAttribute('data-secret', true);
    this.#secretNames.add(key);
    field.secret ||= isSecret(control);
  }

  #bind(control: Control): void {
    const field = (): Field => this.#fieldOf.get(control)!;
    const binding: ControlBinding = new ControlBinding(control, {
      current: () =>
        field().secret ? undefined : partOf(field(), control, this.#port.stored(field())),
      // An edit needs no replay after a load: it keeps its field from being refreshed.
      loading: () => false,
      restored: this.#port.restored(),
      edited: () => {
        // No observer sees the type change on a tied control, or as a custom element's property.
        this.#markSecret(field(), control);
        this.#edits.set(binding, this.#shown.get(binding));
        this.#port.changing(field());
      },
      write: () => this.#port.changed(field()),
      takeBack: (part) =>
        this.#port.takeBack(field(), withPart(field(), control, this.#port.stored(field()), part)),
    });
    this.#bindings.set(control, binding);
  }

  #bindingsOf(field: Field): ControlBinding[] {
    return field.controls.flatMap((control) => this.#bindings.get(control) ?? []);
  }

  of(control: unknown): Field | undefined {
    return this.#fieldOf.get(control as Control);
  }

  isEdited(field: Field): boolean {
    return this.#bindingsOf(field).some((binding) => this.#edits.has(binding));
  }

  /** Whether the field shows its stored value, and nothing has changed it since. */
  isUntouched(field: Field): boolean {
    return !field.secret && this.#bindingsOf(field).length > 0 && !this.isEdited(field);
  }

  /** Whether an edit stands that the user has not taken back. */
  get dirty(): boolean {
    return [...this.#edits].some(([binding, before]) => !equal(held(binding), before));
  }

  /** Takes up what was filled in without an event. */
  pull(): void {
    for (const control of this.#fieldOf.keys()) bindingOf(control)?.pull();
  }

  /** Brings the untouched fields up to date with the store. */
  refresh(): void {
    this.pull();
    for (const field of this.all.values()) {
      const edited = this.isEdited(field);
      for (const binding of this.#bindingsOf(field)) {
        // A box that joins an edited group must still show its item, or a submit would drop it.
        if (edited && (this.#shown.has(binding) || binding.kind === radio)) continue;
        if (this.#edits.has(binding)) continue;
        if (!field.secret) binding.refresh();
        const now = held(binding);
        if (!equal(now, this.#shown.get(binding))) this.#port.changing(field);
        this.#shown.set(binding, now);
      }
    }
  }

  /** Lets a field follow the store again. */
  release(field: Field): void {
    for (const binding of this.#bindingsOf(field)) {
      this.#edits.delete(binding);
      this.#shown.set(binding, held(binding));
    }
  }

  /** Drops the edits of `fields`, and shows the stored values or else the markup's defaults. */
  revert(toDefaults: boolean, fields: Iterable<Field> = this.all.values()): void {
    const bindings = [...fields].flatMap((field) => this.#bindingsOf(field));
    for (const binding of bindings) {
      this.#edits.delete(binding);
      binding.show(toDefaults ? undefined : binding.port.current());
    }
    for (const binding of bindings) this.#shown.set(binding, held(binding));
  }

  snapshot(): Snapshot {
    return new Map([...this.#bindings.values()].map((binding) => [binding, held(binding)]));
  }

  /** The fields that the user has left alone since `earlier` was taken. */
  unchangedSince(earlier: Snapshot): Field[] {
    const isNew = (binding: ControlBinding): boolean =>
      this.#edits.has(binding) && !equal(held(binding), earlier.get(binding));
    return [...this.all.values()].filter((field) => !this.#bindingsOf(field).some(isNew));
  }

  /** Puts earlier entries back as edits, into the fields that have no newer ones. */
  restore(earlier: Snapshot): void {
    const free = [...this.all.values()].filter((field) => !this.isEdited(field));
    for (const binding of free.flatMap((field) => this.#bindingsOf(field))) {
      const value = earlier.get(binding);
      if (value === undefined) continue;
      this.#edits.set(binding, this.#shown.get(binding));
      binding.show(value);
    }
  }
}
