import { equal } from '../../../src/tree/equal.js';
import type { Address } from '../../interop.js';
import { BOUND } from '../../template/markers.js';
import { native } from '../../template/native.js';
import type { Control } from '../controls/control.js';
import type { ControlModel } from '../controls/model.js';
import { afterReset, revertOn } from '../controls/native-form.js';
import { EditMemory } from './edit-memory.js';
import { FieldBindings, type ControlContents } from './field-bindings.js';
import { FieldIndex } from './field-index.js';
import { partOf, withPart, type Field } from './field.js';
import { liveFields } from './live-slot.js';
import { Messages } from './messages.js';
import { problemsOfRefusal } from './refused-write.js';
import type { StateFormBase } from './state-form-base.js';

/** Shows the stored value in the fields of one `<state-form>`, except in those that are edited. */
export class FormController {
  readonly element: StateFormBase;
  readonly fields: FieldIndex;
  readonly bindings: FieldBindings;
  readonly messages: Messages;
  /** Where the value that the fields show is stored. A form that adds items shows none. */
  address: Address | undefined;
  readonly #memory: EditMemory;
  #resettingItself = false;
  #keepsFields = false;

  constructor(element: StateFormBase) {
    this.element = element;
    this.fields = new FieldIndex(element);
    this.bindings = new FieldBindings(this.fields, (control) => this.#modelOf(control));
    this.messages = new Messages(element);
    this.#memory = new EditMemory(element);
  }

  /** Finds the form, its controls and its address afresh, and shows what is stored. */
  sync(): void {
    const { element, fields, bindings, address: before } = this;
    // Without its feature, a live form is reported before any edit is taken for stored.
    if (element.isLive) liveFields.get();
    const address = (this.address = element.mode === 'add' ? undefined : element.addressOf());
    fields.scan(address);
    bindings.update();
    if (before && (before.store !== address?.store || !equal(before.path, address.path))) {
      this.clearProblems();
      fields.virtual?.forget();
      bindings.revert(fields.all, 'stored');
    }
    this.#refresh();
    bindings.recallScrolledAway();
    this.#inheritEdits();
    if (this.#isLoaded) {
      for (const field of fields.all) if (bindings.isEdited(field)) this.#storeIfLive(field);
    }
    this.reflectDirty();
  }

  /** Sets `dirty` while some edit differs from what its control showed before. */
  reflectDirty(): void {
    this.element.toggleAttribute('dirty', this.bindings.rememberIn(this.#memory));
  }

  /**
   * Shows the stored value and the edits again, after a morph has reset, renamed or replaced the
   * controls. Gives the function that does so for fields in rows that are still to be rendered.
   */
  recover(visited: (node: Node) => boolean): (() => void) | undefined {
    const { fields, bindings } = this;
    if (!bindings.controls.some((control) => visited(control) || !control.isConnected)) return;
    const edits = this.#memory.latest;
    this.messages.clear();
    bindings.dropConverted();
    fields.scan(this.address);
    bindings.update();
    for (const control of bindings.controls) control.setAttribute(BOUND, '');
    bindings.revert(fields.all, 'stored');
    const recallEdits = (): void => {
      bindings.recall(edits);
      this.reflectDirty();
    };
    recallEdits();
    return recallEdits;
  }

  /** Takes away all messages, and the error of the last submit. */
  clearProblems(): void {
    this.messages.clear();
    this.element.showFailure(undefined);
  }

  /** A reset shows the stored value again. In a live form, it stores the markup's defaults. */
  onReset(event: Event): void {
    if (this.#resettingItself) return;
    const { isLive } = this.element;
    if (this.address && !isLive) revertOn(event);
    afterReset(event, () => {
      this.clearProblems();
      this.fields.virtual?.forget();
      this.bindings.revert(this.fields.all, isLive ? 'defaults' : 'stored');
      this.reflectDirty();
      const address = this.#liveAddress;
      if (address) liveFields.get().storeAll(address, this.fields.all).catch(this.#report);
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

  /** Starts the form afresh after a submit. What was typed since `submitted` was taken stays. */
  restart(submitted: ControlContents): void {
    const { all, form } = this.fields;
    const { bindings } = this;
    const done = all.filter((field) => !bindings.isEditedSince(field, submitted));
    if (this.element.mode !== 'add') {
      bindings.markUnedited(done);
      this.#refresh();
    } else {
      this.#resettingItself = true;
      if (form && done.length === all.length) native(form).reset();
      this.#resettingItself = false;
      bindings.revert(done, 'defaults');
    }
    this.reflectDirty();
  }

  readonly #report = (error: unknown): void => this.element.report(error);

  /** Whether the stored value has loaded without an error. Until then, a write may not last. */
  get #isLoaded(): boolean {
    const status = this.address?.store.status(this.address.path);
    return !!status && !status.loading && !status.error;
  }

  /** Where a live form stores its edits. */
  get #liveAddress(): Address | undefined {
    return this.element.isLive ? this.address : undefined;
  }

  /** Gives a copy of a form the edits of its original. Repeated fields may come only with the load. */
  #inheritEdits(): void {
    const { inherited } = this.#memory;
    if (!inherited.size) return;
    this.bindings.recall(inherited);
    if (!this.element.loading) this.#memory.forgetInherited();
  }

  #modelOf(control: Control): ControlModel {
    const field = (): Field => this.fields.byControl.get(control)!;
    const stored = (): unknown => this.address?.store.peek([...this.address.path, ...field().path]);
    return {
      current: () => (field().secret ? undefined : partOf(field(), control, stored())),
      // The binding need not wait for a load, since an edited field is never refreshed.
      loading: () => false,
      restored: this.element.isRestored,
      edited: () => {
        // No observer sees `type` change on a control outside the form, or on a custom element.
        this.fields.markIfSecret(field(), control);
        this.fields.virtual?.forget(control);
        this.bindings.markEdited(control);
        this.messages.clear(field().controls);
        this.reflectDirty();
      },
      write: () => {
        this.#storeIfLive(field());
        this.reflectDirty();
      },
      takeBack: (part) => {
        const address = this.#liveAddress;
        const value = withPart(field(), control, stored(), part);
        if (address) liveFields.get().restore(address, field(), value).catch(this.#report);
      },
    };
  }

  /** Stores an edit of a live form. Before the load it stays an edit, so `sync` stores it again. */
  #storeIfLive(field: Field): void {
    const address = this.#liveAddress;
    const written = address && liveFields.get().store(address, field);
    written?.catch((error: unknown) => {
      const problems = problemsOfRefusal(error, this.fields, address, false);
      for (const problem of problems) this.messages.show(problem);
      // The refused text stays in its field, as an edit that is not stored.
      if (problems.length) this.bindings.markAllEdited(field);
      this.reflectDirty();
      this.#report(error);
    });
    if (written && this.#isLoaded) this.bindings.markUnedited([field]);
  }

  #refresh(): void {
    if (!this.#keepsFields) this.bindings.refresh((field) => this.messages.clear(field.controls));
  }
}
