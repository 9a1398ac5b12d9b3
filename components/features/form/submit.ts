import { StateError, toStateError } from '../../../src/errors.js';
import { formatPath } from '../../../src/path/format.js';
import { beginPending } from '../../reactivity/pending.js';
import { rendered } from '../../reactivity/queue.js';
import { native } from '../../template/native.js';
import { collect, problemOfIssue, unreadableIn } from './collect.js';
import type { FormController } from './controller.js';
import { handOvers, sending, type Delivered } from './delivery-slots.js';
import { refuse, showFailure, showRefusal } from './failure.js';
import { problemsOfRefusal } from './refused-write.js';
import type { SchemaResult, StandardSchema } from './schema.js';
import { newIdFor, storeAndRestart } from './store-submit.js';
import { closesDialog, hasRealAction, type Submit } from './submit-button.js';
import { FormValue } from './value.js';

/** What `state-saved` tells. */
export interface Saved {
  /** The form's path, or `''` where it has no `key`. */
  key: string;
  /** The value there now; for `action="add"`, the new item. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a form's value has no known type
  data: any;
}

/** A submit is delivered, refused for the user to correct, or cancelled. Any other end rejects. */
type Outcome = Delivered | StateError | undefined;

const NO_PATH =
  '<state-form> has no key, no url and no action on its <form>, so it stored and sent nothing. ' +
  'React and Vue keep key for themselves: write path="…" there.';

function fire(element: Element, type: string, detail: unknown, cancelable = false): boolean {
  const init = { detail, cancelable, bubbles: true, composed: true };
  return element.dispatchEvent(new CustomEvent(type, init));
}

/** Fires `state-submit`, and tells what its listeners have done with `data`. */
function fireSubmit(
  element: Element,
  data: unknown,
): { data: unknown; isCancelled: boolean; wasRead: boolean } {
  let wasRead = false;
  const detail = {
    get data(): unknown {
      wasRead = true;
      return data;
    },
    set data(changed: unknown) {
      data = changed;
    },
  };
  const isCancelled = !fire(element, 'state-submit', detail, true);
  return { data, isCancelled, wasRead };
}

/** Throws on an unknown `action` or `send`, so that nothing is stored on a guess. */
function checkAction({ action, mode, send }: FormController['element']): void {
  if (send && send !== 'value') {
    throw new StateError(
      'template',
      `<state-form send="${send}"> takes only "value". An address goes in url.`,
    );
  }
  if (/^(merge|set|add)$/.test(mode)) return;
  const message = `<state-form action="${action}"> needs "merge", "set" or "add". An address goes in url.`;
  throw new StateError('template', message);
}

/** Closes the dialog of a `method="dialog"` form, with the result that HTML gives it. */
function closeDialog(submit: Submit): void {
  if (!closesDialog(submit)) return;
  const { form, button, pressed } = submit;
  const isImage = button?.matches('input[type=image i]');
  const result = isImage ? pressed.map(([, value]) => value).join() : button?.getAttribute('value');
  native(form)
    .closest('dialog')
    ?.close(result ?? undefined);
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

  /** Lets the form's virtual lists go back to the rows near the viewport. */
  #endShowingAll: (() => void) | undefined;

  constructor(controller: FormController) {
    this.#controller = controller;
  }

  get isRunning(): boolean {
    return this.#running > 0;
  }

  async run(submit: Submit): Promise<void> {
    const { element } = this.#controller;
    if (this.#locked) return;
    this.#running++;
    const [outcome] = await Promise.allSettled([this.#validateAndSubmit(submit)]);
    if (!--this.#running) {
      this.#locked = false;
      this.#endShowingAll?.();
      this.#endShowingAll = undefined;
      this.#endPending?.();
      this.#endPending = undefined;
    }
    this.#controller.reflectDirty();
    element.toggleAttribute('submitting', this.isRunning);

    // Listeners hear last, when the form can take another submit.
    if (outcome.status === 'rejected') {
      const { fields } = this.#controller;
      refuse(
        this.#controller,
        problemsOfRefusal(outcome.reason, fields, element.addressOf(), element.mode === 'add'),
      );
      showFailure(
        this.#controller,
        toStateError(outcome.reason, 'template', '<state-form> failed'),
      );
    } else if (outcome.value instanceof StateError) {
      fire(element, 'state-error', outcome.value, true);
    } else if (outcome.value) {
      const { key, data, nextPage } = outcome.value;
      closeDialog(submit);
      fire(element, 'state-saved', { key, data } satisfies Saved);
      if (nextPage) location.assign(nextPage);
    }
  }

  async #validateAndSubmit(submit: Submit): Promise<Outcome> {
    const controller = this.#controller;
    controller.clearProblems();
    checkAction(controller.element);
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
    if (controller.fields.virtual) {
      // With all rows there, the form is read, validated and sent just as one with a plain list is.
      this.#locked = true;
      this.#endShowingAll = controller.fields.virtual.showAll();
      await rendered();
      controller.sync();
    }
    // The browser has not validated while a schema's issues stood, nor after a silent fill.
    const form = native(submit.form);
    const validates = !form.noValidate && !submit.button?.hasAttribute('formnovalidate');
    return validates && !form.reportValidity() ? undefined : this.#submit(submit);
  }

  /**
   * One submit, from reading the fields to the server's answer. Without an asynchronous schema or
   * `requireok` to wait for, the write has been made when this returns.
   */
  async #submit(submit: Submit): Promise<Outcome> {
    const controller = this.#controller;
    const { element, fields } = controller;
    const address = element.addressOf();
    const key = address ? formatPath(address.path) : '';

    const typed = controller.bindings.snapshot();
    const stored: unknown = element.mode === 'add' ? undefined : address?.store.peek(address.path);
    const entries = collect(controller, stored);
    const unreadable = unreadableIn(entries);
    if (unreadable.length) return showRefusal(controller, key, unreadable);
    const send = element.url ? sending.get()(controller, submit) : undefined;

    const form = new FormValue(entries, stored, element.send === 'value');
    let value = form.data;
    if (element.schema) {
      const checking = this.#check(element.schema, form.data, key);
      const checked = 'then' in checking ? await checking : checking;
      const problems = checked.issues?.map((issue) => problemOfIssue(issue, fields, form));
      if (problems) return showRefusal(controller, key, problems, checked.issues);
      value = checked.value;
    }
    const { data, isCancelled, wasRead } = fireSubmit(element, value);
    if (isCancelled) return;

    const accepted = {
      address,
      key,
      form,
      data,
      stored,
      typed,
      newId: newIdFor(element, form, data),
    };
    if (send || submit.handOver) this.#locked = true;
    if (send) return send(accepted);
    this.#endPending ??= beginPending();
    if (submit.handOver) return handOvers.get().storeFirst(controller, accepted, submit.handOver);
    // With no path, a form is still of use if a listener, a server or `data-bind` takes its values.
    const isBound = fields.controls.every((control) => control.hasAttribute('data-bind'));
    if (!(address || wasRead || hasRealAction(submit) || isBound)) {
      closeDialog(submit);
      throw new StateError('template', NO_PATH);
    }
    return { key, data: await storeAndRestart(controller, accepted) };
  }

  #check(schema: StandardSchema, data: unknown, key: string): SchemaResult | Promise<SchemaResult> {
    const fail = (cause: unknown): never => {
      const what =
        'The schema of <state-form> failed. Give it a Standard Schema that does not throw';
      throw toStateError(cause, 'value', what, key);
    };
    try {
      const checked = schema['~standard'].validate(data);
      if (!('then' in checked)) return checked;
      this.#locked = true;
      return checked.then(undefined, fail);
    } catch (cause) {
      return fail(cause);
    }
  }
}
