import { StateError } from '../../../src/errors.js';
import { equal } from '../../../src/tree/equal.js';
import type { Control } from '../controls/control.js';
import { afterReset, revertOn } from '../controls/native-form.js';
import { Unreadable } from '../controls/unreadable.js';
import { beginPending } from '../../reactivity/pending.js';
import { rendered } from '../../reactivity/queue.js';
import { problemOf } from './collect.js';
import { storeField, storeFields, takeBack } from './draft.js';
import { readField, type Field } from './field.js';
import { Fields, type Snapshot } from './fields.js';
import { findControls, findForm } from './find.js';
import { checkAction, fire, isLive, type FormHost, type Target } from './host.js';
import { Messages, type Problem } from './messages.js';
import { submit, type Outcome, type Submitting } from './submit.js';

/** Keeps the fields of one `<state-form>` and its store in step. */
export class FormController implements Submitting {
  readonly host: FormHost;
  readonly fields: Fields;
  form: HTMLFormElement | undefined;
  readonly #messages: Messages;
  /** The place whose value the fields show. */
  #shown: Target | undefined;
  #controls: Control[] = [];
  #running = 0;
  #locked = false;
  #clearing = false;
  #settle: (() => void) | undefined;

  constructor(host: FormHost) {
    this.host = host;
    this.#messages = new Messages(host.element);
    this.fields = new Fields({
      restored: host.restored,
      report: host.report,
      stored: (field) => this.#shown?.store.peek([...this.#shown.path, ...field.path]),
      changing: (field) => {
        this.#messages.clear(field.controls);
        this.#reflect();
      },
      changed: (field) => {
        this.#keepDraft(field);
        this.#reflect();
      },
      takeBack: (field, value) => {
        if (this.#draft) takeBack(this.#draft, field, value)?.catch(host.report);
      },
    });
  }

  #reflect(): void {
    this.host.element.toggleAttribute('dirty', this.fields.dirty);
    this.host.element.toggleAttribute('submitting', this.#running > 0);
  }

  /** Finds the form, its controls and its place in the store afresh, and shows what is stored. */
  sync(): void {
    const { host, fields } = this;
    const before = this.#shown;
    this.#shown = host.element.action === 'add' ? undefined : host.target();
    this.form = findForm(host.element);
    fields.scan((this.#controls = this.form ? findControls(this.form) : []));
    if (before && (before.store !== this.#shown?.store || !equal(before.path, this.#shown.path))) {
      this.#revert();
    }
    fields.refresh();
    if (this.#isSettled) {
      const edited = [...fields.all.values()].filter((field) => fields.isEdited(field));
      for (const field of edited) this.#keepDraft(field);
    }
    this.#reflect();
  }

  /** Whether a write to the form's path stands. While it loads or fails, that is not certain. */
  get #isSettled(): boolean {
    const status = this.#shown?.store.status(this.#shown.path);
    return !!status && !status.loading && !status.error;
  }

  /** Where a live form stores its edits. */
  get #draft(): Target | undefined {
    return isLive(this.host.element) ? this.#shown : undefined;
  }

  /** In a live form, stores an edit. Until that is certain it stays an edit, to be stored again. */
  #keepDraft(field: Field): void {
    const stored = this.#draft && storeField(this.#draft, field);
    stored?.catch(this.host.report);
    if (stored && this.#isSettled) this.fields.release(field);
  }

  #revert(toDefaults = false): void {
    this.#messages.clear();
    this.fields.revert(toDefaults);
    this.#reflect();
  }

  onReset(event: Event): void {
    if (this.#clearing) return;
    const live = isLive(this.host.element);
    if (this.#shown && !live) revertOn(event);
    afterReset(event, () => {
      this.#revert(live);
      if (this.#draft)
        storeFields(this.#draft, [...this.fields.all.values()]).catch(this.host.report);
    });
  }

  /** Repeats the browser's own message in the field's `[data-error-for]`. */
  onInvalid(control: Control): void {
    const field = this.fields.of(control);
    if (field) this.#messages.show(problemOf(field, control.validationMessage, [control]));
  }

  /** Says why a number cannot be read once the user leaves it, and not at each key. */
  onChange(control: Control): void {
    const field = this.fields.of(control);
    const value = field && readField(field, undefined);
    if (value instanceof Unreadable) this.#messages.show(problemOf(field!, value.message));
  }

  async onSubmit(event: SubmitEvent): Promise<void> {
    const button = event.submitter as HTMLButtonElement | null;
    const form = event.target as HTMLFormElement;
    // Such a button only closes its dialog.
    if (button?.formMethod === 'dialog') return;
    event.preventDefault();
    if (this.#locked) return;
    this.#running++;
    const [outcome] = await Promise.allSettled([this.#attempt(form, button)]);
    if (!--this.#running) {
      this.#locked = false;
      this.#settle?.();
      this.#settle = undefined;
    }
    this.#reflect();

    // Listeners hear last, when the form is ready for another submit.
    const { element, report } = this.host;
    if (outcome.status === 'rejected') report(outcome.reason);
    else if (outcome.value instanceof StateError) fire(element, 'state-error', outcome.value, true);
    else if (outcome.value) {
      if (form.getAttribute('method') === 'dialog') form.closest('dialog')?.close();
      fire(element, 'state-saved', outcome.value);
    }
  }

  async #attempt(form: HTMLFormElement, button: HTMLButtonElement | null): Promise<Outcome> {
    checkAction(this.host.element);
    this.sync();
    if (this.#shown?.store.status(this.#shown.path).loading) {
      // The untouched fields are still blank, and repeated ones are missing.
      this.lock();
      await this.#shown.store.read(this.#shown.path);
      await rendered();
      this.sync();
    }
    this.#messages.clear();
    // The browser has not validated while a schema's issues stood, nor after a silent fill.
    const validates = !form.hasAttribute('novalidate') && !button?.formNoValidate;
    return validates && !form.reportValidity() ? undefined : submit(this, button);
  }

  refuse(problems: Problem[]): void {
    if (this.form) this.#messages.refuse(this.form, problems, this.#controls);
  }

  lock(): void {
    this.#locked = true;
  }

  keepUnsettled(): void {
    this.#settle ??= beginPending();
  }

  finish(submitted: Snapshot): void {
    const { fields, form } = this;
    const done = fields.unchangedSince(submitted);
    if (this.host.element.action !== 'add') {
      for (const field of done) fields.release(field);
      fields.refresh();
    } else {
      this.#clearing = true;
      // A field named "reset" hides the form's own method.
      if (form && done.length === fields.all.size) HTMLFormElement.prototype.reset.call(form);
      this.#clearing = false;
      fields.revert(true, done);
    }
    this.#reflect();
  }
}
