import type { Address } from '../../interop.js';
import { formatPath } from '../../../src/path/format.js';
import { equal } from '../../../src/tree/equal.js';
import { BOUND } from '../../template/markers.js';
import { native } from '../../template/native.js';
import { bindingOf, ControlBinding } from '../controls/binding.js';
import type { Control } from '../controls/control.js';
import { checkbox, radio } from '../controls/kinds/check.js';
import { text } from '../controls/kinds/text.js';
import { afterReset, revertOn } from '../controls/native-form.js';
import { kindOf } from '../controls/table.js';
import { restoreField, storeField, storeFields } from './draft.js';
import { FieldIndex } from './field-index.js';
import { partOf, withPart, type Field } from './field.js';
import { nameOf } from './find.js';
import { isHidden } from './hidden.js';
import { Messages } from './messages.js';
import type { StateFormBase } from './state-form-base.js';
import { UnsavedEdits } from './unsaved.js';

/** What each control contains, in a format that its binding can show again. */
export type ControlContents = Map<ControlBinding, unknown>;

function contentOf({ control, kind, sample }: ControlBinding): unknown {
  return kind === text || kind === checkbox ? kind.raw(control) : kind?.read(control, sample);
}

/** Shows the stored value in the fields of one `<state-form>`, except in those that are edited. */
export class FormController {
  readonly element: StateFormBase;
  readonly fields: FieldIndex;
  readonly messages: Messages;
  /** Where the value that the fields show is stored. A form that adds items shows none. */
  address: Address | undefined;
  readonly #bindings = new Map<Control, ControlBinding>();
  /** The edited controls, and what each contained before. */
  readonly #edits: ControlContents = new Map();
  /** What each control contained when it last showed the stored value. */
  readonly #shown = new WeakMap<ControlBinding, unknown>();
  readonly #unsaved: UnsavedEdits;
  /** What the edited controls last contained, by `#keyOf`. A morph empties them without a word. */
  #lastEdits = new Map<string, unknown>();
  #resettingItself = false;
  #keepsFields = false;

  constructor(element: StateFormBase) {
    this.element = element;
    this.fields = new FieldIndex(element);
    this.messages = new Messages(element);
    this.#unsaved = new UnsavedEdits(element);
  }

