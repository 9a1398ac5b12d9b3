import { StateError, toStateError } from '../../../src/errors.js';
import { readAnswer } from '../../../src/http/fetch.js';
import type { Address } from '../../../src/interop.js';
import { formatPath } from '../../../src/path/format.js';
import { isId } from '../../../src/path/segments.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import { beginPending } from '../../reactivity/pending.js';
import { rendered } from '../../reactivity/queue.js';
import { uid } from '../../template/uid.js';
import { collect, problemOfIssue, unreadableIn } from './collect.js';
import type { FormController, Snapshot } from './controller.js';
import type { Problem } from './messages.js';
import { applyWrites, replace } from './save.js';
import { sendForm } from './transport.js';
import { FormValue } from './value.js';

/** What `state-saved` tells. */
export interface Saved {
  /** The form's path, or `''` where it has no `key`. */
  key: string;
  /** The value there now; for `action="add"`, the new item. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a form's value has no known type
  data: any;
}

/** A submit is saved, refused for the user to correct, or cancelled. Any other end rejects. */
type Outcome = Saved | StateError | undefined;

function fire(element: Element, type: string, detail: unknown, cancelable = false): boolean {
  const init = { detail, cancelable, bubbles: true, composed: true };
  return element.dispatchEvent(new CustomEvent(type, init));
}

/** Throws on an unknown action, so that nothing is stored on a guess. */
function checkAction(action: string): void {
  if (/^(merge|set|add|)$/.test(action ?? '')) return;
  const message = `<state-form action="${action}"> needs "merge", "set" or "add". An address goes in url.`;
  throw new StateError('template', message);
}

/** Runs the submits of one `<state-form>`: it validates, stores, sends, and tells the outcome. */
export class Submitter {
  readonly #controller: FormController;
  /** How many submits are under way. Those that only write to the store may overlap. */
  #running = 0;
  /** Whether further submits are ignored, as one is waiting for a load, a schema or a server. */
  #locked = false;
  /** Lets `settled()` resolve. It waits for writes, but not for a server that may never answer. */
  #endPending: (() => void) | undefined;

  constructor(controller: FormController) {
    this.#controller = controller;
  }

  async onSubmit(event: SubmitEvent): Promise<void> {
    const { element } = this.#controller;
    const button = event.submitter as HTMLButtonElement | null;
    const form = event.target as HTMLFormElement;
    // A button with `formmethod="dialog"` only closes its dialog.
    if (button?.formMethod === 'dialog') return;
    event.preventDefault();
    if (this.#locked) return;
    this.#running++;
    const [outcome] = await Promise.allSettled([this.#validateAndSubmit(form, button)]);
    if (!--this.#running) {
      this.#locked = false;
      this.#endPending?.();
      this.#endPending = undefined;
    }
    this.#controller.reflectDirty();
    element.toggleAttribute('submitting', this.#running > 0);

    // Listeners hear last, when the form is ready for another submit.
    if (outcome.status === 'rejected') element.report(outcome.reason);
    else if (outcome.value instanceof StateError) fire(element, 'state-error', outcome.value, true);
    else if (outcome.value) {
      if (form.getAttribute('method') === 'dialog') form.closest('dialog')?.close();
      fire(element, 'state-saved', outcome.value);
    }
  }

  async #validateAndSubmit(
    form: HTMLFormElement,
    button: HTMLButtonElement | null,
  ): Promise<Outcome> {
    const controller = this.#controller;
    checkAction(controller.element.action);
    controller.sync();
    controller.element.toggleAttribute('submitting', true);
    const { address } = controller;
    if (address?.store.status(address.path).loading) {
      // Until the value has loaded, untouched fields are blank and repeated ones are missing.
      this.#locked = true;
      await address.store.read(address.path);
      await rendered();
      controller.sync();
    }
    controller.messages.clear();
    // The browser has not validated while a schema's issues stood, nor after a silent fill.
    const validates = !form.hasAttribute('novalidate') && !button?.formNoValidate;
    return validates && !form.reportValidity() ? undefined : this.#submit(button);
  }

  /**
   * One submit, from reading the fields to the server's answer. Without an asynchronous schema or
   * `requireok` to wait for, the write has been made when this returns.
   */
  async #submit(button: HTMLButtonElement | null): Promise<Outcome> {
    const controller = this.#controller;
    const { element, fields } = controller;
    const { action, url, schema } = element;
    const address = element.addressOf();
    const result = element.result ? element.addressOf(element.result) : undefined;
    const key = address ? formatPath(address.path) : '';

    const typed = controller.snapshot();
    const stored: unknown = action === 'add' ? undefined : address?.store.peek(address.path);
    const entries = collect(controller, stored);
    const unreadable = unreadableIn(entries);
    if (unreadable.length) return this.#refuse(key, unreadable);

    const form = new FormValue(entries, stored);
    const detail = { data: form.data };
    if (schema) {
      let checked;
      try {
        checked = schema['~standard'].validate(form.data);
        if ('then' in checked) {
          this.#locked = true;
          checked = await checked;
        }
      } catch (cause) {
        const what =
          'The schema of <state-form> failed. Give it a Standard Schema that does not throw';
        throw toStateError(cause, 'value', what, key);
      }
      const problems = checked.issues?.map((issue) => problemOfIssue(issue, fields, form));
      if (problems) return this.#refuse(key, problems, checked.issues);
      detail.data = checked.value;
    }
    if (!fire(element, 'state-submit', detail, true)) return;

    const save = async (): Promise<unknown> => {
      const value = form.storable(detail.data);
      if (address && action === 'add') return this.#add(address, value, typed);
      const saved = await (address &&
        (action === 'set'
          ? replace(address, value)
          : applyWrites(address, form.writes(value), stored)));
      controller.afterSave(typed);
      return saved;
    };
    if (!url) {
      this.#endPending ??= beginPending();
      return { key, data: await save() };
    }

    this.#locked = true;
    const pressed = button?.name && isPlainObject(detail.data);
    const sent = pressed ? { [button.name]: button.value, ...detail.data! } : detail.data;
    const answered = sendForm(element, form, sent, key);
    const saved = element.requireok || !address ? answered.then(save) : save();
    // The next submit waits for both the save and the answer, even where one has failed.
    await Promise.allSettled([saved, answered]);
    const data = await saved;
    const response = await answered;
    if (result) {
      const answer = await readAnswer(response, formatPath(result.path));
      if (answer !== undefined) await result.store.write(result.path, answer);
    }
    return { key, data };
  }

  /** Shows the problems that stop a submit, and returns the error that lists them. */
  #refuse(key: string, problems: Problem[], cause?: unknown): StateError {
    const { fields, messages } = this.#controller;
    if (fields.form) messages.refuse(fields.form, problems, fields.controls);
    const list = problems.map((one) => `${one.key || 'the form'}: ${one.message}`).join('; ');
    const message = `<state-form> was not submitted. Correct ${list}`;
    return new StateError('value', message, { path: key, cause });
  }

  /** Adds an item. The form is cleared at once for the next one, and filled again on a failure. */
  async #add({ store, path }: Address, value: unknown, typed: Snapshot): Promise<unknown> {
    if (isPlainObject(value) && (value.id ?? '') === '') value = { ...value, id: uid() };
    const added = store.add(path, value);
    this.#controller.afterSave(typed);
    try {
      return (await added).data[0];
    } catch (error) {
      // On a full disk the item stays in memory, and typing it again would double it.
      const id = isPlainObject(value) ? value.id : undefined;
      if (!isId(id) || !store.peek([...path, { id }])) this.#controller.restore(typed);
      throw error;
    }
  }
}