  /** Finds the form, its controls and its address afresh, and shows what is stored. */
  sync(): void {
    const before = this.address;
    this.address = this.element.mode === 'add' ? undefined : this.element.addressOf();
    this.fields.scan(this.address);
    this.#updateBindings();
    if (
      before &&
      (before.store !== this.address?.store || !equal(before.path, this.address.path))
    ) {
      this.clearProblems();
      this.#revert(this.fields.all, 'stored');
    }
    this.#refresh();
    this.#inheritEdits();
    if (this.#isLoaded) {
      for (const field of this.fields.all) if (this.#isEdited(field)) this.#saveDraft(field);
    }
    this.reflectDirty();
  }

  /** Sets `dirty` while some edit differs from what its control showed before. */
  reflectDirty(): void {
    this.#lastEdits = new Map(
      [...this.#edits.keys()].map((one) => [this.#keyOf(one), contentOf(one)]),
    );
    const changed = [...this.#edits.keys()].filter(
      (binding) => !equal(contentOf(binding), this.#edits.get(binding)),
    );
    this.element.toggleAttribute('dirty', changed.length > 0);
    const open = changed.filter(
      ({ control }) => this.fields.byControl.get(control)?.secret === false,
    );
    this.#unsaved.remember(new Map(open.map((one) => [this.#keyOf(one), contentOf(one)])));
  }

  /**
   * Shows the stored value and the edits again, after a morph has reset, renamed or replaced the
   * controls. Gives the function that does so for fields in rows that are still to be rendered.
   */
  recover(visited: (node: Node) => boolean): (() => void) | undefined {
    const isReset = (control: Control): boolean => visited(control) || !control.isConnected;
    if (![...this.#bindings.keys()].some(isReset)) return undefined;
    const lastEdits = this.#lastEdits;
    this.messages.clear();
    for (const [control, { kind }] of this.#bindings) {
      const isRenamed = this.fields.byControl.get(control)!.name !== nameOf(control);
      if (isRenamed || (kind && kind !== kindOf(control))) this.#unbind(control);
    }
    this.fields.scan(this.address);
    this.#updateBindings();
    for (const control of this.#bindings.keys()) control.setAttribute(BOUND, '');
    this.#revert(this.fields.all, 'stored');
    const restoreEdits = (): void => {
      const bindings = [...this.#bindings.values()];
      this.restore(new Map(bindings.map((one) => [one, lastEdits.get(this.#keyOf(one))])));
      this.reflectDirty();
    };
    restoreEdits();
    return restoreEdits;
  }

  /** Takes away all messages, and the error of the last submit. */
  clearProblems(): void {
    this.messages.clear();
    this.element.showFailure(undefined);
  }

  /** Whether the field shows its stored value, and nothing has changed it since. */
  isUntouched(field: Field): boolean {
    return !field.secret && this.#bindingsOf([field]).length > 0 && !this.#isEdited(field);
  }

  /** A reset shows the stored value again. In a live form, it stores the markup's defaults. */
  onReset(event: Event): void {
    if (this.#resettingItself) return;
    const { isLive } = this.element;
    if (this.address && !isLive) revertOn(event);
    afterReset(event, () => {
      this.clearProblems();
      this.#revert(this.fields.all, isLive ? 'defaults' : 'stored');
      this.reflectDirty();
      if (this.#draftAddress) storeFields(this.#draftAddress, this.fields.all).catch(this.#report);
    });
  }

  /** Keeps the store's changes out of the fields during `work`, after which the browser reads them. */
  async keepingFields<T>(work: () => Promise<T>): Promise<T> {
    this.#keepsFields = true;
    try {
      return await work();
    } finally {
      this.#keepsFields = false;
      this.#refresh();
    }
  }

  snapshot(): ControlContents {
    return new Map([...this.#bindings.values()].map((binding) => [binding, contentOf(binding)]));
  }

  /** Starts the form afresh after a save. What was typed since `submitted` was taken stays. */
  afterSave(submitted: ControlContents): void {
    const { all, form } = this.fields;
    const isNewEdit = (binding: ControlBinding): boolean =>
      this.#edits.has(binding) && !equal(contentOf(binding), submitted.get(binding));
    const saved = all.filter((field) => !this.#bindingsOf([field]).some(isNewEdit));
    if (this.element.mode !== 'add') {
      this.#markUnedited(saved);
      this.#refresh();
    } else {
      this.#resettingItself = true;
      if (form && saved.length === all.length) native(form).reset();
      this.#resettingItself = false;
      this.#revert(saved, 'defaults');
    }
    this.reflectDirty();
  }

  /** Puts a snapshot back as edits, into the fields that have no newer ones. */
  restore(earlier: ControlContents): void {
    const unedited = this.fields.all.filter((field) => !this.#isEdited(field));
    for (const binding of this.#bindingsOf(unedited)) {
      const value = earlier.get(binding);
      if (value === undefined) continue;
      this.#edits.set(binding, this.#shown.get(binding));
      binding.show(value);
    }
  }

  readonly #report = (error: unknown): void => this.element.report(error);

  /** Whether the stored value has loaded without an error. Until then, a write may not last. */
  get #isLoaded(): boolean {
    const status = this.address?.store.status(this.address.path);
    return !!status && !status.loading && !status.error;
  }

  /** Where a live form stores its edits. */
  get #draftAddress(): Address | undefined {
    return this.element.isLive ? this.address : undefined;
  }

  /** Names a control in a way that holds in a copy of the form. */
  #keyOf({ control }: ControlBinding): string {
    const { path, controls } = this.fields.byControl.get(control)!;
    return `${controls.indexOf(control)} ${formatPath(path)}`;
  }

  /** Gives a copy of a form the edits of its original. Repeated fields may come only with the load. */
  #inheritEdits(): void {
    const { inherited } = this.#unsaved;
    if (!inherited.size) return;
    const bindings = [...this.#bindings.values()];
    this.restore(new Map(bindings.map((one) => [one, inherited.get(this.#keyOf(one))])));
    if (!this.element.loading) this.#unsaved.forgetInherited();
  }

  #updateBindings(): void {
    const { byControl } = this.fields;
    for (const control of this.#bindings.keys()) if (!byControl.has(control)) this.#unbind(control);
    for (const control of byControl.keys()) {
      // `data-bind` has its own path to show, and a server's hidden inputs are never overwritten.
      if (this.#bindings.has(control) || control.hasAttribute('data-bind')) continue;
      if (!isHidden(control)) this.#bind(control);
    }
  }

  #unbind(control: Control): void {
    const binding = this.#bindings.get(control)!;
    binding.dispose();
    this.#bindings.delete(control);
    this.#edits.delete(binding);
  }

  #bind(control: Control): void {
    const field = (): Field => this.fields.byControl.get(control)!;
    const stored = (): unknown => this.address?.store.peek([...this.address.path, ...field().path]);
    const binding: ControlBinding = new ControlBinding(control, {
      current: () => (field().secret ? undefined : partOf(field(), control, stored())),
      // The binding need not wait for a load, since an edited field is never refreshed.
      loading: () => false,
      restored: this.element.isRestored,
      edited: () => {
        // No observer sees `type` change on a control outside the form, or on a custom element.
        this.fields.markIfSecret(field(), control);
        this.#edits.set(binding, this.#shown.get(binding));
        this.messages.clear(field().controls);
        this.reflectDirty();
      },
      write: () => {
        this.#saveDraft(field());
        this.reflectDirty();
      },
      takeBack: (part) => {
        const value = withPart(field(), control, stored(), part);
        if (this.#draftAddress)
          restoreField(this.#draftAddress, field(), value).catch(this.#report);
      },
    });
    this.#bindings.set(control, binding);
    control.setAttribute(BOUND, '');
    // A hidden input may be bound only because its widget has just changed it.
    if (control.type === 'hidden' && text.touched!(control)) binding.takeAsEdit();
  }

  #bindingsOf(fields: Field[]): ControlBinding[] {
    return fields
      .flatMap(({ controls }) => controls)
      .flatMap((one) => this.#bindings.get(one) ?? []);
  }

  #isEdited(field: Field): boolean {
    return this.#bindingsOf([field]).some((binding) => this.#edits.has(binding));
  }

  /** Lets the store's changes show in `fields` again. */
  #markUnedited(fields: Field[]): void {
    for (const binding of this.#bindingsOf(fields)) {
      this.#edits.delete(binding);
      this.#shown.set(binding, contentOf(binding));
    }
  }

  /** Stores an edit of a live form. Before the load it stays an edit, so `sync` stores it again. */
  #saveDraft(field: Field): void {
    const saved = this.#draftAddress && storeField(this.#draftAddress, field);
    saved?.catch(this.#report);
    if (saved && this.#isLoaded) this.#markUnedited([field]);
  }

  /** Brings the unedited fields up to date with the store. */
  #refresh(): void {
    if (this.#keepsFields) return;
    for (const control of this.fields.byControl.keys()) bindingOf(control)?.detectEdit();
    for (const field of this.fields.all) {
      const edited = this.#isEdited(field);
      for (const binding of this.#bindingsOf([field])) {
        // A box that joins an edited group must still show its item, or a submit would drop it.
        if (edited && (this.#shown.has(binding) || binding.kind === radio)) continue;
        if (this.#edits.has(binding)) continue;
        if (!field.secret) binding.refresh();
        const content = contentOf(binding);
        if (!equal(content, this.#shown.get(binding))) this.messages.clear(field.controls);
        this.#shown.set(binding, content);
      }
    }
  }

  /** Drops the edits of `fields`, and shows the stored values or the markup's defaults. */
  #revert(fields: Field[], to: 'stored' | 'defaults'): void {
    for (const binding of this.#bindingsOf(fields)) {
      this.#edits.delete(binding);
      binding.show(to === 'stored' ? binding.model.current() : undefined);
    }
    this.#markUnedited(fields);
  }
}
